/**
 * The modified Bessel function K_order(x), for x > 0 and an order of about 1, to 1e-13. It is the trapezoid rule
 * on ∫ exp(−x cosh t) cosh(order t) dt, which converges exponentially. Slow for tiny x, and meant for tables.
 */
export function besselK(order: number, x: number): number {
  const step = 0.25 / Math.sqrt(1 + x / 4);
  let sum = 0.5;
  for (let t = step, decay = 0; decay < 50; t += step) {
    decay = x * (Math.cosh(t) - 1);
    sum += Math.exp(-decay) * Math.cosh(order * t);
  }
  return step * sum * Math.exp(-x);
}

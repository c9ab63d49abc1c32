export const LOG_SQRT_2PI = 0.5 * Math.log(2 * Math.PI);

/** Stirling's series for ln Γ: B₂ₖ / (2k (2k − 1)), from Abramowitz & Stegun 6.1.40. */
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156];

/** ln |Γ(x)|, to about 1e-14 (absolute below 1, relative above). Infinity at zero and the negative integers. */
export function logGamma(x: number): number {
  if (x === Infinity || (x <= 0 && Number.isInteger(x))) return Infinity;
  if (x < 0) return Math.log(Math.PI / Math.abs(Math.sin(Math.PI * (x - Math.round(x))))) - logGamma(1 - x);
  let product = 1;
  let y = x;
  for (; y < 10; y++) product *= y;
  const series = STIRLING.reduceRight((sum, term) => sum / (y * y) + term, 0) / y;
  return (y - 0.5) * Math.log(y) - y + LOG_SQRT_2PI + series - Math.log(product);
}

/** Below this the power series for Φ has lost two digits; above it the continued fraction needs under 120 terms. */
const TAIL = 2;

/** Φ(x) − 1/2 (Abramowitz & Stegun 26.2.11). */
function centralMass(x: number): number {
  let sum = x;
  for (let term = x, n = 3; Math.abs(term) > 1e-17 * Math.abs(sum); n += 2) {
    term *= (x * x) / n;
    sum += term;
  }
  return sum * Math.exp(logNormalPdf(x));
}

/** ln Φ(−x) for x ≥ TAIL, by Laplace's continued fraction (Abramowitz & Stegun 26.2.14). */
function logTail(x: number): number {
  let fraction = x;
  for (let n = Math.ceil(12 + 400 / (x * x)); n > 0; n--) fraction = x + n / fraction;
  return logNormalPdf(x) - Math.log(fraction);
}

export function logNormalPdf(x: number): number {
  return -0.5 * x * x - LOG_SQRT_2PI;
}

/** ln Φ(x), the logarithm of the standard normal distribution function, to about 1e-14 relative. */
export function logNormalCdf(x: number): number {
  if (x <= -TAIL) return logTail(-x);
  if (x >= TAIL) return Math.log1p(-Math.exp(logTail(x)));
  return Math.log(0.5 + centralMass(x));
}

export function normalCdf(x: number): number {
  return Math.exp(logNormalCdf(x));
}

/** The x at which ln Φ(x) = `logP`. Taking the logarithm keeps both far tails exact. */
export function inverseLogNormalCdf(logP: number): number {
  if (logP > -Math.LN2) return -inverseLogNormalCdf(Math.min(Math.log(-Math.expm1(logP)), -Math.LN2));
  if (logP === -Infinity) return -Infinity;
  // Abramowitz & Stegun 26.2.22 is within 0.003; Newton's method on the concave ln Φ does the rest.
  const t = Math.sqrt(-2 * logP);
  let x = (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t)) - t;
  for (let i = 0; i < 8; i++) {
    const here = logNormalCdf(x);
    const step = (here - logP) * Math.exp(here - logNormalPdf(x));
    x -= step;
    if (Math.abs(step) < 1e-9) break;
  }
  return x;
}

export function normalQuantile(p: number): number {
  return inverseLogNormalCdf(Math.log(p));
}

/** ln Σ exp(values), without overflow. */
export function logSumExp(values: readonly number[]): number {
  const top = values.reduce((a, b) => Math.max(a, b), -Infinity);
  if (!Number.isFinite(top)) return top;
  return top + Math.log(values.reduce((sum, value) => sum + Math.exp(value - top), 0));
}

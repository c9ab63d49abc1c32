import { map } from './elementwise.js';
import type { Tensor } from './tensor.js';

/** The index i with x[i] ≤ value < x[i + 1], held within the table. */
export function locate(x: ArrayLike<number>, value: number): number {
  let [low, high] = [0, x.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (x[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** Straight lines through the points (x, y), continued past either end. */
export function polyline(x: ArrayLike<number>, y: ArrayLike<number>, at: Tensor): Tensor {
  const slope = (i: number) => (y[i + 1] - y[i]) / (x[i + 1] - x[i]);
  return map(
    at,
    (value) => {
      const i = locate(x, value);
      return y[i] + slope(i) * (value - x[i]);
    },
    (value) => slope(locate(x, value)),
  );
}

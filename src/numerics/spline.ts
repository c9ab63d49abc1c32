import { heap } from './arena.js';
import { link } from './broadcast.js';
import { product } from './linear.js';
import { cube } from './polynomial.js';
import { asColumn, detached, type Tensor, view, zeros } from './tensor.js';

/**
 * The uniform cubic B-spline with a column of coefficients, at positions of any shape. Coefficient i is centred on
 * i − 1. Beyond 0 and the last centre but one it goes on straight, as a natural spline does.
 */
export function cubicBSpline(coefficients: Tensor, positions: Tensor): Tensor {
  const count = coefficients.rows;
  const weights = zeros(positions.size, count);
  const slopes = positions.active ? zeros(positions.size, count) : undefined;
  for (let p = 0; p < positions.size; p++) {
    const x = positions.get(p);
    const inside = Math.min(Math.max(x, 0), count - 3);
    const first = Math.min(Math.floor(inside), count - 4);
    const [u, v] = [inside - first, first + 1 - inside];
    const values = [cube(v), 4 - 6 * u * u + 3 * cube(u), 4 - 6 * v * v + 3 * cube(v), cube(u)];
    const rates = [-v * v, 3 * u * u - 4 * u, 4 * v - 3 * v * v, u * u];
    for (let k = 0; k < 4; k++) {
      heap[(weights.at >> 3) + p * count + first + k] = values[k] / 6 + ((x - inside) * rates[k]) / 2;
      if (slopes) heap[(slopes.at >> 3) + p * count + first + k] = rates[k] / 2;
    }
  }
  const out = product(weights, coefficients);
  if (slopes) link(out, asColumn(positions), product(slopes, detached(coefficients)));
  return view(out, positions.rows, positions.cols);
}

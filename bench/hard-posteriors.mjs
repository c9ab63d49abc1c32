// The hard targets that can be written as least squares under priors, so that they take the path that flares take.
import { posteriorOf } from '../dist/fit/target.js';
import { HARD_TARGETS } from './hard-targets.mjs';

/** A posterior with ln L = constant − |residuals|²/2, and derivatives by central differences. */
export function leastSquares(free, residuals, constant, datasets) {
  const value = (theta) => constant - residuals(theta).reduce((sum, r) => sum + r * r, 0) / 2;
  const jacobian = (theta, only = [...theta.keys()]) => ({
    residuals: residuals(theta),
    columns: only.map((k) => {
      const at = theta[k];
      const h = 1e-6 * (Math.abs(at) + 1e-4);
      const below = residuals(theta.with(k, at - h));
      return residuals(theta.with(k, at + h)).map((r, i) => (r - below[i]) / (2 * h));
    }),
  });
  const likelihood = {
    points: residuals(Float64Array.from(free, (one) => one.value)).length,
    failures: { count: 0, cause: null },
    value,
    ofData: value,
    residuals,
    both(theta) {
      return { value: this.value(theta), residuals: residuals(theta) };
    },
    jacobian,
    gradient(theta) {
      const at = jacobian(theta);
      const slopeOf = (slopes) => -slopes.reduce((sum, slope, i) => sum + slope * at.residuals[i], 0);
      return { value: value(theta), gradient: Float64Array.from(at.columns, slopeOf) };
    },
    datasets: datasets ?? ((theta) => [{ name: 'data', chi2: 2 * (constant - value(theta)), model: [] }]),
  };
  return posteriorOf({ free, parameters: {}, datasets: [], flares: [] }, likelihood);
}

/** The flat priors reach this far each way, and every width is above e to the minus `DEPTH`. */
const [REACH, DEPTH] = [1000, 20];

/** A horn with its first coordinate's density as the prior. `weight` is a further factor on that coordinate. */
export function hornPosterior({ start, given }, weight = () => 1) {
  const others = start.length - 1;
  const free = start.map((value, k) => ({
    name: `x${k}`,
    unit: '',
    value,
    ...(k ? { prior: 'uniform', min: -REACH, max: REACH } : { prior: 'normal', mean: 0, sigma: 1 }),
  }));
  function residuals(x) {
    const [centre, , sd] = given(x[0]);
    const widths = Math.sqrt(2 * others * Math.max(Math.log(sd) + DEPTH, 0) - 2 * Math.log(weight(x[0])));
    return x.map((value, k) => (k ? (value - centre) / sd : widths));
  }
  return leastSquares(free, residuals, others * (DEPTH + Math.log((2 * REACH) / Math.sqrt(2 * Math.PI))));
}

/** With six parameters or more a posterior is sampled through an emulator, as a flare's is. */
export const HORNS = Object.fromEntries(
  Object.entries(HARD_TARGETS).flatMap(([name, { withDimensions, start }]) =>
    withDimensions ? [[name, withDimensions(Math.max(6, start.length))]] : [],
  ),
);

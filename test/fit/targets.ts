import { leastSquares } from '../../bench/hard-posteriors.mjs';
import { normalCdf } from '../../src/numerics/special.js';

const LOG_2PI = Math.log(2 * Math.PI);
const logNormal = (x, mean, sd) => -0.5 * ((x - mean) / sd) ** 2 - Math.log(sd) - LOG_2PI / 2;

/**
 * Densities whose answers are known. `standardise` maps a draw to values that are exactly standard normal, or
 * `uniformise` to values that are exactly uniform, so one check serves them all. Each integrates to exp(logZ).
 */
function known(start, logZ, gradient, rest) {
  const shifted = (x) => {
    const at = gradient(x);
    return { value: at.value + logZ, gradient: at.gradient };
  };
  return { target: { start, logDensity: (x) => shifted(x).value, gradient: shifted }, logZ, ...rest };
}

const SCALES = Array.from({ length: 10 }, (_, k) => 0.1 * 20 ** (k / 9));
const RHO = 0.9;
const INNOVATION = Math.sqrt(1 - RHO * RHO);
const LOG_PEAK = SCALES.reduce((sum, scale, k) => sum + logNormal(0, 0, scale * (k ? INNOVATION : 1)), 0);
const levels = (x) => SCALES.map((scale, k) => (x[k] - 0.5) / scale);
const innovations = (u) => u.map((value, k) => (k ? (value - RHO * u[k - 1]) / INNOVATION : value));

/** An AR(1) process with correlation 0.9 between neighbours, and scales from 0.1 to 2. */
export const gaussian = known(
  SCALES.map(() => 0),
  3,
  (x) => {
    const e = innovations(levels(x));
    return {
      value: e.reduce((sum, value) => sum - (value * value) / 2, LOG_PEAK),
      gradient: e.map((value, k) => (-value / (k ? INNOVATION : 1) + (RHO * (e[k + 1] ?? 0)) / INNOVATION) / SCALES[k]),
    };
  },
  { standardise: (x) => [...levels(x), ...innovations(levels(x))] },
);

export const banana = known(
  [0, 0],
  -2,
  ([x, y]) => {
    const off = (y - x * x) / 0.3 ** 2;
    return { value: logNormal(x, 0, 1) + logNormal(y, x * x, 0.3), gradient: [-x + 2 * x * off, -off] };
  },
  { standardise: ([x, y]) => [x, (y - x * x) / 0.3] },
);

/** An exponential against a wall, and a density that rises to one. */
export const bounded = known(
  [1, 0.5],
  1,
  ([x, y]) => ({ value: x > 0 && y > 0 && y < 1 ? -x + Math.log(2 * y) : -Infinity, gradient: [-1, 1 / y] }),
  { uniformise: ([x, y]) => [1 - Math.exp(-x), y * y] },
);

const MODES = [
  { weight: 0.3, centre: -2, sd: 0.3 },
  { weight: 0.7, centre: 2, sd: 0.4 },
];

/** Two normals in three dimensions, twenty of their widths apart. */
export const twoModes = known(
  [0, 0, 0],
  0.5,
  (x) => {
    const parts = MODES.map(({ weight, centre, sd }) =>
      x.reduce((sum, v) => sum + logNormal(v, centre, sd), Math.log(weight)),
    );
    const { centre, sd } = MODES[Number(parts[1] > parts[0])];
    const top = Math.max(...parts);
    return {
      value: top + Math.log1p(Math.exp(Math.min(...parts) - top)),
      gradient: x.map((v) => (centre - v) / sd ** 2),
    };
  },
  {
    standardise: (x) => x.map((v) => (v - MODES[Number(x[0] > 0)].centre) / MODES[Number(x[0] > 0)].sd),
    weights: [0.7, 0.3],
  },
);

/** A posterior for y = model(x, θ) ± sigma, with derivatives by central differences: no flare model is involved. */
export function regression(free, model, xs, ys, sigma) {
  const residuals = (theta) =>
    Float64Array.from(xs, (x, i) => (ys[i] - model(x, theta)) / sigma).map((r) => (Number.isNaN(r) ? Infinity : r));
  const chi2 = (theta) => residuals(theta).reduce((sum, r) => sum + r * r, 0);
  const named = free.map((one, k) => ({ name: `b${k + 1}`, unit: '', ...one }));
  return leastSquares(named, residuals, -xs.length * (Math.log(sigma) + LOG_2PI / 2), (theta) => [
    { name: 'data', chi2: chi2(theta), model: xs.map((x) => model(x, theta)) },
  ]);
}

const unit = { prior: 'uniform', min: 0, max: 1, value: 0.5 };

const sheet = (b) => 0.5 + 0.2 * Math.sin(5 * b[0] + 3 * b[1]) * Math.cos(4 * b[2] * b[3]);

/** Four parameters that the data leave free, and a fifth that they tie to those, on a wavy sheet. Any more are idle. */
const wavySheet = (thickness, size) => ({
  target: regression(
    Array(size).fill(unit),
    (row, b) => (row ? b[0] - b[1] : ((b[4] - sheet(b)) * 0.05) / thickness),
    [0, 1],
    [0, 0],
    0.05,
  ),
  // |b1 − b2| has the density 2 (1 − d) under the prior, and is half-normal under the likelihood.
  logZ: Math.log(((1 - 0.05 * Math.sqrt(2 / Math.PI)) * thickness) / 0.05),
  uniformise: (b) => [b[2], b[3], normalCdf((b[4] - sheet(b)) / thickness)],
});
export const thinSheet = wavySheet(0.001, 5);
/** With parameters enough for an emulator. */
export const wavy = wavySheet(0.02, 6);

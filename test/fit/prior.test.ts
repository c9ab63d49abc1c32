import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { coordinateOf, priorDensity, priorQuantile } from '../../src/fit/prior.js';
import { normalCdf } from '../../src/numerics/special.js';
import { python } from './python.js';
import { regression } from './targets.js';

const PRIORS = [
  { prior: 'uniform', min: 55244.28, max: 55244.34, value: 55244.3 },
  { prior: 'log-uniform', min: 1e35, max: 1e41, value: 3e38 },
  { prior: 'normal', mean: 1, sigma: 0.1, value: 1.2 },
  { prior: 'normal', mean: 30, sigma: 10, min: 25, value: 30 },
  { prior: 'normal', mean: 0, sigma: 1, min: 12, max: 13, value: 12.1 },
  { prior: 'log-normal', median: 0.3, sigma: 0.7, value: 0.5 },
  { prior: 'log-normal', median: 0.3, sigma: 0.7, min: 0.1, max: 0.4, value: 0.2 },
] as const;

test("quantiles and densities are SciPy's", (context) => {
  const levels = [1e-4, 0.1, 0.5, 0.8, 0.9999];
  const code = `from scipy import stats
import numpy as np
def table(p, q):
    low, high = p.get('min', -np.inf), p.get('max', np.inf)
    if p['prior'] == 'log-normal':
        d = stats.lognorm(p['sigma'], scale=p['median'])
        mass = d.cdf(high) - d.cdf(low)
        x = d.ppf(d.cdf(low) + q * mass)
        return [x, d.pdf(x) / mass]
    if p['prior'] == 'normal': d = stats.truncnorm((low - p['mean']) / p['sigma'], (high - p['mean']) / p['sigma'], p['mean'], p['sigma'])
    else: d = stats.uniform(low, high - low) if p['prior'] == 'uniform' else stats.loguniform(low, high)
    return [d.ppf(q), d.pdf(d.ppf(q))]
result = [[table(p, q) for q in given[1]] for p in given[0]]`;
  python(context, 'scipy', code, [PRIORS, levels]).forEach((rows, i) => {
    rows.forEach(([value, density], j) => {
      expect(priorQuantile(PRIORS[i], levels[j]) / value).toBeCloseTo(1, 9);
      expect(normalCdf(coordinateOf(PRIORS[i]).toUnbounded(value))).toBeCloseTo(levels[j], 8);
      expect(priorDensity(PRIORS[i], value) / density).toBeCloseTo(1, 7);
    });
  });
});

describe('a posterior', () => {
  const free = PRIORS.with(0, { prior: 'uniform', min: -1, max: 4, value: 2 });
  const model = (x, b) => b[0] + x * Math.log(b[1] / 1e38) + b[2] * Math.sin(x * b[5]) + (b[3] * b[6] * x * x) / b[4];
  const posterior = regression(free, model, [0, 1, 2, 3], [2, 4, 6, 9], 2);
  const points = (reach) =>
    fc.array(fc.double({ min: -reach, max: reach, noNaN: true }), { minLength: 7, maxLength: 7 });

  test('starts at the starting values, and fromParameters undoes toParameters', () => {
    Object.values(posterior.toParameters(posterior.start)).forEach((value, k) =>
      expect(value / free[k].value).toBeCloseTo(1, 12),
    );
    const roundTrip = (x) =>
      posterior.fromParameters(posterior.toParameters(x)).every((value, k) => Math.abs(value - x[k]) < 1e-7);
    fc.assert(fc.property(points(4), roundTrip), { seed: 1 });
  });

  test('has the gradient of its log density', () => {
    const agrees = (x) =>
      posterior.gradient(x).gradient.every((slope, k) => {
        const difference =
          (posterior.logDensity(x.with(k, x[k] + 1e-5)) - posterior.logDensity(x.with(k, x[k] - 1e-5))) / 2e-5;
        return Math.abs(slope - difference) < 1e-4 * (1 + Math.abs(slope));
      });
    fc.assert(fc.property(points(3), agrees), { seed: 2, numRuns: 30 });
  });

  test('is never NaN, however wild the point', () => {
    const sound = (x) => {
      const { value, gradient } = posterior.gradient(x);
      return posterior.logDensity(x) < Infinity && value < Infinity && gradient.every(Number.isFinite);
    };
    fc.assert(fc.property(fc.array(fc.double(), { minLength: 7, maxLength: 7 }), sound), { seed: 3, numRuns: 300 });
  });

  test('gives a value on a bound finite coordinates, and refuses one beyond', () => {
    expect(posterior.toParameters(posterior.fromParameters({ b1: 4 })).b1).toBeCloseTo(4, 12);
    expect(() => posterior.fromParameters({ b1: 4.1 })).toThrow(/outside its prior/);
    expect(() => posterior.fromParameters({ B: 1 })).toThrow(/not a free parameter/);
    expect(() => posterior.logDensity([0])).toThrow(/1 coordinates, not 7/);
  });
});

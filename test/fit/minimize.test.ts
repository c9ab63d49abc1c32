import { expect, test } from 'vitest';
import { parameterDraws } from '../../src/fit/draws.js';
import { minimize } from '../../src/fit/run.js';
import { NIST } from './nist.js';
import { regression } from './targets.js';

test.each(Object.entries(NIST))(
  "reaches NIST's certified minimum and errors for %s",
  async (_, { model, x, y, start, values, errors, squares }) => {
    const freedom = x.length - start.length;
    // Eight decades around the far start: the priors know nothing of the answer.
    const free = start.map((value) => ({ prior: 'log-uniform', min: value / 1e4, max: value * 1e4, value }));
    const fit = await minimize(regression(free, model, x, y, Math.sqrt(squares / freedom)));
    expect(fit.converged).toBe(true);
    expect(fit.chi2).toBeCloseTo(freedom, 4);
    Object.values(fit.parameters).forEach(({ value, error }, k) => {
      expect(Math.abs(value - values[k]) / errors[k]).toBeLessThan(0.01);
      // The prior's own width narrows an error by half the square of their ratio: 2% for MGH09.
      const narrowing = 6 * values.reduce((sum, v, j) => sum + (errors[j] / v / Math.log(1e8)) ** 2, 0);
      expect(Math.abs(error / errors[k] - 1)).toBeLessThan(0.002 + narrowing);
    });
  },
);

const XS = [-2, -1, 0, 1, 2];
const flat = (min, max, value = (min + max) / 2) => ({ prior: 'uniform', min, max, value });
const line = (free, ys = [-3, -1, 1, 3, 5]) => regression(free, (x, b) => b[0] + b[1] * x, XS, ys, 0.1);

test('names a parameter on its bound, and one that the data never see', async () => {
  const { parameters, warnings, converged, chi2 } = await minimize(line([flat(-5, 5), flat(0, 1.9), flat(0, 12)]));
  expect(converged).toBe(true);
  expect(chi2).toBeCloseTo(10, 2);
  expect(parameters.b1).toMatchObject({ atBound: null, unconstrained: false });
  expect(parameters.b2).toMatchObject({ atBound: 'max', unconstrained: false });
  expect(parameters.b3).toMatchObject({ atBound: null, unconstrained: true, error: expect.closeTo(Math.sqrt(12), 6) });
  expect(warnings.join()).toMatch(/b2 is at its max.*hardly constrain b3/);
});

test('a normal prior counts as one more measurement, but not toward χ²', async () => {
  const sigma = 0.1 / Math.sqrt(5);
  const fit = await minimize(line([{ prior: 'normal', mean: 1.1, sigma, min: 0, value: 3 }, flat(-9, 9)]));
  expect(fit.parameters.b1.value).toBeCloseTo(1.05, 4);
  expect(fit.parameters.b1.error).toBeCloseTo(sigma / Math.SQRT2, 6);
  expect(fit.chi2).toBeCloseTo(1.25, 2);
  expect(fit.minima[0].cost).toBeCloseTo(2.5, 4);
});

test('lists distinct minima', async () => {
  const fit = await minimize(regression([flat(-5, 5, 1)], (x, b) => b[0] ** 2 * x, XS, [-8, -4, 0, 4, 8], 0.1));
  expect(fit.minima.map(({ parameters }) => Number(parameters.b1.toFixed(3))).toSorted((a, b) => a - b)).toEqual([
    -2, 2,
  ]);
  expect(fit.warnings.join()).toMatch(/1 other minimum fits/);
});

test('says when the model does not describe the data, when it was stopped, and when nothing can be evaluated', async () => {
  const free = [flat(-5, 5), flat(-5, 5)];
  expect((await minimize(line(free, [4, 1, 0, 1, 4]))).warnings.join()).toMatch(/too high for 3 degrees of freedom/);
  expect(await minimize(line(free), { seconds: 0 })).toMatchObject({
    converged: false,
    verdict: expect.stringMatching(/stopped/),
  });
  await expect(minimize(regression(free, () => Number.NaN, XS, XS, 1))).rejects.toThrow(
    /could not be evaluated at any of 64/,
  );
});

test('draws from a fit have its errors and correlation', async () => {
  const posterior = regression(
    [flat(-50, 50), flat(-50, 50)],
    (x, b) => b[0] + b[1] * (x + 3),
    XS,
    [-3, -1, 1, 3, 5],
    0.1,
  );
  const draws = parameterDraws(posterior.problem, await minimize(posterior), { draws: 4000 });
  // At the middle of the data the errors of the intercept and the slope cancel to σ/√n.
  const variance = draws.reduce((sum, { b1, b2 }) => sum + (b1 + 3 * b2 - 1) ** 2, 0) / draws.length;
  expect(variance / (0.01 / 5)).toBeCloseTo(1, 1);
});

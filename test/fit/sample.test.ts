import { expect, test } from 'vitest';
import { minimize, sample } from '../../src/fit/run.js';
import { banana, gaussian, regression } from './targets.js';

test('a target that is NaN in places has its failures counted, with a warning', async () => {
  let failed = 0;
  const logDensity = ([x]) => (x > 1 && ++failed ? Number.NaN : (-x * x) / 2);
  const { failures, warnings } = await sample({ start: [0], logDensity }, { maxEvaluations: 5000 });
  expect(failed).toBeGreaterThan(100);
  expect(failures.count).toBe(failed);
  expect(warnings.join()).toMatch(new RegExp(`${failed} of about \\d+ evaluations failed .*NaN`));
});

test('an unknown option gets a warning', async () => {
  const level = regression([{ prior: 'uniform', min: 0, max: 1, value: 0.5 }], (_, b) => b[0], [0], [0.4], 0.1);
  expect((await sample(banana.target, { maxEvaluations: 100, draws: 5 })).warnings[0]).toMatch(
    /sample has no option "draws"/,
  );
  expect((await minimize(level, { starts: 1, sampler: 'smc' })).warnings[0]).toMatch(
    /minimize has no option "sampler"/,
  );
});

test('a posterior that repeats its prior or piles up at a bound is flagged', async () => {
  const flat = { prior: 'uniform', min: 0, max: 1, value: 0.5 };
  const free = [flat, flat, { prior: 'log-normal', median: 2, sigma: 0.5, value: 1 }];
  const { parameters, warnings, best } = await sample(
    regression(free, (x, b) => b[x], [0, 0, 1, 1], [0.4, 0.4, 1.1, 1.1], 0.1),
  );
  expect(parameters.b1).toMatchObject({ repeatsPrior: false, atBound: null });
  expect(parameters.b2).toMatchObject({ repeatsPrior: false, atBound: 'max' });
  expect(parameters.b3).toMatchObject({ repeatsPrior: true, atBound: null });
  expect(Math.log(parameters.b3.q84 / parameters.b3.q16) / 2).toBeCloseTo(0.5, 1);
  expect(warnings.join()).toMatch(/b3 only repeats the prior.*b2 piles up at its max/);
  expect(best.chi2).toBeCloseTo(2, 2);
});

test('a prior that the data dispute is named, and one that they bear out is not', async () => {
  // Each posterior's mean is 0.8 of its measurement.
  const normal = { prior: 'normal', mean: 0, sigma: 1, value: 0 };
  const { warnings } = await sample(regression([normal, normal], (x, b) => b[x], [0, 1], [5, 2], 0.5));
  expect(warnings.filter((warning) => /middle of its prior/.test(warning))).toEqual([
    expect.stringMatching(/^b1 lies (3\.9|4\.0|4\.1)σ above/),
  ]);
});

test('under a normal prior, draws pile up at a bound only if they come close to it', async () => {
  const index = { prior: 'normal', mean: 2.5, sigma: 0.5, min: 1, max: 4, value: 2 };
  const { parameters } = await sample(
    regression([index, index, index], (x, b) => b[x], [0, 1, 2], [1.5, 0.8, 4.2], 0.15),
  );
  expect(Object.values(parameters).map(({ atBound }) => atBound)).toEqual([null, 'min', 'max']);
});

test('a run that is cut short names its slowest parameter and the time it needs', async () => {
  const result = await sample(
    { ...banana.target, names: ['across', 'along'] },
    { sampler: 'ensemble', maxEvaluations: 5000 },
  );
  expect(result).toMatchObject({ converged: false, evidence: null });
  expect(result.verdict).toMatch(/(across|along|the log density) is slowest, and has R-hat .* about \d+ more seconds/);
  expect(result.remaining).toBeGreaterThan(1);
  expect(result.evaluations.values).toBeLessThan(6000);
});

test('many walkers that have hardly moved do not pass for a converged posterior', async () => {
  const result = await sample(gaussian.target, { sampler: 'ensemble', ess: 5, maxEvaluations: 4000 });
  expect(result.parameters.x0.essBulk).toBeGreaterThan(5);
  expect(result.verdict).toMatch(/^Not converged.*160 is needed/);
});

test.each([
  [{ start: [], logDensity: () => 0 }, {}, /cannot be sampled/],
  [{ start: [0], logDensity: () => Number.NaN }, {}, /not finite anywhere near the start/],
  [{ start: [0], logDensity: () => 0 }, { sampler: 'nuts-only' }, /needs a gradient/],
  [banana.target, { sampler: 'nuts' }, /no sampler called nuts.\n.*auto/],
  [banana.target, { sampler: 'gibbs' }, /no sampler called gibbs/],
  [banana.target, { chains: 1 }, /chains is 1/],
  [banana.target, { seed: 0.5 }, /seed is 0.5/],
  [banana.target, { workers: 0 }, /workers is 0/],
])('refuses bad input %#', async (target, options, message) => {
  await expect(sample(target, options)).rejects.toThrow(message);
});

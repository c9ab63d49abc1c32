import { expect, test } from 'vitest';
import { autocorrelationTime, mixingOf } from '../../src/fit/diagnostics/convergence.js';
import { againstPrior } from '../../src/fit/diagnostics/prior-checks.js';
import { createRandom, seedState } from '../../src/fit/random.js';
import { sample } from '../../src/fit/run.js';
import { emptyTrace, stuckWalkers } from '../../src/fit/sampler/trace.js';
import { range } from '../../src/numerics/lists.js';
import { normalQuantile } from '../../src/numerics/special.js';
import { python } from './python.js';
import { banana } from './targets.js';

/** Four runs of an AR(1) process of unit variance, whose autocorrelation time is (1 + ρ) / (1 − ρ). */
function runs(rho, steps, walkers = 1) {
  const random = createRandom(seedState(7));
  const series = () => {
    let x = random.normal();
    return range(steps).map(() => (x = rho * x + Math.sqrt(1 - rho * rho) * random.normal()));
  };
  return range(4).map(() => range(walkers).map(series));
}
const alter = (traces, f) => traces.map((run, r) => run.map((series) => series.map((x, step) => f(x, r, step))));

test.each([1, 8])(
  'the effective size and autocorrelation time of an AR(1) process are the known ones, with %i walkers',
  (walkers) => {
    const traces = runs(0.8, 8000 / walkers, walkers);
    const { rhat, essBulk, essTail } = mixingOf(traces);
    expect(rhat).toBeLessThan(1.01);
    expect(Math.abs(essBulk / (32000 / 9) - 1)).toBeLessThan(0.15);
    expect(essTail).toBeGreaterThan(essBulk);
    expect(Math.abs(autocorrelationTime(traces.flat()) / 9 - 1)).toBeLessThan(0.15);
  },
);

test.each([
  ['is shifted', (x, run) => x + (run === 0 ? 0.5 : 0)],
  ['is narrower', (x, run) => x * (run === 0 ? 0.5 : 1)],
  ['drifts like all the others', (x, _, step) => x + step / 1000],
  ['is shifted under tails with no variance', (x, run) => Math.sinh(3 * (x + (run === 0 ? 0.5 : 0)) ** 3)],
])('R-hat notices a run that %s', (_, change) => {
  expect(mixingOf(alter(runs(0, 1000), change)).rhat).toBeGreaterThan(1.015);
});

test('walkers that drift together are worth no more than their common drift', () => {
  const [own, common] = [runs(0, 1000, 16), runs(0.95, 1000)];
  // A tenth of the variance has the autocorrelation time 39 and is shared by all 16.
  const traces = alter(own, (x, run, step) => Math.sqrt(0.9) * x + Math.sqrt(0.1) * common[run][0][step]);
  const exact = 4000 / (0.1 * 39 + 0.9 / 16);
  expect(mixingOf(traces).essBulk / exact).toBeGreaterThan(0.6);
  expect(mixingOf(traces).essBulk / exact).toBeLessThan(2);
});

test('chains that never move have no R-hat and no effective size', () => {
  expect(mixingOf(alter(runs(0, 50), () => 1))).toEqual({ rhat: null, essBulk: 0, essTail: 0 });
  expect(autocorrelationTime([[1, 1, 1]])).toBeNull();
});

test('a walker is stuck if it stays put, or stays far below the others', () => {
  const steps = range(20 * 8);
  const draws = steps.map((i) => [i % 8 === 2 ? 0 : i]);
  expect(stuckWalkers({ ...emptyTrace(8), draws, logDensity: steps.map((i) => (i % 8 === 5 ? -50 : 0)) })).toEqual([
    2, 5,
  ]);
});

test("autocorrelation times are emcee's on the same chain", async (context) => {
  const { chains, parameters } = await sample(banana.target, { sampler: 'ensemble', maxEvaluations: 60000 });
  const code = `import emcee, numpy as np
chain = np.concatenate([np.reshape(c['draws'], (-1, c['walkers'], 2)) for c in given], axis=1)
result = emcee.autocorr.integrated_time(chain, tol=0).tolist()`;
  const times = python(context, 'emcee', code, chains);
  expect(times[0]).toBeGreaterThan(1.5);
  expect(Object.values(parameters).map((one) => one.autocorrelationTime)).toEqual(
    times.map((time) => expect.closeTo(time, 8)),
  );
});

test.each([
  ['rises gently to', (u) => u ** (1 / 2.3), 'max'],
  ['is flat up to', (u) => u, null],
  ['stops just short of', (u) => 0.9 + 0.07 * u, null],
])('a posterior that %s its bound', (_, level, atBound) => {
  const draws = Array.from({ length: 2000 }, (__, i) => normalQuantile(level((i + 0.5) / 2000)));
  expect(againstPrior({ prior: 'uniform', min: 0, max: 1 }, draws, 1000).atBound).toBe(atBound);
});

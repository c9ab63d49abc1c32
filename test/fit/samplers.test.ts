import { describe, expect, test } from 'vitest';
import { sample } from '../../src/fit/run.js';
import { normalQuantile } from '../../src/numerics/special.js';
import { banana, bounded, gaussian, regression, thinSheet, twoModes, wavy } from './targets.js';

const LEVELS = [0.025, 0.1, 0.3, 0.5, 0.7, 0.9, 0.975];
const NORMAL_CUTS = LEVELS.map(normalQuantile);

/** The largest error in the share of draws below a known quantile, in standard errors at the least ESS that converges. */
function discrepancy(known, result) {
  const draws = result.chains.flatMap((chain) => chain.draws).map(known.standardise ?? known.uniformise);
  const cuts = known.standardise ? NORMAL_CUTS : LEVELS;
  const errors = draws[0].flatMap((_, k) =>
    LEVELS.map((level, i) => {
      const share = draws.filter((draw) => draw[k] < cuts[i]).length / draws.length;
      // A share cannot fall far in its own errors, but its angle can: no draw at all below the 2.5% point is 6.3 off.
      const angle = 2 * (Math.asin(Math.sqrt(share)) - Math.asin(Math.sqrt(level)));
      return Math.sqrt(400) * Math.max(Math.abs(angle), Math.abs(share - level) / Math.sqrt(level * (1 - level)));
    }),
  );
  return Math.max(...errors);
}
const LIMIT = 3.3;

/** b1 × b2 is known to 0.1%, and each alone only from its prior: a ridge of the kind that flare posteriors have. */
const logUniform = { prior: 'log-uniform', min: 0.1, max: 10, value: 2 };
const ridge = {
  target: regression(
    [logUniform, logUniform, { prior: 'uniform', min: 0, max: 1, value: 0.5 }],
    (_, b) => Math.log(b[0] * b[1]) - b[2] ** 2 / 50,
    [0],
    [0],
    0.001,
  ),
  // The ridge is cut short by the bounds, by a share b3² / (50 ln 100) of its length.
  logZ: Math.log((1 - 1 / (150 * Math.log(100))) / Math.log(100)),
  uniformise: ([b1, , b3]) => [Math.log(b1 / 0.1) / Math.log(100), b3],
};

describe.each(['auto', 'smc', 'ensemble'])('%s', (sampler) => {
  test.each(Object.entries({ gaussian, banana, bounded, twoModes, ridge }))(
    'draws %s and finds its evidence',
    async (_, known) => {
      const result = await sample(known.target, { sampler, starts: 20 });
      expect(result.converged).toBe(true);
      expect(discrepancy(known, result)).toBeLessThan(LIMIT);
      expect(Math.abs(result.evidence.logZ - known.logZ)).toBeLessThan(Math.min(0.2, 5 * result.evidence.error));
      const weights = known.weights ?? [1];
      expect(result.modes).toHaveLength(weights.length);
      result.modes.forEach(({ weight }, i) => expect(Math.abs(weight - weights[i])).toBeLessThan(0.06));
      expect(result.chains.flatMap(({ draws }) => draws).length).toBeLessThan(20000);
      expect(JSON.parse(JSON.stringify(result))).toEqual(result);
    },
  );
});

test.each([
  ['a sheet that is 0.1% thick', 'manifold HMC', thinSheet],
  ['one that is 2% thick', 'delayed acceptance', wavy],
])('the default crosses %s by %s, and finds its evidence', async (_, move, known) => {
  const result = await sample(known.target, { chains: 2 });
  expect(result.moves.map(({ name }) => name)).toContain(move);
  expect(result.converged).toBe(true);
  expect(discrepancy(known, result)).toBeLessThan(LIMIT);
  expect(Math.abs(result.evidence.logZ - known.logZ)).toBeLessThan(Math.min(0.2, 5 * result.evidence.error));
});

test('the ensemble follows a ridge that is straight between two rates', async () => {
  // Two rates with log-uniform priors from 0.01 to 1, whose sum is known to be 0.5.
  const time = { prior: 'log-uniform', min: 1, max: 100, value: 3 };
  const free = ['t_A0', 't_D0'].map((name) => ({ ...time, name }));
  const target = regression(free, (_, b) => 1 / b[0] + 1 / b[1], [0], [0.5], 1e-4);
  // Along it, the logarithm of their ratio is uniform.
  const known = { uniformise: ([a, b]) => [0.5 + Math.log(a / b) / (2 * Math.log(49))] };
  const result = await sample(target, { sampler: 'ensemble', maxEvaluations: 300000 });
  expect(result.converged).toBe(true);
  expect(discrepancy(known, result)).toBeLessThan(LIMIT);
});

test('the harness fails draws that are a third too wide', async () => {
  const result = await sample(
    { start: [0, 0], logDensity: (x) => banana.target.logDensity(x) / (4 / 3) ** 2 },
    { starts: 5 },
  );
  expect(result.converged).toBe(true);
  expect(discrepancy(banana, result)).toBeGreaterThan(LIMIT);
});

test('the harness fails draws that have none below the 2.5% point', () => {
  const draws = Array.from({ length: 1000 }, (_, i) => [Math.max((i + 0.5) / 1000, 0.026)]);
  expect(discrepancy({ uniformise: (draw) => draw }, { chains: [{ draws }] })).toBeGreaterThan(LIMIT);
});

test('NUTS alone draws the banana', async () => {
  const result = await sample(banana.target, { sampler: 'nuts-only', starts: 5 });
  expect(result).toMatchObject({ converged: true, moves: [{ name: 'NUTS', share: 1 }] });
  expect(discrepancy(banana, result)).toBeLessThan(LIMIT);
});

test('NUTS reports divergences at a wall', async () => {
  const { divergences, chains, warnings } = await sample(bounded.target, {
    sampler: 'nuts-only',
    maxEvaluations: 15000,
  });
  expect(divergences).toBeGreaterThan(0);
  expect(chains.flatMap(({ divergent }) => divergent).length).toBeGreaterThan(0);
  expect(warnings.join()).toMatch(/diverged/);
});

test('the default also runs without a gradient', async () => {
  const result = await sample({ ...banana.target, gradient: undefined }, { starts: 5 });
  expect(result.converged).toBe(true);
  expect(discrepancy(banana, result)).toBeLessThan(LIMIT);
});

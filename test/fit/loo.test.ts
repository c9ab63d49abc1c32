import { expect, test } from 'vitest';
import { leaveOut, sumWithError } from '../../src/fit/diagnostics/loo.js';
import { range } from '../../src/numerics/lists.js';
import { normalQuantile } from '../../src/numerics/special.js';

const MEANS = range(400).map((i) => 0.3 * normalQuantile((i + 0.5) / 400));
/** Datum, error, and the elpd_loo and pareto_k of R's loo 2.5.1 on the same log likelihoods, with r_eff = 1. */
const FROM_R = [
  [0.1, 1, -0.0525386146798, 0.190138164764],
  [-1, 1, -0.5972485747788, 0.186480513815],
  [2, 0.5, -10.8831231660788, 1.135587157577],
  [4, 0.6, -27.2701234392855, 1.412319590948],
  [9, 1, -44.0324167203548, 1.041793528725],
];

test("PSIS-LOO gives the numbers of R's loo, for ordinary and for influential points", () => {
  const found = FROM_R.map(([y, sd]) => leaveOut(MEANS.map((mean) => -0.5 * ((y - mean) / sd) ** 2 - Math.log(sd))));
  expect(found).toEqual(FROM_R.map(([, , elpd, k]) => ({ elpd: expect.closeTo(elpd, 7), k: expect.closeTo(k, 7) })));
  expect(sumWithError(found.map(({ elpd }) => elpd))).toEqual({
    sum: expect.closeTo(-82.8354505152, 7),
    error: expect.closeTo(42.26364895262, 7),
  });
});

test('a point that no parameter touches keeps its likelihood, and too few draws have no k', () => {
  expect(leaveOut(MEANS.map(() => -2))).toEqual({ elpd: expect.closeTo(-2, 12), k: 0 });
  expect(leaveOut([-1, -2, -3]).k).toBe(Infinity);
});

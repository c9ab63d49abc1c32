// The quick part of bench/verdicts.mjs, and attempts to fool the tests that stand before "Converged".
import { describe, expect, test } from 'vitest';
import { checked, drawsLacking, fading, warmedOn } from '../../bench/checked.mjs';
import { HORNS, hornPosterior } from '../../bench/hard-posteriors.mjs';
import { HARD_TARGETS, judge, targetOf } from '../../bench/hard-targets.mjs';
import { normals } from '../../src/fit/random.js';
import { sample } from '../../src/fit/run.js';
import { normalCdf } from '../../src/numerics/special.js';

test.each([
  ...['funnel', 'horn', 'narrow-mode'].map((name) => [name, "a user's target", targetOf]),
  ['horn', 'a posterior', hornPosterior],
])('the default is converged and right on %s as %s', async (name, _, made) => {
  const result = await sample(made(HARD_TARGETS[name]), { maxEvaluations: 1e6 });
  expect(judge(HARD_TARGETS[name], result).verdict).toBe('right');
  expect(result.tails).toHaveLength(2 * (result.names.length + 1));
});

/** A target of the user's, with a further factor on its first coordinate. */
function weighted(hard, weight = () => 1) {
  const gradient = (x) => ({ ...hard.gradient(x), value: hard.gradient(x).value + Math.log(weight(x[0])) });
  return targetOf({ ...hard, gradient });
}

describe.each([
  ["a user's funnel", HARD_TARGETS.funnel, weighted],
  ["a posterior's horn", HORNS.horn, hornPosterior],
])('%s', (_, hard, made) => {
  async function lacking(share) {
    const warmed = await warmedOn(
      made(hard, (x0) => fading(share)(normalCdf(x0))),
      { maxEvaluations: 6e4 },
    );
    return checked(made(hard), warmed, drawsLacking(hard, -1, share), 4);
  }

  test('passes with exact draws', async () => {
    expect(await lacking(0)).toMatchObject({ converged: true, discarded: [{ reason: 'warm-up' }] });
  });

  test('does not with draws that lack the last 4% of its neck, which are discarded in the open', async () => {
    const { converged, verdict, tails, discarded, warnings, evidence } = await lacking(0.04);
    expect({ converged, evidence }).toEqual({ converged: false, evidence: null });
    expect(verdict).toMatch(/beyond their draws, in the (lower tail of x0|upper tail of the log density)/);
    expect(tails[0]).toMatchObject({ name: 'x0', side: 'lower', outcome: 'short' });
    expect(Math.abs(tails[0].missing - 0.04)).toBeLessThan(0.025);
    expect(discarded.at(-1)).toEqual({ reason: 'short tail', draws: 1600, divergences: 0 });
    expect(warnings.join()).toMatch(/1600 draws were discarded/);
  });
});

test('draws that lack a distant mode do not pass', async () => {
  const target = targetOf(HARD_TARGETS['far-mode']);
  const { converged, verdict } = await checked(target, await warmedOn(target), (random) => normals(random, 4), 4);
  expect(converged).toBe(false);
  expect(verdict).toMatch(/have 0% of their draws at a mode that holds about [56]\.?\d?%/);
});

// The quick part of bench/verdicts.mjs, and attempts to fool the tests that stand before "Converged".
import { expect, test } from 'vitest';
import { HARD_TARGETS, judge, targetOf } from '../../bench/hard-targets.mjs';
import { planned, sampleResult, startSampling } from '../../src/fit/job.js';
import { createRandom, normals, seedState } from '../../src/fit/random.js';
import { runJob, sample } from '../../src/fit/run.js';
import { emptyTrace } from '../../src/fit/samplers/trace.js';
import { range } from '../../src/numerics/lists.js';

test.each(['funnel', 'horn', 'narrow-mode'])('the default is converged and right on %s', async (name) => {
  const result = await sample(targetOf(HARD_TARGETS[name]), { maxEvaluations: 1e6 });
  expect(judge(HARD_TARGETS[name], result).verdict).toBe('right');
  expect(result.tails).toHaveLength(2 * (result.names.length + 1));
});

/** The job after its checks, when every run has drawn independently from `draw`, so that R-hat has nothing to see. */
async function checked(name, sampler, draw) {
  const target = targetOf(HARD_TARGETS[name]);
  const until = async (from, stop) => {
    const abort = new AbortController();
    return runJob(target, from, { signal: abort.signal, onCheckpoint: (job) => stop(job) && abort.abort() });
  };
  const begun = await until(startSampling(target, { sampler, maxEvaluations: 3e5 }), ({ round }) => round > 0);
  const random = createRandom(seedState(4));
  const traces = begun.sampling.runs.map(() => {
    const draws = range(500).map(() => draw(random));
    return { ...emptyTrace(1), draws, logDensity: draws.map(target.logDensity) };
  });
  const sampling = { ...begun.sampling, stage: 'checking', passes: 2, traces, traceWork: 2000 };
  const done = await until(planned(target, { ...begun, sampling }), ({ round }) => round > begun.round);
  return sampleResult(target, done);
}

const funnelAbove = (cut) => (random) => {
  const [depth, ...rest] = normals(random, 5);
  return depth > cut ? [depth, ...rest.map((z) => z * Math.exp(1.5 * depth))] : funnelAbove(cut)(random);
};

test('exact draws of the funnel pass the test of the tails', async () => {
  expect(await checked('funnel', 'auto', funnelAbove(-Infinity))).toMatchObject({ converged: true, discarded: [] });
});

test('draws that lack the last 4% of its neck do not, and are discarded in the open', async () => {
  const { converged, verdict, tails, discarded, warnings, evidence } = await checked(
    'funnel',
    'auto',
    funnelAbove(-1.75),
  );
  expect({ converged, evidence }).toEqual({ converged: false, evidence: null });
  expect(verdict).toMatch(/beyond their draws, in the (lower tail of x0|upper tail of the log density)/);
  expect(tails[0]).toMatchObject({ name: 'x0', side: 'lower', outcome: 'short' });
  expect(Math.abs(tails[0].missing - 0.04)).toBeLessThan(0.025);
  expect(discarded).toEqual([{ reason: 'short tail', draws: 2000, divergences: 0 }]);
  expect(warnings.join()).toMatch(/2000 draws were discarded/);
});

test('nor do draws that lack the last 3% of a thin, curved horn', async () => {
  const draw = (random) => HARD_TARGETS.horn.drawAt(0.03 + 0.97 * random.uniform(), random);
  const { converged, tails } = await checked('horn', 'auto', draw);
  expect(converged).toBe(false);
  expect(tails[0]).toMatchObject({ name: 'x0', side: 'lower', outcome: 'short' });
});

test('draws that lack a distant mode do not pass', async () => {
  const { converged, verdict } = await checked('far-mode', 'ensemble', (random) => normals(random, 4));
  expect(converged).toBe(false);
  expect(verdict).toMatch(/have 0% of their draws at a mode that holds about [56]\.?\d?%/);
});

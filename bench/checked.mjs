// Puts draws of our own choosing before the checks that stand between a sampler and "Converged".
import { planned, sampleResult, startSampling } from '../dist/fit/job.js';
import { createRandom, seedState } from '../dist/fit/random.js';
import { runJob } from '../dist/fit/run.js';
import { emptyTrace } from '../dist/fit/sampler/trace.js';
import { named } from '../dist/fit/target.js';

function until(target, from, stop) {
  const abort = new AbortController();
  return runJob(target, from, { signal: abort.signal, onCheckpoint: (job) => stop(job) && abort.abort() });
}

/** A job that has warmed up on `seen`, and so has learnt nothing of what that lacks. */
export const warmedOn = (seen, options) =>
  until(seen, startSampling(seen, { maxEvaluations: 3e5, ...options }), (job) => job.sampling?.stage === 'sampling');

/** The result after the checks on `target`, when every chain has drawn independently from `draw`, so that R-hat sees nothing. */
export async function checked(target, warmed, draw, seed) {
  const random = createRandom(seedState(seed));
  const unbounded = (values) =>
    target.fromParameters ? [...target.fromParameters(named(target.names, values))] : values;
  const traces = warmed.sampling.walkers.map(() => {
    const draws = Array.from({ length: 400 }, () => unbounded(draw(random)));
    return { ...emptyTrace(1), draws, logDensity: draws.map((x) => target.logDensity(Float64Array.from(x))) };
  });
  const settings = { ...warmed.sampling.settings, seed, maxEvaluations: 5e6 };
  const sampling = { ...warmed.sampling, settings, stage: 'checking', passes: 2, traces, traceWork: 2e4 };
  return sampleResult(
    target,
    await until(target, planned(target, { ...warmed, sampling }), ({ round }) => round > warmed.round),
  );
}

/** How a chain's draws fade out over the outer 1.5 × `lacking` of a neck, by the share of the mass that lies further in. */
export const fading = (lacking) => (depth) => (lacking ? Math.min(1, Math.max(1e-30, depth / lacking - 0.5)) : 1);

/** Exact draws of a target that narrows on this side of x0, but for that fading. */
export const drawsLacking = (hard, side, lacking) => (random) => {
  for (;;) {
    const depth = random.uniform();
    if (random.uniform() < fading(lacking)(depth)) return hard.drawAt(side < 0 ? depth : 1 - depth, random);
  }
};

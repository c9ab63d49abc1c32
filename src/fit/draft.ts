// A posterior's twins, which guide descents and walkers and never decide a result. The draft has a coarse resolution.
import { DRAFT, RESOLUTIONS } from '../model/resolution.js';
import { along, dot } from '../numerics/lists.js';
import { createLikelihood } from './likelihood.js';
import { isPortable } from './posterior.js';
import type { Likelihood } from './problem.js';
import { type Posterior, posteriorOf, thetaAt } from './target.js';

const drafts = new WeakMap<Posterior, Posterior>();

/** The posterior itself, if it cannot be rebuilt. Its failures count as the posterior's. */
export function draftOf(posterior: Posterior): Posterior {
  if (!isPortable(posterior)) return posterior;
  const { problem, likelihood } = posterior;
  const draft =
    drafts.get(posterior) ??
    posteriorOf(problem, createLikelihood(problem, { resolution: DRAFT, failures: likelihood.failures }));
  drafts.set(posterior, draft).set(draft, draft);
  return draft;
}

const held = new WeakMap<Posterior, Posterior>();

/** The same values as the posterior's or its draft's, with derivatives at fixed time steps. */
export function withHeldSteps(posterior: Posterior): Posterior {
  const isDraft = drafts.get(posterior) === posterior;
  if (!isDraft && !isPortable(posterior)) return posterior;
  const { problem, likelihood } = posterior;
  const resolution = { ...(isDraft ? DRAFT : RESOLUTIONS[problem.accuracy]), heldSteps: true };
  const twin =
    held.get(posterior) ??
    posteriorOf(problem, createLikelihood(problem, { resolution, failures: likelihood.failures }));
  held.set(posterior, twin);
  return twin;
}

/** Whether the draft's residuals at x are within a standard deviation of the posterior's own, in all. It takes two values. */
export const draftHolds = (posterior: Posterior, x: readonly number[]): boolean =>
  shiftBetween(posterior.likelihood, draftOf(posterior).likelihood, thetaAt(posterior, x)) < 1;

/** The distance between two likelihoods' residuals at θ: the most standard deviations by which their minima near it differ. */
export function shiftBetween(a: Likelihood, b: Likelihood, theta: Float64Array): number {
  const offset = along(Array.from(a.residuals(theta)), -1, b.residuals(theta));
  return Math.sqrt(dot(offset, offset));
}

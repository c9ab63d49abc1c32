// A posterior's twin at a coarse resolution, on which most of a descent can be made.
import { DRAFT } from '../../model/resolution.js';
import { along, dot } from '../../numerics/lists.js';
import { createLikelihood } from '../likelihood.js';
import { isPortable } from '../posterior.js';
import type { Evaluations } from '../results.js';
import { type Posterior, posteriorOf, thetaAt } from '../target.js';
import { SOLVER_SHIFT } from './audit.js';

const drafts = new WeakMap<Posterior, Posterior>();

/** The posterior itself, if it cannot be rebuilt. Its failures count as the posterior's. */
export function draftOf(posterior: Posterior): Posterior {
  if (!isPortable(posterior)) return posterior;
  const { problem, likelihood } = posterior;
  const draft =
    drafts.get(posterior) ??
    posteriorOf(problem, createLikelihood(problem, { resolution: DRAFT, failures: likelihood.failures }));
  drafts.set(posterior, draft);
  return draft;
}

/** Whether the draft's residuals at x are so near the posterior's that their minima cannot lie a standard deviation apart. */
export function draftHolds(posterior: Posterior, x: number[], evaluations: Evaluations): boolean {
  const draft = draftOf(posterior);
  if (draft === posterior) return true;
  evaluations.values += 2;
  const [rough, own] = [draft, posterior].map(({ likelihood }) => likelihood.residuals(thetaAt(posterior, x)));
  const errors = along(Array.from(rough), -1, own);
  return Math.sqrt(dot(errors, errors)) < SOLVER_SHIFT.warn;
}

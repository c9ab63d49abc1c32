// A posterior's twin at a coarse resolution. It guides descents and proposals, and never decides a result.
import { DRAFT } from '../model/resolution.js';
import { along, dot } from '../numerics/lists.js';
import { createLikelihood } from './likelihood.js';
import { isPortable } from './posterior.js';
import type { Evaluations } from './results.js';
import { type Posterior, posteriorOf, thetaAt } from './target.js';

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

/** The distance between the draft's residuals and the posterior's: the most standard deviations by which their minima near x differ. */
export function draftError(posterior: Posterior, x: number[], evaluations: Evaluations): number {
  evaluations.values += 2;
  const [rough, own] = [draftOf(posterior), posterior].map(({ likelihood }) =>
    likelihood.residuals(thetaAt(posterior, x)),
  );
  const errors = along(Array.from(rough), -1, own);
  return Math.sqrt(dot(errors, errors));
}

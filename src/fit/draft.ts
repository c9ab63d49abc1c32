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

const offsets = new WeakMap<Posterior, { key: string; offset: number[] }>();

/** The posterior's residuals at x less the draft's. Added to the draft's nearby, it removes most of their error. */
export function draftOffset(posterior: Posterior, x: readonly number[]): number[] {
  const [key, known] = [x.join(), offsets.get(posterior)];
  if (known?.key === key) return known.offset;
  const [rough, own] = [draftOf(posterior), posterior].map(({ likelihood }) =>
    likelihood.residuals(thetaAt(posterior, x)),
  );
  const offset = along(Array.from(own), -1, rough);
  offsets.set(posterior, { key, offset });
  return offset;
}

/** The length of that: the most standard deviations by which the two minima near x differ. */
export function draftError(posterior: Posterior, x: number[], evaluations: Evaluations): number {
  evaluations.values += 2;
  const offset = draftOffset(posterior, x);
  return Math.sqrt(dot(offset, offset));
}

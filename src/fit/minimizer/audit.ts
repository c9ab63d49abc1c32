import { shiftBetween } from '../draft.js';
import { createLikelihood } from '../likelihood.js';
import { isPortable } from '../posterior.js';
import { type Posterior, thetaAt } from '../target.js';
import type { Basin } from './descent-task.js';

/** The most that the solver's error could move the fit, in standard deviations, at which to warn and to refuse. */
export const SOLVER_SHIFT = { warn: 1, refuse: 3 };

/**
 * The minima, each with the distance between its residuals and those at `high`. A descent can find a far tail where
 * the flux is mostly solver error, so a minimum that moves is ranked by its cost at `high`.
 */
export function audited(posterior: Posterior, minima: readonly Basin[]): (Basin & { shift?: number })[] {
  if (!isPortable(posterior) || posterior.problem.accuracy === 'high') return [...minima];
  const high = createLikelihood(posterior.problem, { accuracy: 'high' });
  const checked = minima.map((basin) => {
    const theta = thetaAt(posterior, basin.x);
    const shift = shiftBetween(posterior.likelihood, high, theta);
    const correction = shift > SOLVER_SHIFT.warn ? 2 * (posterior.likelihood.value(theta) - high.value(theta)) : 0;
    return { ...basin, shift, cost: Math.min(basin.cost + correction, Number.MAX_VALUE) };
  });
  return checked.sort((a, b) => a.cost - b.cost);
}

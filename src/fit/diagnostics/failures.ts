import type { Evaluations } from '../results.js';

/** A job's count of evaluations as a result gives it, with a warning if any failed. */
export function accountOf({ values, gradients, jacobians, failures = { count: 0, cause: null } }: Evaluations) {
  const evaluations = { values, gradients, jacobians: Math.round(jacobians) };
  const warning =
    `${failures.count} of about ${values + gradients + evaluations.jacobians} evaluations failed (${failures.cause}), and ` +
    'counted as impossible. The result leaves out any region where that happens: check that it lies far from the fit.';
  return { evaluations, failures, warnings: failures.count ? [warning] : [] };
}

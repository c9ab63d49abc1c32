import { total } from '../../../numerics/lists.js';
import { invert } from '../../matrices.js';
import { withRole } from '../../roles.js';
import type { Posterior } from '../../target.js';

/** Over this range of an unbounded coordinate, a few percent of its prior, the model is close to linear. */
const NARROW = 0.2;

/** The standard deviations of a set of coordinates with the rest held still, averaged over several curvatures. */
function widths(precisions: readonly number[][][], set: number[]): number[] {
  const covariances = precisions.map((precision) => invert(set.map((i) => set.map((j) => precision[i][j]))));
  return set.map((_, i) =>
    Math.sqrt(total(covariances.map((covariance) => covariance?.[i][i] ?? Infinity)) / precisions.length),
  );
}

/**
 * The coordinates to solve for: of those that only scale, shift or offset the light curves, the largest set, built
 * greedily, that stays narrow together at all these curvatures. Any other may have several solutions.
 */
export function stiffCoordinates(posterior: Posterior, precisions: readonly number[][][]): number[] {
  const stiff: number[] = [];
  let left = withRole(posterior, 'amplitude', 'onset', 'linear');
  while (left.length) {
    const widest = left.map((k) => Math.max(...widths(precisions, [...stiff, k])));
    const best = widest.indexOf(Math.min(...widest));
    if (!(widest[best] < NARROW)) break;
    stiff.push(left[best]);
    left = left.toSpliced(best, 1);
  }
  return stiff.length < posterior.names.length ? stiff : [];
}

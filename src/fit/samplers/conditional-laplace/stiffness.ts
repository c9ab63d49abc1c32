import { range, total } from '../../../numerics/lists.js';
import { invert } from '../../matrices.js';

/** Over this range of an unbounded coordinate, a few percent of its prior, the model is close to linear. */
const NARROW = 0.1;
/** A coordinate that changes the light curves' shape must be this narrow with all the others free. */
const PINNED = 0.05;

/** The standard deviations of a set of coordinates with the rest held still, averaged over several curvatures. */
function widths(precisions: readonly number[][][], set: number[]): number[] {
  const covariances = precisions.map((precision) => invert(set.map((i) => set.map((j) => precision[i][j]))));
  return set.map((_, i) =>
    Math.sqrt(total(covariances.map((covariance) => covariance?.[i][i] ?? Infinity)) / precisions.length),
  );
}

/**
 * The coordinates to solve for: the largest set, built greedily, that stays narrow together at all these curvatures.
 * One that is wide on its own is let in only if it is `shapeless`. Others have several solutions, or none near the
 * guess, and a walker that is not found again cannot move.
 */
export function stiffCoordinates(precisions: readonly number[][][], shapeless: readonly number[]): number[] {
  const all = range(precisions[0]?.length ?? 0);
  const marginal = widths(precisions, all);
  const stiff: number[] = [];
  let left = all.filter((k) => shapeless.includes(k) || marginal[k] < PINNED);
  while (left.length) {
    const widest = left.map((k) => Math.max(...widths(precisions, [...stiff, k])));
    const best = widest.indexOf(Math.min(...widest));
    if (!(widest[best] < 2 * NARROW)) break;
    stiff.push(left[best]);
    left = left.toSpliced(best, 1);
  }
  return stiff;
}

/** What is left of a point, or of any list by coordinate, without the stiff ones. */
export const looseOf = <T>(x: readonly T[], stiff: readonly number[]): T[] => x.filter((_, k) => !stiff.includes(k));

import { invert, range, total } from '../linear.js';
import type { Surface } from '../surface.js';
import { type Chart, normalChart } from './chart.js';

/** Over this range of an unbounded coordinate, a few percent of its prior, the model is close to linear. */
const NARROW = 0.1;

/** The largest set of coordinates, built greedily, that stay narrow together at all these curvatures. */
export function stiffCoordinates(precisions: readonly number[][][]): number[] {
  const widest = (set: number[]) => {
    const variances = precisions.map((precision) => {
      const covariance = invert(set.map((i) => set.map((j) => precision[i][j])));
      return covariance ? Math.max(...covariance.map((row, i) => row[i])) : Infinity;
    });
    return Math.sqrt(total(variances) / variances.length);
  };
  const stiff: number[] = [];
  let left = range(precisions[0]?.length ?? 0);
  while (left.length) {
    const widths = left.map((k) => widest([...stiff, k]));
    const best = widths.indexOf(Math.min(...widths));
    if (!(widths[best] < NARROW)) break;
    stiff.push(left[best]);
    left = left.filter((_, i) => i !== best && widths[i] < NARROW);
  }
  return stiff;
}

/** The normal approximation at a mode, from its Gauss-Newton curvature. */
export function laplaceChart(surface: Surface, x: number[]): Chart | null {
  const all = range(x.length);
  const precision = surface.curvature?.(x, all).precision;
  const covariance = precision && invert(precision);
  if (!covariance) return null;
  const stiff = stiffCoordinates([precision]);
  return normalChart(x, covariance, [...all.filter((k) => !stiff.includes(k)), ...stiff], stiff.length);
}

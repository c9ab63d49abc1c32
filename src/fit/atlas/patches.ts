import { invert } from '../matrices.js';
import type { Surface } from '../surface.js';
import { type Chart, normalChart } from './chart.js';
import { moments } from './fit-chart.js';

/** New patches in a round, and how many times the mean a stay must last to earn one. */
const MOST_NEW = 6;
const LONG = 6;

/** Where walkers stayed for a long time without getting anywhere, longest first. */
function traps(paths: readonly number[][][], variances: readonly number[]): number[][] {
  const near = (a: number[], b: number[]) =>
    a.reduce((sum, value, k) => sum + (value - b[k]) ** 2 / variances[k], 0) < 0.4 * a.length;
  const stays: { x: number[]; length: number }[] = [];
  for (const path of paths) {
    let first = 0;
    for (let i = 1; i <= path.length; i++) {
      if (i < path.length && near(path[i], path[first])) continue;
      stays.push({ x: path[(first + i) >> 1], length: i - first });
      first = i;
    }
  }
  const usual = paths.flat().length / stays.length;
  return stays
    .filter(({ length }) => length > LONG * usual)
    .toSorted((a, b) => b.length - a.length)
    .slice(0, MOST_NEW)
    .map(({ x }) => x);
}

/**
 * Charts for the corners that an atlas misses, as in incremental mixture importance sampling (Raftery & Bao 2010).
 * Too few walkers have been there to fit one, so it comes from the curvature, cut down to half the posterior's width.
 */
export function patchesFor({ anatomy }: Surface, paths: readonly number[][][], order: number[]): Chart[] {
  if (!anatomy) return [];
  const points = paths.flat();
  const variances = moments({ points, weights: points.map(() => 1) }).covariance.map((row, k) => row[k]);
  return traps(paths, variances).flatMap((x) => {
    const precision = anatomy.precision(x);
    const covariance = invert(precision.map((row, k) => row.with(k, row[k] + 2 / variances[k])));
    return (covariance && normalChart(x, covariance, order)) ?? [];
  });
}

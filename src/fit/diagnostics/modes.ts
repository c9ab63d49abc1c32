import { median } from 'simple-statistics';
import { column, dot, range, spaced, total } from '../../numerics/lists.js';
import type { Mode } from '../results.js';
import { pathsOf, type Trace } from '../samplers/trace.js';
import { named } from '../target.js';
import { moments } from '../transport/fit-map.js';
import { fitMixture } from '../transport/fit-mixture.js';
import { linearMap } from '../transport/map.js';
import { type Mixture, mixtureAt } from '../transport/mixture.js';
import { byWalker, effectiveSize } from './convergence.js';

/** Two maps are one island if this share of the smaller could belong to either: two equal normals within about 4.7σ. */
const TOUCHING = 0.01;

/** In widths of the whole posterior. Without it, two stretches of one thin ridge can miss each other where they meet. */
const BLUR = 0.1;

const sharesOf = (mixture: Mixture, points: number[][]) =>
  points.map((x) => (mixture.length > 1 ? mixtureAt(mixture, x).logShares.map(Math.exp) : [1]));

/** Each map replaced by a normal density around its points, a little wider in every coordinate. */
function blurred(mixture: Mixture, points: number[][]): Mixture {
  const shares = sharesOf(mixture, points);
  const whole = moments({ points, weights: points.map(() => 1) }).covariance;
  return mixture.flatMap(({ weight }, k) => {
    const { mean, covariance } = moments({ points, weights: column(shares, k) });
    const map = linearMap(
      mean,
      covariance.map((row, i) => row.with(i, row[i] + BLUR * BLUR * whole[i][i])),
    );
    return map ? [{ weight, map }] : [];
  });
}

/** The islands of a posterior: groups of overlapping maps in a mixture of its draws. `values` are the draws in their units. */
export function findModes(traces: readonly Trace[], values: readonly number[][], names: readonly string[]): Mode[] {
  const points = traces.flatMap(({ draws }) => draws);
  const shares = sharesOf(blurred(fitMixture(pathsOf(traces, 2000)), spaced(points, 3000)), points);
  const byMap = shares[0].map((_, k) => column(shares, k));
  let islands = range(byMap.length);
  byMap.forEach((a, i) => {
    byMap.slice(0, i).forEach((b, j) => {
      const [from, to] = [islands[i], islands[j]];
      if (dot(a, b) >= TOUCHING * Math.min(total(a), total(b)))
        islands = islands.map((island) => (island === from ? to : island));
    });
  });
  const labels = shares.map((row) => islands[row.indexOf(Math.max(...row))]);
  const length = traces[0].draws.length;

  const modes = [...new Set(labels)].map((island) => {
    const inside = labels.map((label) => Number(label === island));
    const members = values.filter((_, i) => inside[i]);
    const weight = members.length / values.length;
    const ess = effectiveSize(
      traces.map(({ walkers }, run) => byWalker(inside.slice(run * length, (run + 1) * length), walkers)),
    );
    const error = Math.sqrt((weight * (1 - weight)) / Math.max(ess, 1));
    return {
      weight,
      error,
      median: named(
        names,
        names.map((_, k) => median(column(members, k))),
      ),
    };
  });
  return modes.toSorted((a, b) => b.weight - a.weight);
}

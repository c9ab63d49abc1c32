import { median } from 'simple-statistics';
import { column, dot, range, spaced, total } from '../../numerics/lists.js';
import { moments } from '../matrices.js';
import type { Mode } from '../results.js';
import { type Component, componentOf, fitMixture, sharesOf } from '../sampler/kernel/mixture.js';
import type { Trace } from '../sampler/trace.js';
import { named } from '../target.js';
import { byWalker, effectiveSize } from './convergence.js';

/** Two components are one island if this share of the smaller could belong to either: two equal normals within about 4.7σ. */
const TOUCHING = 0.01;

/** In widths of the whole posterior. Without it, two stretches of one thin ridge can miss each other where they meet. */
const BLUR = 0.1;

/** A mixture of normal densities fitted to the points, each a little wider in every coordinate. */
function blurredMixture(points: number[][]): Component[] {
  const mixture = fitMixture(points);
  const [{ shares }, { covariance }] = [sharesOf(mixture, points), moments(points)];
  const blur = covariance.map((row, i) => BLUR * BLUR * row[i]);
  return mixture.flatMap((_, k) => componentOf(points, column(shares, k), blur));
}

/** The islands of a posterior: groups of overlapping components in a mixture of its draws. `values` are the draws in their units. */
export function findModes(traces: readonly Trace[], values: readonly number[][], names: readonly string[]): Mode[] {
  const points = traces.flatMap(({ draws }) => draws);
  const mixture = blurredMixture(spaced(points, 2999));
  const shares = mixture.length > 1 ? sharesOf(mixture, points).shares : points.map(() => [1]);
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

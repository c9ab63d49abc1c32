import { median } from 'simple-statistics';
import { survey } from '../atlas/atlas.js';
import { fitAtlas } from '../atlas/fit-atlas.js';
import { column, dot, range, total } from '../linear.js';
import type { Mode } from '../results.js';
import { pathsOf, type Trace } from '../samplers/trace.js';
import { named } from '../target.js';
import { byWalker, effectiveSize } from './convergence.js';

/** Two charts are one island if this share of the smaller could belong to either: two equal normals within about 4.7σ. */
const TOUCHING = 0.01;

/** The islands of a posterior: groups of overlapping charts in an atlas of its draws. `values` are the draws in their units. */
export function findModes(traces: readonly Trace[], values: readonly number[][], names: readonly string[]): Mode[] {
  const atlas = fitAtlas(pathsOf(traces, 2000));
  const shares = traces.flatMap(({ draws }) =>
    draws.map((x) => (atlas.length > 1 ? survey(atlas, x).logShares.map(Math.exp) : [1])),
  );
  const byChart = shares[0].map((_, k) => column(shares, k));
  let islands = range(byChart.length);
  byChart.forEach((a, i) => {
    byChart.slice(0, i).forEach((b, j) => {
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

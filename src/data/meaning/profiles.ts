// Likelihood profiles of flux points, as gammapy and fermipy write them (gamma-astro-data-formats, "likelihood" SEDs).
// The signed root of the statistic is interpolated in √flux, and carried on straight beyond the scan. Inside gammapy's
// usual scan of 11 points that is within 2% of the root of Poisson's likelihood, or 0.02 where the root is under 1.
import { normalQuantile } from '../../numerics/special.js';
import { type Profile, USUAL_CONFIDENCE } from '../dataset.js';
import { findColumn } from '../table.js';
import { type Context, numbersOf } from './context.js';
import type { Series } from './layout.js';

const FEWEST_NODES = 3;
const HIGHEST_COST = 1e15;
/** Nodes closer than this share of the scan are one. */
const LEAST_STEP = 1e-9;
/** A scan may dip this far below its stated best fit, or on its way up, from the minimizer's tolerance. */
const TOLERANCE = 0.02;

/** Nodes of −2 ln L above its least value, as a profile. Undefined unless they rise to both sides of `best`. */
function profileOf(scanned: [flux: number, cost: number][], best: number): Profile | undefined {
  const nodes = scanned.filter(([flux, cost]) => flux >= 0 && flux < Infinity && Math.abs(cost) < HIGHEST_COST);
  if (nodes.length < FEWEST_NODES || nodes.some(([, cost]) => cost < -TOLERANCE)) return undefined;
  // The root of a cost near zero is all rounding, and the best fit stands for such nodes.
  const outward = (side: number) =>
    nodes.filter(([flux, cost]) => side * (flux - best) > 0 && cost > TOLERANCE).sort((a, b) => side * (a[0] - b[0]));
  const [below, above] = [-1, 1].map(outward);
  const falls = (some: typeof nodes) => some.some(([, cost], k) => k > 0 && cost < some[k - 1][1] - TOLERANCE);
  if (falls(below) || falls(above)) return undefined;
  const all = [
    ...below.toReversed().map(([flux, cost]) => [flux, Math.sqrt(cost)]),
    ...(best >= 0 ? [[best, 0]] : []),
    ...above.map(([flux, cost]) => [flux, -Math.sqrt(cost)]),
  ];
  const kept: number[][] = [];
  for (const node of all) {
    const last = kept.at(-1);
    if (!last || (node[0] - last[0] > LEAST_STEP * all[all.length - 1][0] && node[1] < last[1])) kept.push(node);
  }
  return kept.length < FEWEST_NODES
    ? undefined
    : { flux: kept.map(([flux]) => flux), root: kept.map(([, root]) => root) };
}

/** The limit that a profile gives, for a row that states none: where its cost is that of the usual confidence. */
export function limitOf({ flux, root }: Profile): number {
  const wanted = -Math.hypot(normalQuantile(USUAL_CONFIDENCE), Math.min(root[0], 0));
  const found = root.findIndex((value) => value < wanted);
  const k = found < 0 ? root.length - 1 : Math.max(found, 1);
  const [from, to] = [k - 1, k].map((node) => Math.sqrt(flux[node]));
  return (from + ((to - from) * (wanted - root[k - 1])) / (root[k] - root[k - 1])) ** 2;
}

/** A function from a row to its profile, in the unit of its flux column. Undefined if the table has none to use. */
export function profileReader(context: Context, { roles }: Series): ((row: number) => Profile | undefined) | undefined {
  const { table, options, normed } = context;
  const name = roles.flux?.name.toLowerCase();
  const reference = normed?.column === name ? normed?.reference : undefined;
  const fluxes = table.scans?.get(reference ? 'norm_scan' : `${name}_scan`);
  const [statistics, logs] = ['stat_scan', 'dloglike_scan'].map((key) => table.scans?.get(key));
  const scans = statistics ?? logs;
  if (!roles.flux || !fluxes || !scans || options.profiles === false) return undefined;
  const bests = numbersOf(context, roles.flux, true);
  const [least, ts] = ['stat', 'ts'].map((key) => {
    const column = findColumn(table, key);
    return column && numbersOf(context, column);
  });
  return (row) => {
    const scan = scans[row];
    const costs = statistics
      ? scan.map((value) => value - (least?.[row] ?? Number.NaN))
      : scan.map((value) => -2 * value);
    const nodes = fluxes[row].map((value, k): [number, number] => [value * (reference?.[row] ?? 1), costs[k]]);
    // The test statistic is the cost of no flux, which gammapy's scans do not reach.
    if (ts && !nodes.some(([flux]) => flux === 0)) nodes.push([0, Math.abs(ts[row])]);
    return Number.isFinite(bests[row]) ? profileOf(nodes, bests[row]) : undefined;
  };
}

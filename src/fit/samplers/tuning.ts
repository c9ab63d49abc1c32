import { clamp, column, spaced, total } from '../../numerics/lists.js';
import { quantilesOf } from '../diagnostics/quantiles.js';
import { MOVES, type MoveName, type Shares } from './moves/table.js';
import type { Tally } from './trace.js';

/** How a run uses one move: its step size, its share of the work, and the work of one call. */
export interface Tuned {
  name: MoveName;
  scale: number;
  share: number;
  work: number;
}

/** Every learnt move keeps this part of their joint share, or one that began badly could never show its worth. */
const FLOOR = 0.04;

export function tuningOf(shares: Shares, leastWork = 1): Tuned[] {
  const sum = total(Object.values(shares));
  return (Object.entries(shares) as [MoveName, number][]).map(([name, share]) => ({
    name,
    scale: MOVES[name].scale?.start ?? 1,
    share: share / sum,
    work: Math.max(leastWork, MOVES[name].work),
  }));
}

/** Calls of each move for a unit of work. */
export const ratesOf = (tuning: readonly Tuned[]): number[] => tuning.map(({ share, work }) => share / work);

/** A Robbins-Monro step of the step size toward the move's goal, after its `calls`-th call. */
export function steer({ name, scale }: Tuned, calls: number, acceptance: number): number {
  const limits = MOVES[name].scale;
  if (!limits) return scale;
  return clamp(scale * Math.exp((2 * (acceptance - limits.goal)) / (calls + 3) ** 0.6), limits.min, limits.max);
}

/** Updates each move's price, and shares the learnt moves' work by the `credit` that each has earned in the round. */
export function retune(
  tuning: readonly Tuned[],
  tallies: Record<string, Tally>,
  credit: readonly number[] = [],
): Tuned[] {
  const merits = tuning.map(({ name }, m) => (MOVES[name].learnt ? credit[m] || 1e-100 : 0));
  const learnt = tuning.filter(({ name }) => MOVES[name].learnt);
  const pool = total(learnt.map(({ share }) => share));
  return tuning.map((tuned, m) => {
    const { calls, work } = tallies[tuned.name] ?? { calls: 0, work: 0 };
    const earned = pool * (FLOOR + ((1 - FLOOR * learnt.length) * merits[m]) / total(merits));
    return {
      ...tuned,
      // The old figures count too: a short round has only a few calls of a dear move.
      work: Math.max(1, (work + 2 * tuned.work) / (calls + 2)),
      share: MOVES[tuned.name].learnt ? (tuned.share + earned) / 2 : tuned.share,
    };
  });
}

/** By move, the credit so far. By coordinate, the work since it was last renewed. */
export interface Ledger {
  credit: number[];
  ages: number[];
}

/**
 * Gives a function that enters a move in the ledger. A step of Δ widths of the `past` draws renews a share
 * min(1, Δ²/2) of a coordinate, and earns that share of its age squared. Autocorrelation times are ruled by the few
 * long stays, so the move that ends those is worth more than one that goes far in the bulk.
 */
export function bookkeeper({ credit, ages }: Ledger, past: readonly number[][]) {
  const points = spaced(past, 200);
  const widths = ages.map((_, k) => {
    const { q16, q84 } = points.length ? quantilesOf(column(points, k)) : { q16: -1, q84: 1 };
    return (q84 - q16) / 2 || 1;
  });
  return (m: number, work: number, before: number[], after: number[]) => {
    for (let k = 0; k < ages.length; k++) {
      const renewed = Math.min(1, ((after[k] - before[k]) / widths[k]) ** 2 / 2);
      credit[m] += renewed * ages[k] ** 2;
      // A move's own work is added afterwards, or a dear one would earn by its price.
      ages[k] = (ages[k] + work) * (1 - renewed);
    }
  };
}

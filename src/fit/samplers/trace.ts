import { median } from 'simple-statistics';
import { column, range, spaced } from '../../numerics/lists.js';
import { byWalker, type Traces } from '../diagnostics/convergence.js';

/** What one move did: its calls, the sum of their probabilities of acceptance, and their work. */
export interface Tally {
  calls: number;
  accepted: number;
  work: number;
}

export function addTallies(parts: readonly Record<string, Tally>[]): Record<string, Tally> {
  const sums: Record<string, Tally> = {};
  for (const [name, { calls, accepted, work }] of parts.flatMap((part) => Object.entries(part))) {
    const sum = sums[name] ?? { calls: 0, accepted: 0, work: 0 };
    sums[name] = { calls: sum.calls + calls, accepted: sum.accepted + accepted, work: sum.work + work };
  }
  return sums;
}

/** What one run has drawn, in the unbounded coordinates, a step at a time: draw i is walker `i % walkers`. */
export interface Trace {
  walkers: number;
  draws: number[][];
  logDensity: number[];
  /** The draw that each divergent trajectory preceded. */
  divergent: number[];
  /** By the move's name. */
  tallies: Record<string, Tally>;
}

export const emptyTrace = (walkers: number): Trace => ({
  walkers,
  draws: [],
  logDensity: [],
  divergent: [],
  tallies: {},
});
export const stepsOf = (trace: Trace): number => trace.draws.length / trace.walkers;

export function joinTraces(a: Trace, b: Trace): Trace {
  return {
    walkers: a.walkers,
    draws: [...a.draws, ...b.draws],
    logDensity: [...a.logDensity, ...b.logDensity],
    divergent: [...a.divergent, ...b.divergent.map((i) => i + a.draws.length)],
    tallies: addTallies([a.tallies, b.tallies]),
  };
}

/** Every second step, which keeps a long run's size in bounds. */
export function halveTrace(trace: Trace): Trace {
  const { walkers } = trace;
  const kept = (_: unknown, i: number) => Math.floor(i / walkers) % 2 === 0;
  const divergent = trace.divergent.map((i) => Math.floor(i / walkers / 2) * walkers + (i % walkers));
  return { ...trace, draws: trace.draws.filter(kept), logDensity: trace.logDensity.filter(kept), divergent };
}

/** Coordinate k of the draws. The one after the last is the log density, which is watched along with them. */
export function coordinateTraces(traces: readonly Trace[], k: number): Traces {
  return traces.map(({ draws, logDensity, walkers }) =>
    byWalker(k < draws[0].length ? column(draws, k) : logDensity, walkers),
  );
}

/** Each walker's path, thinned to about `points` in all. */
export function pathsOf(traces: readonly Trace[], points: number): number[][][] {
  const paths = traces.flatMap(({ draws, walkers }) => byWalker(draws, walkers));
  return paths.map((path) => spaced(path, Math.ceil(points / paths.length)));
}

/** Walkers that move a tenth as often as the others, or stay far below them in density. */
export function stuckWalkers({ draws, logDensity, walkers }: Trace): number[] {
  if (walkers < 2 || draws.length < 10 * walkers) return [];
  const moves = byWalker(draws, walkers).map((path) => path.filter((x, i) => i > 0 && x[0] !== path[i - 1][0]).length);
  const heights = byWalker(logDensity, walkers).map((series) => median(series));
  const [usualMoves, usualHeight] = [median(moves), median(heights)];
  return range(walkers).filter((w) => moves[w] <= 0.1 * usualMoves || heights[w] < usualHeight - 15 - draws[0].length);
}

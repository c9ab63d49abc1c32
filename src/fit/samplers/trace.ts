import { median } from 'simple-statistics';
import { column, range, spaced } from '../../numerics/lists.js';
import { byWalker, type Traces } from '../diagnostics/convergence.js';

/** What one run has drawn, in the unbounded coordinates, a step at a time: draw i is walker `i % walkers`. */
export interface Trace {
  walkers: number;
  draws: number[][];
  logDensity: number[];
  /** The draw that each divergent trajectory preceded. */
  divergent: number[];
  /** Moves made, and the sum of their probabilities of acceptance. */
  moves: number;
  accepted: number;
}

export const emptyTrace = (walkers: number): Trace => ({
  walkers,
  draws: [],
  logDensity: [],
  divergent: [],
  moves: 0,
  accepted: 0,
});
export const stepsOf = (trace: Trace): number => trace.draws.length / trace.walkers;

export function joinTraces(a: Trace, b: Trace): Trace {
  return {
    walkers: a.walkers,
    draws: [...a.draws, ...b.draws],
    logDensity: [...a.logDensity, ...b.logDensity],
    divergent: [...a.divergent, ...b.divergent.map((i) => i + a.draws.length)],
    moves: a.moves + b.moves,
    accepted: a.accepted + b.accepted,
  };
}

/** Every second step, which keeps a long run's size in bounds. */
export function halveTrace(trace: Trace): Trace {
  const { walkers } = trace;
  const kept = (_: unknown, i: number) => Math.floor(i / walkers) % 2 === 0;
  const divergent = trace.divergent.map((i) => Math.floor(i / walkers / 2) * walkers + (i % walkers));
  return { ...trace, draws: trace.draws.filter(kept), logDensity: trace.logDensity.filter(kept), divergent };
}

export function coordinateTraces(traces: readonly Trace[], k: number): Traces {
  return traces.map(({ draws, walkers }) => byWalker(column(draws, k), walkers));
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

import { median } from 'simple-statistics';
import { column, range } from '../../numerics/lists.js';
import { byWalker, type Mixing, mixingOf, type Traces } from '../diagnostics/convergence.js';

/** A point in the unbounded coordinates. */
export interface Walker {
  x: number[];
  logDensity: number;
}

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

/** What one chain has drawn, in the unbounded coordinates, a step at a time: draw i is walker `i % walkers`. */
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

/** Every second step, which keeps a long chain's size in bounds. */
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

/** One chain's trace, from those of its walkers. */
export function interleaved(parts: readonly Trace[]): Trace {
  const woven = <T>(of: (part: Trace) => T[]) => of(parts[0]).flatMap((_, step) => parts.map((part) => of(part)[step]));
  return {
    walkers: parts.length,
    draws: woven(({ draws }) => draws),
    logDensity: woven(({ logDensity }) => logDensity),
    divergent: parts.flatMap(({ divergent }, w) => divergent.map((step) => step * parts.length + w)),
    tallies: addTallies(parts.map(({ tallies }) => tallies)),
  };
}

export const walkersIn = (traces: readonly Trace[]): Walker[] =>
  traces.flatMap(({ draws, logDensity }) => draws.map((x, i) => ({ x, logDensity: logDensity[i] })));

export const RHAT_LIMIT = 1.01;

/** The name under which the log density is watched, after the parameters. */
export const LOG_DENSITY = 'the log density';

const mixings = new WeakMap<readonly Trace[], Mixing[]>();

/** Of each coordinate, and then of the log density unless that is flat. */
export function mixingByCoordinate(traces: readonly Trace[]): Mixing[] {
  const [{ draws, logDensity }] = traces;
  const flat = traces.every((trace) => trace.logDensity.every((value) => Math.abs(value - logDensity[0]) < 1e-9));
  const found =
    mixings.get(traces) ?? range(draws[0].length + (flat ? 0 : 1)).map((k) => mixingOf(coordinateTraces(traces, k)));
  mixings.set(traces, found);
  return found;
}

/** By what factor the draws must grow for this coordinate to converge: at most 1 if it has. R-hat − 1 falls as 1/n. */
export function shortfall({ rhat, essBulk, essTail }: Mixing, ess: number): number {
  if (rhat === null) return 1000;
  const rhatFactor = (rhat - 1) / (RHAT_LIMIT - 1);
  return Math.max(
    ess / Math.max(Math.min(essBulk, essTail), 1),
    rhat < RHAT_LIMIT ? Math.min(1, rhatFactor) : rhatFactor + 1e-9,
  );
}

/** Walkers that move a tenth as often as the others, or stay far below them in density. */
export function stuckWalkers({ draws, logDensity, walkers }: Trace): number[] {
  if (walkers < 2 || draws.length < 10 * walkers) return [];
  const moves = byWalker(draws, walkers).map((path) => path.filter((x, i) => i > 0 && x[0] !== path[i - 1][0]).length);
  const heights = byWalker(logDensity, walkers).map((series) => median(series));
  const [usualMoves, usualHeight] = [median(moves), median(heights)];
  return range(walkers).filter((w) => moves[w] <= 0.1 * usualMoves || heights[w] < usualHeight - 15 - draws[0].length);
}

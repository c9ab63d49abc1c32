// R-hat cannot see a region that every chain misses, so each tail of each quantity is tested. Draws that stop short end
// steeply, or stick where the moves begin to fail, or are denser than the bulk because a neck narrows there. A tail that
// shows no such sign has passed. Into any other, fresh walkers are confined, with at least half of their work in the local
// moves. If the draws are right, these spend a fifth of their time in the outer 2.5% beyond the outer 0.5%. If the draws
// lack a share m, that fifth becomes (0.005 + m) / (0.025 + m).

import { mean, sampleStandardDeviation } from 'simple-statistics';
import { extent, range } from '../../../numerics/lists.js';
import { effectiveSize } from '../../diagnostics/convergence.js';
import type { TailTest } from '../../results.js';
import { type Surface, workOf } from '../../surface.js';
import { ratesOf, type Tuned } from '../kernel/tuning.js';
import { anchorAt, corrected, released } from '../moves/correction.js';
import type { Setting } from '../moves/move.js';
import { MOVES } from '../moves/table.js';
import type { BaseTask } from '../state.js';
import { coordinateTraces, type Trace, type Walker, walkersIn } from '../trace.js';
import type { Slice } from './slice-of-work.js';

const [INNER, OUTER, FAR] = [0.125, 0.025, 0.005];
/** The most mass that may be missing beyond a tail. At 400 effective draws, a 5% tail is uncertain by 1.1%. */
export const TOLERATED = 0.01;
const LIMIT = (FAR + TOLERATED) / (OUTER + TOLERATED);
/** A tail is in doubt if it ends this much more steeply than a normal one, or has under this share of the effective draws that the bulk has. */
const DOUBT = { steepness: 1.35, mixing: 0.4 };
const WALKERS = 10;
/** The least work in a neck, which buys a few local moves for each walker. */
const NECK_WORK = 1200;
/** The walkers have crossed the tail once each has, on average, ranged over this share of its draws. */
const CROSSED = 0.5;

/** One side of coordinate k, or of the log density if k is the number of coordinates. */
export interface Tail {
  k: number;
  sign: 1 | -1;
  /** The two quantiles, times the sign. */
  edge: number;
  far: number;
  /** Whether the density is higher there than in the bulk. Only the local moves can follow a neck. */
  neck: boolean;
  /** Where each walker is, and its depths from its start on. None for a tail that is in no doubt. */
  walkers: Walker[];
  paths: number[][];
}

export interface TailTask extends BaseTask {
  kind: 'tail';
  learner: number;
  tail: Tail;
  /** The draft's at each walker that has begun. */
  errors?: number[];
  /** The walkers are looked at after so many moves each, which then grows. */
  moves: number;
  /** A tail gets this much work: ten times as much if the answer is close, and fifty if it is not yet crossed. */
  usualWork: number;
}

const depthOf = ({ k, sign }: Pick<Tail, 'k' | 'sign'>, { x, logDensity }: Walker) => sign * (x[k] ?? logDensity);

export function tailsOf(traces: readonly Trace[], k: number): Tail[] {
  const series = coordinateTraces(traces, k);
  return ([-1, 1] as const).map((sign) => {
    const depth = (walker: Walker) => depthOf({ k, sign }, walker);
    const sorted = walkersIn(traces).sort((a, b) => depth(b) - depth(a));
    const [middle, inner, edge, far] = [0.5, INNER, OUTER, FAR].map((share) =>
      depth(sorted[Math.ceil(share * sorted.length) - 1]),
    );
    const sizeBeyond = (cut: number) =>
      effectiveSize(series.map((chain) => chain.map((path) => path.map((value) => Number(sign * value >= cut)))));
    const steepness = (0.76 * (edge - inner)) / (far - edge);
    const heightOf = (share: number) =>
      mean(sorted.slice(0, Math.ceil(share * sorted.length)).map(({ logDensity }) => logDensity));
    // The log density of a normal one rises by at most half the number of coordinates.
    const neck = heightOf(OUTER) - heightOf(1) > (k < sorted[0].x.length ? 1e-9 : sorted[0].x.length / 2 + 1);
    const doubted =
      neck ||
      steepness > DOUBT.steepness ||
      Math.min(sizeBeyond(edge), 1.5 * sizeBeyond(far)) < DOUBT.mixing * sizeBeyond(middle);
    const walkers =
      doubted && far > inner
        ? range(WALKERS).map((i) => sorted[Math.floor(((i + 0.5) / WALKERS) * OUTER * sorted.length)])
        : [];
    return { k, sign, edge, far, neck, walkers, paths: walkers.map((walker) => [depth(walker)]) };
  });
}

/** Each walker's share of the time beyond `far`, once it has had time to forget its start. */
const sharesOf = ({ paths, far }: Tail) =>
  paths.map((path) => mean(path.slice(path.length / 2).map((depth) => Number(depth > far))));

function isCrossed({ paths }: Tail): boolean {
  const ranges = paths
    .map(extent)
    .map(([low, high]) => mean(paths.map(([start]) => Number(start >= low && start <= high))));
  return mean(ranges) >= CROSSED;
}

/** `names` has one for the log density at its end. */
export function reportOf(tail: Tail, names: readonly string[]): TailTest {
  const which = { name: names[tail.k], side: tail.sign < 0 ? 'lower' : 'upper' } as const;
  if (!tail.paths.length) return { ...which, missing: null, outcome: 'passed' };
  const share = Math.min(mean(sharesOf(tail)), 0.95);
  const outcome = share > LIMIT ? 'short' : isCrossed(tail) ? 'passed' : 'untested';
  return { ...which, missing: (share * OUTER - FAR) / (1 - share), outcome };
}

function isDecided(tail: Tail, work: number, usualWork: number): boolean {
  const shares = sharesOf(tail);
  // In standard errors. A few walkers can agree by chance, hence the floor.
  const excess = (mean(shares) - LIMIT) / (Math.max(0.25, sampleStandardDeviation(shares)) / Math.sqrt(shares.length));
  const enough = isCrossed(tail) ? (excess < -1.7 ? 1 : 10) * usualWork : 50 * usualWork;
  // Early on, the share in a neck is that of a few lucky jumps.
  return (excess > 3 && work > usualWork) || work > Math.max(enough, tail.neck ? NECK_WORK : 0);
}

/** The setting with no density outside the tail. Its slopes are still there, for the moves that look beyond. */
export function confinedTo(setting: Setting, tail: Tail): Setting {
  const { surface, space } = setting;
  space.confine(tail.k, tail.sign, tail.edge);
  // A draft's log density is not the one that the edge is of.
  if (setting.exact && tail.k === space.size) return { ...setting, along: tail.k };
  const within = (x: readonly number[], logDensity: number) =>
    depthOf(tail, { x: [...x], logDensity }) >= tail.edge ? logDensity : -Infinity;
  const { squares } = surface;
  const confined: Surface = {
    ...surface,
    value: (x) => (tail.k < x.length && within(x, 0) < 0 ? -Infinity : within(x, surface.value(x))),
    squares: squares && {
      ...squares,
      both(x) {
        const { residuals, logDensity } = squares.both(x);
        return { residuals, logDensity: within(x, logDensity) };
      },
    },
  };
  return { ...setting, surface: confined, along: tail.k };
}

export function advanceTail(task: TailTask, slice: Slice): Partial<TailTask> {
  const setting = confinedTo(slice.settingOf(task.learner), task.tail);
  const { kernel, space, random, surface } = setting;
  const local = kernel.tuning.filter(({ name }) => MOVES[name].local);
  // In a neck, or where the usual work has not crossed the tail, what was learnt is of little use. The mixture never is.
  const hard = task.tail.neck || !kernel.emulator || !isCrossed(task.tail);
  const learnt = hard && workOf(surface.evaluations) > task.usualWork && local.length ? 0.1 : 1;
  const shareOf = (one: Tuned) =>
    local.includes(one) ? 1 / local.length : one.name === 'independence' ? 0 : learnt * one.share;
  const rates = ratesOf(kernel.tuning.map((one) => ({ ...one, share: shareOf(one) })));
  const tail = { ...task.tail, walkers: [...task.tail.walkers], paths: task.tail.paths.map((path) => [...path]) };
  const errors = [...(task.errors ?? [])];
  let { moves } = task;
  while (slice.open()) {
    const i = range(tail.paths.length).find((n) => tail.paths[n].length <= moves);
    if (i === undefined) {
      if (isDecided(tail, workOf(surface.evaluations), task.usualWork)) return { tail, errors, moves, done: true };
      moves = Math.ceil(1.3 * moves);
      continue;
    }
    const { name, scale } = kernel.tuning[random.choose(rates)];
    // A tail is narrower than the whole.
    const size = scale * 30 ** -(random.uniform() ** 2);
    const [walker, error] = [tail.walkers[i], errors[i]];
    const from = error === undefined ? anchorAt(setting, walker) : { ...walker, error };
    const to = corrected(setting, from, MOVES[name].apply(setting, space.place(released(from)), size).walker);
    const kept = depthOf(tail, to) >= tail.edge ? to : from;
    [tail.walkers[i], errors[i]] = [{ x: kept.x, logDensity: kept.logDensity }, kept.error];
    tail.paths[i].push(depthOf(tail, tail.walkers[i]));
  }
  return { tail, errors, moves };
}

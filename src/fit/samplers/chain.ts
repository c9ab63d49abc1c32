import { range } from '../../numerics/lists.js';
import type { Geography } from '../atlas/geography.js';
import type { Sounding } from '../emulator/emulator.js';
import { createRandom } from '../random.js';
import type { Evaluations } from '../results.js';
import { surfaceOf, workOf } from '../surface.js';
import type { Target } from '../target.js';
import type { Terrain, Walker } from './moves.js';
import { type Lead, scout } from './scouts.js';
import { emptyTrace, joinTraces, stepsOf, type Trace } from './trace.js';
import { MOVES, ratesOf, steer, type Tally, type Tuned } from './tuning.js';

/** A slice ends at the first step after this much work: about a second of the flare model. */
export const SLICE = 500;

/** Further draws from each ridge: enough for its shape, too few to outweigh the walkers' own paths. */
const ECHOES = 6;

/** One run's part of a round: `steps` stored steps, with `thin` moves of every walker for each. */
export interface RunTask {
  done: boolean;
  evaluations: Evaluations;
  random: number[];
  walkers: Walker[];
  steps: number;
  thin: number;
  trace: Trace;
}

/** Walkers that move independently of each other over an atlas. */
export interface ChainTask extends RunTask {
  kind: 'chain';
  geography: Geography;
  tuning: Tuned[];
  /** Whether scales are steered, which only warm-up may do. */
  adapting: boolean;
  tallies: Tally[];
  /** What its settled moves have found, if an emulator is to learn from that. */
  soundings?: Sounding[];
  /** Where its scouts have still to look. */
  leads?: Lead[];
  /** Further draws from the ridges that walkers settled on. They cost nothing, and teach a young atlas the ridges. */
  echoes?: number[][];
}

/** Makes `count` moves, each chosen at random by the tuning, and adds them to the tallies and the trace's counts. */
export function wander(
  terrain: Terrain,
  from: Walker,
  count: number,
  {
    tuning,
    tallies,
    adapting,
    soundings,
    echoes,
  }: Pick<ChainTask, 'tuning' | 'tallies' | 'adapting' | 'soundings' | 'echoes'>,
  trace: Trace,
): Walker {
  const { surface, random } = terrain;
  const rates = ratesOf(tuning);
  let walker = from;
  for (let i = 0; i < count; i++) {
    const m = random.choose(rates);
    const [{ name }, tally] = [tuning[m], tallies[m]];
    const before = workOf(surface.evaluations);
    const outcome = MOVES[name].apply(terrain, walker, tally.scale);
    if (adapting) tally.scale = steer(name, tally, outcome.acceptance);
    tally.calls++;
    tally.work += workOf(surface.evaluations) - before;
    for (let k = 0; k < walker.x.length && outcome.walker !== walker; k++)
      tally.travel[k] += (outcome.walker.x[k] - walker.x[k]) ** 2;
    trace.moves++;
    trace.accepted += outcome.acceptance;
    if (outcome.divergent) trace.divergent.push(trace.draws.length);
    if (outcome.sounding) soundings?.push(outcome.sounding);
    const { ridge } = outcome;
    if (ridge)
      echoes?.push(
        ...range(ECHOES)
          .map(() => ridge.typical(random))
          .filter((x) => x.every(Number.isFinite)),
      );
    walker = outcome.walker;
  }
  trace.draws.push(walker.x);
  trace.logDensity.push(walker.logDensity);
  return walker;
}

/** Stores steps until the task is done or the slice's work is. `step` returns the walkers and adds them to the trace. */
export function runSlice<T extends RunTask>(
  task: T,
  evaluations: Evaluations,
  step: (walkers: Walker[], trace: Trace) => Walker[],
): T {
  const added = emptyTrace(task.walkers.length);
  const left = task.steps - stepsOf(task.trace);
  let { walkers } = task;
  while (stepsOf(added) < left && workOf(evaluations) < workOf(task.evaluations) + SLICE)
    walkers = step(walkers, added);
  return { ...task, evaluations, walkers, trace: joinTraces(task.trace, added), done: stepsOf(added) >= left };
}

export function advanceChain(target: Target, task: ChainTask): ChainTask {
  const surface = surfaceOf(target, { ...task.evaluations });
  const terrain = { ...task.geography, surface, random: createRandom(task.random) };
  const own = {
    ...task,
    tallies: structuredClone(task.tallies),
    ...(task.soundings && { soundings: [...task.soundings] }),
    ...(task.echoes && { echoes: [...task.echoes] }),
  };
  const next = runSlice(own, surface.evaluations, (walkers, trace) =>
    walkers.map((walker) => wander(terrain, walker, task.thin, own, trace)),
  );
  const { soundings, leads } = scout(terrain, task.leads ?? [], next.soundings?.slice(task.soundings?.length) ?? []);
  next.soundings?.push(...soundings);
  return { ...next, leads, random: terrain.random.state() };
}

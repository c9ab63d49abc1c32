import { dot, total } from '../../../numerics/lists.js';
import { workOf } from '../../surface.js';
import type { Placed } from '../kernel/chart.js';
import type { Example } from '../kernel/examples.js';
import { enter, ratesOf, type Tuned } from '../kernel/tuning.js';
import type { Setting } from '../moves/move.js';
import { MOVES } from '../moves/table.js';
import type { BaseTask } from '../state.js';
import type { Trace, Walker } from '../trace.js';
import type { Slice } from './slice-of-work.js';

/** One walker's part of a round: `steps` stored draws, with moves worth about `spacing` of work before each. */
export interface WalkTask extends BaseTask {
  kind: 'walk';
  learner: number;
  walker: Walker;
  steps: number;
  spacing: number;
  trace: Trace;
  /** In warm-up, its own record of each move, with a size that it steers, and what it has evaluated. */
  warming: { record: Tuned[]; examples: Example[] } | null;
}

/** In standard deviations: of each of v, of w as a whole, and of the log density, as they are for a normal density. */
function jumpsBetween(a: Placed, b: Placed): number[] {
  const inW = a.w.length ? [Math.sqrt(Math.abs(dot(a.w, a.w) + dot(b.w, b.w) - 2 * dot(a.w, b.w)) / a.w.length)] : [];
  const rise = (b.logDensity + b.logVolume - a.logDensity - a.logVolume) / Math.sqrt(a.x.length / 2);
  return [...a.v.map((own, k) => b.v[k] - own), ...inW, rise];
}

/**
 * Makes moves worth about `spacing` of work, each chosen at random, and stores where they end. Their number is fixed
 * beforehand: stopping by the work done would favour the places where moves are dear.
 */
function storedStep(setting: Setting, from: Placed, spacing: number, trace: Trace, record?: Tuned[]): Placed {
  const { surface, kernel, random } = setting;
  const rates = ratesOf(kernel.tuning);
  let walker = from;
  for (let i = Math.max(1, Math.floor(spacing * total(rates) + random.uniform())); i > 0; i--) {
    const [m, before] = [random.choose(rates), workOf(surface.evaluations)];
    const { name, scale } = (record ?? kernel.tuning)[m];
    const outcome = MOVES[name].apply(setting, walker, scale);
    const work = workOf(surface.evaluations) - before;
    const tally = trace.tallies[name] ?? { calls: 0, accepted: 0, work: 0 };
    trace.tallies[name] = {
      calls: tally.calls + 1,
      accepted: tally.accepted + outcome.acceptance,
      work: tally.work + work,
    };
    if (outcome.divergent) trace.divergent.push(trace.draws.length);
    if (record) enter(record[m], work, outcome.acceptance, jumpsBetween(walker, outcome.walker));
    ({ walker } = outcome);
  }
  trace.draws.push(walker.x);
  trace.logDensity.push(walker.logDensity);
  return walker;
}

export function advanceWalk(task: WalkTask, slice: Slice): Partial<WalkTask> {
  const { draws, logDensity, divergent, tallies } = task.trace;
  const trace = {
    walkers: 1,
    draws: [...draws],
    logDensity: [...logDensity],
    divergent: [...divergent],
    tallies: { ...tallies },
  };
  const warming = task.warming && {
    record: task.warming.record.map((one) => ({ ...one })),
    examples: [...task.warming.examples],
  };
  const setting = { ...slice.settingOf(task.learner), examples: warming?.examples };
  let walker = setting.space.place(task.walker);
  while (trace.draws.length < task.steps && slice.open())
    walker = storedStep(setting, walker, task.spacing, trace, warming?.record);
  return {
    walker: { x: walker.x, logDensity: walker.logDensity },
    trace,
    warming,
    done: trace.draws.length === task.steps,
  };
}

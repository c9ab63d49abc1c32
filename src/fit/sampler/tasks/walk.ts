import { total } from '../../../numerics/lists.js';
import { workOf } from '../../surface.js';
import type { Placed } from '../kernel/chart.js';
import type { Example } from '../kernel/examples.js';
import { enter, ratesOf, type Tuned } from '../kernel/tuning.js';
import { type Anchor, anchorAt, corrected, released } from '../moves/correction.js';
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
  /** Once it has begun, where the model itself last accepted it. `walker` is then as the moves see it. */
  anchor?: Anchor;
  steps: number;
  spacing: number;
  trace: Trace;
  /** In warm-up, its own record of each move, with a size that it steers, and what it has evaluated. */
  warming: { record: Tuned[]; examples: Example[]; strictness: number } | null;
}

/** In standard deviations: of each of v, and of the log density, as they are for a normal density. */
function jumpsBetween(a: Placed, b: Placed): number[] {
  const rise = (b.logDensity + b.logVolume - a.logDensity - a.logVolume) / Math.sqrt(a.x.length / 2);
  return [...a.v.map((own, k) => b.v[k] - own), rise];
}

/**
 * Makes moves worth about `spacing` of work, each chosen at random. Their number is fixed beforehand:
 * stopping by the work done would favour the places where moves are dear.
 */
function moved(setting: Setting, from: Placed, spacing: number, trace: Trace, record?: Tuned[]): Placed {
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
    ...task.warming,
    record: task.warming.record.map((one) => ({ ...one })),
    examples: [...task.warming.examples],
  };
  const setting = { ...slice.settingOf(task.learner), examples: warming?.examples, strictness: warming?.strictness };
  let anchor = task.anchor ?? anchorAt(setting, task.walker);
  let walker = task.anchor ? task.walker : released(anchor);
  while (trace.draws.length < task.steps && slice.open()) {
    const { x, logDensity } = moved(setting, setting.space.place(walker), task.spacing, trace, warming?.record);
    walker = { x, logDensity };
    // Warm-up's draws only teach, so the model is asked once, at their end.
    if (!warming || trace.draws.length === task.steps - 1) {
      anchor = corrected(setting, anchor, walker);
      walker = released(anchor);
    }
    trace.draws.push(walker.x);
    trace.logDensity.push((warming ? walker : anchor).logDensity);
  }
  return { walker, anchor, trace, warming, done: trace.draws.length === task.steps };
}

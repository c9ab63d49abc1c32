import type { Accuracy } from '../../../model/source.js';
import { draftOf, withHeldSteps } from '../../draft.js';
import { createPosterior, isPortable } from '../../posterior.js';
import { createRandom, type Random } from '../../random.js';
import { type Surface, surfaceOf, workOf } from '../../surface.js';
import { isPosterior, type Target } from '../../target.js';
import { Space } from '../kernel/chart.js';
import type { Setting } from '../moves/move.js';
import type { BaseTask, Shared } from '../state.js';

/** What a task has to work with until it is next stored. */
export interface Slice {
  target: Target;
  random: Random;
  /** Whether there is work left in the slice. Work, not the clock, so that no result depends on the machine. */
  open(): boolean;
  surfaceAt(accuracy?: Accuracy, beta?: number): Surface;
  /** The surface that the moves are made on. */
  moving: Surface;
  settingOf(learner: number): Setting;
}

/** About a second of a flare's model. */
const SLICE = 150;

const twins = new WeakMap<Target, Partial<Record<Accuracy, Target>>>();

export function twinOf(target: Target, accuracy?: Accuracy): Target {
  if (!accuracy || !isPortable(target)) return target;
  const known = twins.get(target) ?? {};
  twins.set(target, known);
  known[accuracy] ??= createPosterior(target.problem, { accuracy });
  return known[accuracy];
}

/** Guided trajectories stay exact under any force, and take steps three times as long under one with no ripple. */
function movedOn(target: Target, { accuracy, drafted, learners }: Shared): Target {
  if (!isPortable(target)) return target;
  // Once the accuracy has been raised, the project's own is the draft.
  const model = !drafted ? twinOf(target, accuracy) : accuracy ? target : draftOf(target);
  return isPosterior(model) && learners[0]?.kernel?.guide ? withHeldSteps(model) : model;
}

/** The task with what `work` changed in it, and with its generator and its count of evaluations brought up to date. */
export function inSlice<T extends BaseTask>(
  target: Target,
  shared: Shared,
  task: T,
  work: (slice: Slice) => Partial<T>,
): T {
  const [evaluations, random] = [{ ...task.evaluations }, createRandom(task.random)];
  const surfaceAt = (accuracy = shared.accuracy, beta = 1) => surfaceOf(twinOf(target, accuracy), evaluations, beta);
  const moved = movedOn(target, shared);
  const changes = work({
    target,
    random,
    open: () => workOf(evaluations) < workOf(task.evaluations) + SLICE,
    surfaceAt,
    moving: surfaceOf(moved, evaluations),
    settingOf(learner) {
      const { kernel, beta } = shared.learners[learner];
      if (!kernel) throw new Error('Nothing has been learnt yet.');
      const [surface, space] = [surfaceOf(moved, evaluations, beta), new Space(target, kernel.chart, kernel.guide)];
      return { surface, exact: shared.drafted ? surfaceAt() : undefined, kernel, space, random };
    },
  });
  return { ...task, ...changes, evaluations, random: random.state() };
}

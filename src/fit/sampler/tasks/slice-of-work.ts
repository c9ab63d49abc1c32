import type { Accuracy } from '../../../model/source.js';
import { createPosterior, isPortable } from '../../posterior.js';
import { createRandom, type Random } from '../../random.js';
import { type Surface, surfaceOf, workOf } from '../../surface.js';
import type { Target } from '../../target.js';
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

/** The task with what `work` changed in it, and with its generator and its count of evaluations brought up to date. */
export function inSlice<T extends BaseTask>(
  target: Target,
  shared: Shared,
  task: T,
  work: (slice: Slice) => Partial<T>,
): T {
  const [evaluations, random] = [{ ...task.evaluations }, createRandom(task.random)];
  const surfaceAt = (accuracy = shared.accuracy, beta = 1) => surfaceOf(twinOf(target, accuracy), evaluations, beta);
  const changes = work({
    target,
    random,
    open: () => workOf(evaluations) < workOf(task.evaluations) + SLICE,
    surfaceAt,
    settingOf(learner) {
      const { kernel, beta } = shared.learners[learner];
      if (!kernel) throw new Error('Nothing has been learnt yet.');
      return {
        surface: surfaceAt(undefined, beta),
        kernel,
        space: new Space(target, kernel.chart, kernel.guide),
        random,
      };
    },
  });
  return { ...task, ...changes, evaluations, random: random.state() };
}

import { sampleStandardDeviation } from 'simple-statistics';
import { createPosterior, isPortable } from '../posterior.js';
import { surfaceOf } from '../surface.js';
import type { Target } from '../target.js';
import type { Walker } from './moves/move.js';
import type { BaseTask } from './task.js';

/** Evaluates some draws again at `high` accuracy. */
export interface AccuracyTask extends BaseTask {
  kind: 'accuracy';
  draws: Walker[];
  /** The standard deviation of the change in ln L. A constant change would not move the posterior. */
  scatter: number | null;
}

export function advanceAccuracy(target: Target, task: AccuracyTask): AccuracyTask {
  if (!isPortable(target)) return { ...task, done: true };
  const surface = surfaceOf(createPosterior(target.problem, { accuracy: 'high' }), { ...task.evaluations });
  const scatter = sampleStandardDeviation(task.draws.map(({ x, logDensity }) => surface.value(x) - logDensity));
  return {
    ...task,
    done: true,
    evaluations: surface.evaluations,
    scatter: Number.isFinite(scatter) ? scatter : Number.MAX_VALUE,
  };
}

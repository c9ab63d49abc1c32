import {
  advanceTask,
  finishRound,
  fitResult,
  type Job,
  jobProgress,
  sampleResult,
  startFit,
  startSampling,
  type Task,
} from '../../fit/job.js';
import { createPosterior } from '../../fit/posterior.js';
import type { Problem } from '../../fit/problem.js';
import { upgradeJob } from '../../fit/upgrade.js';
import type { Outcome, RunSettings } from './run.js';

export interface Resumable {
  done: boolean;
}

/** A run's whole state, as plain data. The tasks of a round are independent; none are left once it has finished. */
export interface Rounds<T extends Resumable = Resumable> {
  round: number;
  tasks: T[];
}

export interface Progress {
  stage: string;
  /** Of the whole run, or null while that cannot be told. */
  fraction: number | null;
}

/**
 * The pure steps of a fit, a posterior or a calibration. As none reads a clock or keeps state of its own, it cannot
 * matter which thread or host takes a step, or whether a step is lost and taken again.
 */
export interface Engine<J extends Rounds = Rounds, T extends Resumable = Resumable> {
  start(): J;
  /** A stored job in today's form. If its tasks cannot go on, it has new ones, and a new round. */
  upgrade(job: J): J;
  /** About a second of work on one task. */
  advance(task: T): T;
  /** Joins a round whose tasks are all done, and plans the next. */
  merge(job: J): J;
  progress(job: J): Progress;
  outcome(job: J): Outcome;
}

export function inferenceEngine(problem: Problem, { kind, ...options }: RunSettings): Engine<Job, Task> {
  const posterior = createPosterior(problem);
  return {
    start: () => (kind === 'fit' ? startFit(posterior, options) : startSampling(posterior, options)),
    upgrade: (job) => upgradeJob(posterior, job),
    advance: (task) => advanceTask(posterior, task),
    merge: (job) => finishRound(posterior, job),
    progress: jobProgress,
    outcome: (job) =>
      kind === 'fit'
        ? { kind, result: fitResult(posterior, job) }
        : { kind: 'sample', result: sampleResult(posterior, job) },
  };
}

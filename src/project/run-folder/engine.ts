import {
  advanceTask,
  finishRound,
  fitResult,
  type Job,
  jobProgress,
  sampleResult,
  sharedOf,
  startFit,
  startSampling,
  type Task,
} from '../../fit/job.js';
import { createPosterior } from '../../fit/posterior.js';
import { matchesProbe, type ProbePoint, takeProbe } from '../../fit/probe.js';
import type { Problem } from '../../fit/problem.js';
import { restartJob } from '../../fit/restart.js';
import type { Shared } from '../../fit/sampler/state.js';
import type { Resumable, Rounds } from '../../fit/scheduler.js';
import type { Outcome, RunSettings } from './run.js';

export interface Progress {
  stage: string;
  /** Of the whole run, or null while that cannot be told. */
  fraction: number | null;
}

/**
 * The pure steps of a fit, a posterior or a calibration. As no result depends on a clock or on state of their
 * own, it cannot matter which thread or host takes a step, or whether a step is lost and taken again.
 */
export interface Engine<J extends Rounds = Rounds, T extends Resumable = Resumable> {
  start(): J;
  /** The model's fingerprint, to store with this job, and whether a stored one is still the model's. */
  probe(job: J): ProbePoint[];
  matches(probe: ProbePoint[]): boolean;
  /** A job that another model began, in a new round and with only what is safe to keep. */
  restart(job: J): J;
  /** What the tasks of the job's round all read, and about a second of work on one of them. */
  shared(job: J): Shared;
  advance(task: T, shared: Shared): T;
  /** Joins a round whose tasks are all done, and plans the next. */
  merge(job: J): J;
  progress(job: J): Progress;
  outcome(job: J): Outcome;
}

export function inferenceEngine(problem: Problem, { kind, ...options }: RunSettings): Engine<Job, Task> {
  const posterior = createPosterior(problem);
  return {
    start: () => (kind === 'fit' ? startFit(posterior, options) : startSampling(posterior, options)),
    probe: (job) => takeProbe(posterior, job.search?.modes.at(0)?.x),
    matches: (probe) => matchesProbe(posterior, probe),
    restart: restartJob,
    shared: sharedOf,
    advance: (task, shared) => advanceTask(posterior, task, shared),
    merge: (job) => finishRound(posterior, job),
    progress: jobProgress,
    outcome: (job) =>
      kind === 'fit'
        ? { kind, result: fitResult(posterior, job) }
        : { kind: 'sample', result: sampleResult(posterior, job) },
  };
}

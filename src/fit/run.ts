import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../numerics/input-error.js';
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
} from './job.js';
import { checkCount, type FitOptions, type SampleOptions, unknownOptions } from './options.js';
import { createPool, type Pool } from './pool.js';
import { isPortable } from './posterior.js';
import type { Evaluations, FitResult, SampleResult } from './results.js';
import type { Shared } from './sampler/state.js';
import { runRounds } from './scheduler.js';
import { workOf } from './surface.js';
import type { Posterior, Target } from './target.js';
import { GRACE_SECONDS } from './time-limit.js';

/** How far a fit or a posterior has got. */
export interface Progress {
  stage: string;
  /** Both are null until the work still needed can be estimated. */
  fraction: number | null;
  secondsLeft: number | null;
  evaluations: Evaluations;
}

/** None of these changes what is drawn, only how soon and how much of it. */
export interface RunOptions {
  /** Threads. Default: one for each core. 1 is the calling thread, where a target of your own always runs. */
  workers?: number;
  /** Stop after about this long, with what there is. */
  seconds?: number;
  /** Stop when this is aborted, with what there is. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Through the package's root, so that the sources find the built worker too. */
const WORKER = new URL('../../dist/fit/worker.js', import.meta.url);

function executorFor(target: Target, workers: number): Pool<Task, Task, Shared> {
  if (workers > 1) return createPool(WORKER, isPortable(target) && target.problem, workers);
  return {
    // Yielding first lets signals and timers through.
    run: (task, shared = { learners: [] }) => setImmediate().then(() => advanceTask(target, task, shared)),
    close: async () => {},
  };
}

/** Runs a job until it has finished or is stopped. `onCheckpoint` is awaited after every slice and every round. */
export async function runJob(
  target: Target,
  from: Job,
  options: RunOptions & { onCheckpoint?: (job: Job) => unknown } = {},
): Promise<Job> {
  const { seconds = Infinity, signal, onProgress, onCheckpoint } = options;
  if (!(seconds >= 0)) throw new InputError(`The time budget is ${seconds} seconds.`, 'Give a positive number.');
  const asked = checkCount('workers', options.workers ?? availableParallelism(), 1, 1024);
  const workers = isPortable(target) ? asked : 1;
  const [began, workBefore] = [performance.now(), workOf(jobProgress(from).evaluations)];
  const executor = executorFor(target, workers);
  try {
    const { job } = await runRounds<Job, Task>(from, {
      workers,
      advancer(round) {
        const shared = sharedOf(round);
        return (task) => executor.run(task, shared);
      },
      merge: (round) => finishRound(target, round),
      restAfter: seconds,
      dropAfter: seconds + GRACE_SECONDS,
      signal,
      onStep(now) {
        if (onProgress) {
          const { stage, fraction, evaluations } = jobProgress(now);
          const [work, elapsed] = [workOf(evaluations), (performance.now() - began) / 1000];
          const secondsLeft =
            fraction && work > workBefore ? ((elapsed * work) / (work - workBefore)) * (1 / fraction - 1) : null;
          onProgress({ stage, fraction, secondsLeft, evaluations });
        }
        return onCheckpoint?.(now);
      },
    });
    return job;
  } finally {
    await executor.close();
  }
}

/** The best fit, by Levenberg-Marquardt from many starts. */
export async function minimize(posterior: Posterior, options: FitOptions & RunOptions = {}): Promise<FitResult> {
  const result = fitResult(posterior, await runJob(posterior, startFit(posterior, options), options));
  return { ...result, warnings: [...unknownOptions('minimize', options), ...result.warnings] };
}

/** Draws from a posterior, or any density, until the draws have converged or the budget is spent. */
export async function sample(target: Target, options: SampleOptions & RunOptions = {}): Promise<SampleResult> {
  const began = performance.now();
  const result = sampleResult(target, await runJob(target, startSampling(target, options), options));
  const advice = timeAdvice(result, (performance.now() - began) / 1000);
  const warnings = [...unknownOptions('sample', options), ...result.warnings];
  return { ...result, warnings, verdict: `${result.verdict} ${advice}`.trim() };
}

/** How much longer an unconverged run needs, given how long it has taken. Empty if it converged, or nobody can tell. */
export function timeAdvice(
  { converged, remaining }: Pick<SampleResult, 'converged' | 'remaining'>,
  secondsSpent: number,
): string {
  if (converged || !remaining) return '';
  const seconds = remaining * secondsSpent;
  const [size, unit] = seconds < 120 ? [1, 'seconds'] : seconds < 7200 ? [60, 'minutes'] : [3600, 'hours'];
  return `At this rate it needs about ${Number(Math.max(2, Math.ceil(seconds / size)).toPrecision(2))} more ${unit}.`;
}

import { total } from '../numerics/lists.js';
import { summariseSampling } from './diagnostics/summary.js';
import { bestSoFar } from './minimizer/best-so-far.js';
import { advanceDescent, type DescentTask } from './minimizer/descent-task.js';
import {
  contenders,
  mergeSearch,
  planSearch,
  RUGGED_STARTS,
  type Search,
  searchWarnings,
  startSearch,
} from './minimizer/search.js';
import { summariseFit } from './minimizer/summary.js';
import { type FitOptions, fitSettings, type SampleOptions, samplingSettings } from './options.js';
import type { Evaluations, FitResult, SampleResult } from './results.js';
import { advanceSampling, mergeSampling, planSampling, startAtModes } from './sampler/sampler.js';
import type { SamplingTask } from './sampler/stages/round.js';
import { blankSampling, type Sampling, type SamplingSettings, type Shared } from './sampler/state.js';
import { addEvaluations, addFailures, noEvaluations, workOf } from './surface.js';
import { coordinatesOf, isPosterior, type Posterior, type Target } from './target.js';

export type Task = DescentTask | SamplingTask;

/**
 * A fit or a posterior in the making: a fixed sequence of rounds of independent tasks. It is plain JSON, generators
 * included, and every step on it is pure. So it can be stored at any moment, and its tasks run in any order, in any
 * thread or process, without changing the result.
 */
export interface Job {
  kind: 'fit' | 'sample';
  round: number;
  /** The current round. Empty once the job has finished. */
  tasks: Task[];
  /** Of the rounds before this one. */
  evaluations: Evaluations;
  /** Null for a target that is not a posterior. */
  search: Search | null;
  settings: SamplingSettings | null;
  sampling: Sampling | null;
}

/** A start costs about 600 evaluations, and the search should take no more than a sixth of what is allowed. */
const EVALUATIONS_PER_START = 4000;
/** The time left is told only while the whole is expected to take this many times the work so far. */
const FORESEEN = 1.5;
/** Each costs a Jacobian before it can be weighed. */
const MOST_MODES = 8;

/** Does some work, and adds to the evaluations that it returns those at which a posterior's model failed. */
function countingFailures<T extends { evaluations: Evaluations }>(target: Target, work: () => T): T {
  if (!isPosterior(target)) return work();
  const { failures } = target.likelihood;
  const before = failures.count;
  const done = work();
  const evaluations = { ...done.evaluations };
  addFailures(evaluations, failures.count - before, failures.cause);
  return { ...done, evaluations };
}

/** The job with the tasks of its next round. */
export function planned(target: Target, job: Job): Job {
  const searching = job.search ? planSearch(job.search, job.evaluations.failures) : [];
  if (searching.length || !job.settings) return { ...job, tasks: searching };
  const evaluations = { ...job.evaluations };
  let sampling = job.sampling ?? blankSampling(job.settings);
  // A posterior's search is the minimizer's.
  if (job.search && sampling.stage === 'searching') {
    const modes = contenders(job.search).map(({ x }) => x);
    sampling = startAtModes(target, evaluations, sampling, modes.slice(0, MOST_MODES));
  }
  return { ...job, evaluations, sampling, tasks: planSampling(target, evaluations, sampling) };
}

const blank = () => ({ round: 0, tasks: [], evaluations: noEvaluations(), sampling: null });

export function startFit(posterior: Posterior, options: FitOptions = {}): Job {
  coordinatesOf(posterior);
  const { seed, starts } = fitSettings(options);
  return planned(posterior, { ...blank(), kind: 'fit', search: startSearch(posterior, seed, starts), settings: null });
}

export function startSampling(target: Target, options: SampleOptions = {}): Job {
  const settings = samplingSettings(target, options);
  const affordable = Math.ceil(settings.maxEvaluations / EVALUATIONS_PER_START);
  const starts = fitSettings(options).starts ?? (affordable < 32 ? Math.min(affordable, 16) : undefined);
  const ruggedLimit = starts ?? Math.min(affordable, RUGGED_STARTS);
  return planned(target, {
    ...blank(),
    kind: 'sample',
    search: isPosterior(target) ? { ...startSearch(target, settings.seed, starts), ruggedLimit } : null,
    settings,
  });
}

/** What the tasks of the current round all read. */
export const sharedOf = ({ sampling }: Job): Shared => ({
  accuracy: sampling?.accuracy,
  drafted: sampling?.drafted,
  learners: sampling?.learners.map(({ kernel, beta }) => ({ kernel, beta })) ?? [],
});

/** One slice of a task, about a second's work on the flare model. Repeat it until the task is `done`. */
export function advanceTask(target: Target, task: Task, shared: Shared): Task {
  if (task.done) return task;
  return countingFailures(target, () => {
    if (task.kind !== 'descent') return advanceSampling(target, shared, task);
    if (!isPosterior(target)) throw new Error('Only a posterior can be minimized.');
    return advanceDescent(target, task);
  });
}

export const evaluationsOf = (job: Job) =>
  addEvaluations([job.evaluations, ...job.tasks.map(({ evaluations }) => evaluations)]);

export const descentsOf = ({ tasks }: Job): DescentTask[] => tasks.filter((task) => task.kind === 'descent');

/** Merges a round whose tasks are all done, and plans the next. */
export function finishRound(target: Target, job: Job): Job {
  if (job.tasks.length === 0) return job;
  if (!job.tasks.every(({ done }) => done)) throw new Error('The round still has tasks to run.');
  const next = { ...job, round: job.round + 1, evaluations: evaluationsOf(job) };
  const descents = descentsOf(job);
  if (job.search && descents.length > 0) {
    next.search = mergeSearch(job.search, descents);
  } else if (job.sampling) {
    next.sampling = mergeSampling(
      target,
      next.evaluations,
      job.sampling,
      job.tasks.filter((task) => task.kind !== 'descent'),
    );
  }
  return countingFailures(target, () => planned(target, next));
}

/** The search with the descents that have ended in the current round, for a job that was stopped in it. */
function searchSoFar(job: Job): Search | null {
  const { search } = job;
  const ended = descentsOf(job).filter(({ done, goal }) => done && goal === 'search');
  return search && ended.length ? mergeSearch(search, ended) : search;
}

const warned = <R extends { warnings: string[] }>(result: R, search: Search | null): R =>
  search ? { ...result, warnings: [...result.warnings, ...searchWarnings(search)] } : result;

export function fitResult(posterior: Posterior, job: Job): FitResult {
  const search = searchSoFar(job);
  if (!search) throw new Error('This job has no fit.');
  return warned(summariseFit(posterior, search, descentsOf(job), evaluationsOf(job)), search);
}

/** The posterior as of the last merged round. */
export function sampleResult(target: Target, job: Job): SampleResult {
  if (!job.settings) throw new Error('This job is a fit, and has no draws.');
  const search = searchSoFar(job);
  const minimum =
    search && isPosterior(target) ? (search.minima?.[0].x ?? bestSoFar(target, search, descentsOf(job))) : undefined;
  return warned(summariseSampling(target, job.settings, job.sampling, minimum, evaluationsOf(job)), search);
}

/** `fraction` is of the whole job, by the latest estimate of what is left, and null until there is one. */
export function jobProgress(job: Job): { stage: string; fraction: number | null; evaluations: Evaluations } {
  const { tasks, sampling, search } = job;
  const evaluations = evaluationsOf(job);
  if (tasks.length === 0) return { stage: 'finished', fraction: 1, evaluations };
  if (sampling) {
    // Only kept draws grow at a rate that can be told, and only once they have been looked at. The checks add about a
    // third, but may add far more, so near the end nothing is said.
    const { stage, needed, traceWork } = sampling;
    const expected = workOf(job.evaluations) + (needed ?? 0) + (traceWork + (needed ?? 0)) / 3;
    const told = stage === 'sampling' && traceWork > 0 && needed !== null && FORESEEN * workOf(evaluations) < expected;
    const shown = ['scanning', 'surveying', 'learning'].includes(stage) ? 'warm-up' : stage;
    return { stage: shown, fraction: told ? workOf(evaluations) / expected : null, evaluations };
  }
  const ended = total(tasks.map(({ done }) => Number(done)));
  const started = search?.started ?? 0;
  const polishing = tasks.some((task) => task.kind === 'descent' && task.goal === 'polish');
  const fraction = (started + ended) / (started + tasks.length + (polishing ? 0 : 2));
  return { stage: polishing ? 'polishing' : 'searching', fraction: job.kind === 'fit' ? fraction : null, evaluations };
}

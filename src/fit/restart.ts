// A job that another model began. No cost, density or draw of it can be trusted, but its positions are good starts.

import { descentsOf, evaluationsOf, type Job } from './job.js';
import { type DescentTask, renewedTask, searchTask } from './minimizer/descent-task.js';
import type { Search } from './minimizer/search.js';
import { seedState } from './random.js';
import { discarding } from './sampler/stages/round.js';
import { blankSampling, type Sampling } from './sampler/state.js';
import { workOf } from './surface.js';

/** The search with a first round that descends again from each mode, and from wherever each start had got to. */
function searchAgain(search: Search, descents: DescentTask[]): { search: Search; tasks: DescentTask[] } {
  const underWay = descents
    .filter(({ goal }) => goal === 'search')
    .map(({ progress, starts }) =>
      'x' in progress
        ? renewedTask({ x: progress.x, starts })
        : searchTask(progress.index, seedState(search.seed, 0, progress.index)),
    );
  // Merging counts a start for each task, and those of the modes have been counted already.
  const started = search.started - search.modes.length;
  return {
    search: { ...search, started, modes: [], minima: null },
    tasks: [...search.modes.map(renewedTask), ...underWay],
  };
}

/** The old draws stay to be looked at, as discarded ones do, until there are new ones. */
function sampleAgain({ settings, round, traces, traceWork, discarded }: Sampling, maxEvaluations: number): Sampling {
  return {
    ...blankSampling({ ...settings, maxEvaluations }),
    // It names the random streams, which are then new too.
    round: round + 1,
    traces,
    discarded: discarding(discarded, traceWork ? traces : [], 'earlier version'),
  };
}

/** The job in a new round, so that no task of the old one is read, and with its whole allowance of work again. */
export function restartJob(job: Job): Job {
  if (!job.search) throw new Error("Only a posterior's job is ever stored.");
  const evaluations = evaluationsOf(job);
  const allowed = (job.settings?.maxEvaluations ?? 0) + workOf(evaluations);
  return {
    ...job,
    ...searchAgain(job.search, descentsOf(job)),
    round: job.round + 1,
    evaluations,
    sampling: job.sampling && sampleAgain(job.sampling, allowed),
  };
}

// Jobs that flarefit 0.1 stored. Its minimizer's state is today's. Its samplers are gone, so their runs warm up again.

import { type Job, planned } from './job.js';
import { blankSampling } from './samplers/begin.js';
import { discarding } from './samplers/merge.js';
import type { Trace } from './samplers/trace.js';
import { workOf } from './surface.js';
import type { Target } from './target.js';

interface JobVersion1 extends Omit<Job, 'version' | 'sampling'> {
  version: 1;
  sampling: { traces: (Omit<Trace, 'tallies'> & { moves: number; accepted: number })[] } | null;
}

export function upgradeJob(target: Target, job: Job | JobVersion1): Job {
  if (job.version === 2) return job;
  if (!job.sampling || !job.settings) return { ...job, version: 2, sampling: null };
  // The old draws stay to be looked at until there are new ones.
  const traces = job.sampling.traces.map(({ moves, accepted, ...trace }) => ({
    ...trace,
    tallies: { 'moves of flarefit 0.1': { calls: moves, accepted, work: moves } },
  }));
  const sampling = { ...blankSampling(job.settings), traces, discarded: discarding([], traces, 'earlier version') };
  // In a new round, so that the files of the old one's tasks are not read. The new runs get the whole allowance.
  const spent = workOf(job.evaluations);
  sampling.settings = { ...job.settings, maxEvaluations: job.settings.maxEvaluations + spent };
  return planned(target, { ...job, version: 2, round: job.round + 1, sampling });
}

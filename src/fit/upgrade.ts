// Jobs of earlier versions. Their minimizer's state is today's. Their samplers are gone, so their runs warm up again.

import { type Job, planned } from './job.js';
import { blankSampling } from './samplers/begin.js';
import { discarding } from './samplers/merge.js';
import type { Trace } from './samplers/trace.js';
import { workOf } from './surface.js';
import type { Target } from './target.js';

/** Version 1 counted all moves together. */
type EarlierTrace = Trace | (Omit<Trace, 'tallies'> & { moves: number; accepted: number });

interface EarlierJob extends Omit<Job, 'version' | 'sampling'> {
  version: 1 | 2;
  sampling: { traces: EarlierTrace[] } | null;
}

function upgradeTrace(trace: EarlierTrace): Trace {
  if ('tallies' in trace) return trace;
  const { moves, accepted, ...rest } = trace;
  return { ...rest, tallies: { 'moves of flarefit 0.1': { calls: moves, accepted, work: moves } } };
}

export function upgradeJob(target: Target, job: Job | EarlierJob): Job {
  if (job.version === 3) return job;
  if (!job.sampling || !job.settings) return { ...job, version: 3, sampling: null };
  // The old draws stay to be looked at until there are new ones.
  const traces = job.sampling.traces.map(upgradeTrace);
  const sampling = { ...blankSampling(job.settings), traces, discarded: discarding([], traces, 'earlier version') };
  // In a new round, so that the files of the old one's tasks are not read. The new runs get the whole allowance.
  const spent = workOf(job.evaluations);
  sampling.settings = { ...job.settings, maxEvaluations: job.settings.maxEvaluations + spent };
  return planned(target, { ...job, version: 3, round: job.round + 1, sampling });
}

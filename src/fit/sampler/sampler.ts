// The sampler, as rounds of independent tasks: search, warm up, draw, check.
import type { Evaluations } from '../results.js';
import type { Target } from '../target.js';
import { checking } from './stages/check.js';
import { drawing } from './stages/draw.js';
import { roundOf, type SamplingTask, type Step } from './stages/round.js';
import { scanning, searching, withModes } from './stages/search.js';
import { surveying } from './stages/survey.js';
import { learning, warmingUp } from './stages/warm-up.js';
import type { Sampling, Shared, Stage } from './state.js';
import { advanceAscent } from './tasks/ascent.js';
import { advanceEvidence } from './tasks/evidence.js';
import { advanceLearning } from './tasks/learn.js';
import { advanceProbe } from './tasks/probe.js';
import { advanceScan } from './tasks/scan.js';
import { inSlice, type Slice } from './tasks/slice-of-work.js';
import { advanceTail } from './tasks/tails.js';
import { advanceWalk } from './tasks/walk.js';

const STEPS: Record<Stage, Step> = {
  searching,
  scanning,
  surveying,
  learning,
  'warm-up': warmingUp,
  sampling: drawing,
  checking,
  finished: { plan: () => [], merge: (sampling) => sampling },
};

/** Skips the sampler's own search, where the minimizer has found the modes. */
export const startAtModes = (
  target: Target,
  evaluations: Evaluations,
  sampling: Sampling,
  modes: number[][],
): Sampling => withModes(sampling, modes, roundOf(target, evaluations, sampling, 0));

/** The next round's tasks, or none at the end. */
export const planSampling = (target: Target, evaluations: Evaluations, sampling: Sampling): SamplingTask[] =>
  STEPS[sampling.stage].plan(sampling, roundOf(target, evaluations, sampling, 0));

export function mergeSampling(
  target: Target,
  evaluations: Evaluations,
  sampling: Sampling,
  tasks: readonly SamplingTask[],
): Sampling {
  const next = STEPS[sampling.stage].merge(sampling, tasks, roundOf(target, evaluations, sampling, 1));
  return { ...next, round: sampling.round + 1 };
}

function advance(task: SamplingTask, slice: Slice): Partial<SamplingTask> {
  switch (task.kind) {
    case 'ascent':
      return advanceAscent(task, slice);
    case 'scan':
      return advanceScan(task, slice);
    case 'probe':
      return advanceProbe(task, slice);
    case 'learn':
      return advanceLearning(task, slice);
    case 'walk':
      return advanceWalk(task, slice);
    case 'tail':
      return advanceTail(task, slice);
    case 'evidence':
      return advanceEvidence(task, slice);
  }
}

export const advanceSampling = (target: Target, shared: Shared, task: SamplingTask): SamplingTask =>
  inSlice(target, shared, task, (slice) => advance(task, slice));

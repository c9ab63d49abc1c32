// Everything that is known of the earlier versions of a run folder's files. Each is brought up to date as it is read.

import { join } from 'node:path';
import { checkModel, completeChecks } from '../../fit/diagnostics/model-checks.js';
import { rangeWarnings } from '../../fit/diagnostics/range-warnings.js';
import type { Job } from '../../fit/job.js';
import type { FittedDataset } from '../../fit/problem.js';
import type { SamplerName } from '../../fit/results.js';
import { blankSampling } from '../../fit/sampler/state.js';
import type { Trace } from '../../fit/sampler/trace.js';
import { bestOf } from '../../fit/standing.js';
import { workOf } from '../../fit/surface.js';
import { upgradeSource } from '../../model/run/upgrade.js';
import type { Project } from '../project.js';
import type { Manifest, Outcome } from './run.js';
import { readStored, type Upgrades } from './stored.js';

export const PROJECT_UPGRADES: Upgrades = {
  1(stored: Project): Project {
    const { source, rename } = upgradeSource(stored);
    return { ...source, free: source.free.map((one) => ({ ...one, name: rename(one.name) })) };
  },
};

/**
 * Results before version 3 were found with censored limits, a systematic that followed the data, and linear flicker. Their residuals,
 * figures and pointwise terms are worked out when asked for, so their datasets keep those terms. An unfinished run does
 * not: its probe tells that ln L has changed, and it goes on from its best points.
 */
export function withTermsOfResult(project: Project, folder: string): Project {
  const differs = ({ name, rows, flicker }: FittedDataset) =>
    flicker !== undefined ||
    Object.hasOwn(project.parameters, `${name}.systematic`) ||
    rows.some(({ upperLimit }) => upperLimit);
  if (!project.datasets.some(differs)) return project;
  const marked = { 2: () => ({ earlier: true }) };
  if (!readStored<{ earlier?: true }>(join(folder, 'result.json'), 'result', REWRITE_RESULT, marked)?.earlier)
    return project;
  return { ...project, datasets: project.datasets.map((set) => (differs(set) ? { ...set, earlierTerms: true } : set)) };
}

export const REWRITE_RESULT = 'Delete it and run the same command, which writes it again.';

/** `nuts` was a name for `auto`. */
const renamed = <T extends { sampler?: SamplerName | 'nuts' }>(holder: T): T =>
  holder.sampler === 'nuts' ? { ...holder, sampler: 'auto' } : holder;

export const RUN_UPGRADES: Upgrades = {
  1: (manifest: Manifest): Manifest => ({ ...manifest, settings: renamed(manifest.settings) }),
};

/** A calibration's job has none of these. */
type StoredJob = Partial<Pick<Job, 'settings' | 'sampling'>> & Pick<Job, 'evaluations'>;

const withJob = (upgrade: (job: StoredJob) => object) => (state: { job: StoredJob }) => ({
  ...state,
  job: upgrade(state.job),
});

/** All moves were counted together. */
function withTallies(trace: Trace): Trace {
  const { moves, accepted, ...rest } = trace as Trace & { moves: number; accepted: number };
  return { ...rest, tallies: { 'moves of flarefit 0.1': { calls: moves, accepted, work: moves } } };
}

/** No earlier state has a probe, so none goes on as it is: of their samplers only the draws are needed, to be looked at. */
export const STATE_UPGRADES: Upgrades = {
  1: withJob(({ sampling, ...job }) => ({
    ...job,
    sampling: sampling && { ...sampling, traces: sampling.traces.map(withTallies) },
  })),
  2: withJob(({ sampling, ...job }) => ({
    ...job,
    sampling: sampling && {
      ...blankSampling(sampling.settings),
      traces: sampling.traces,
      traceWork: workOf(job.evaluations),
    },
  })),
  3: withJob(({ settings, sampling, ...job }) => ({
    ...job,
    settings: settings && renamed(settings),
    sampling: sampling && { ...sampling, settings: renamed(sampling.settings) },
  })),
  4: (state: object) => state,
  // What an earlier sampler had learnt means nothing to this one. Without its probe, such a job begins again from its modes.
  5(state: { job: StoredJob & { replicates?: unknown } }) {
    const { sampling, replicates } = state.job;
    if (!sampling && !replicates) return state;
    const known = sampling && { ...blankSampling(sampling.settings), ...sampling, modes: [] };
    return { ...state, probe: undefined, job: { ...state.job, sampling: known } };
  },
};

/** The numbers stay as they are. What was not stored with them is worked out from them. */
function completed(project: Project, outcome: Outcome): object {
  if (outcome.kind === 'calibrate') return { ...outcome.result, finished: true };
  const { result } = outcome;
  const best = bestOf(result);
  const draws = 'chains' in result && result.converged ? result.chains.flatMap((chain) => chain.draws) : [];
  const outOfRange = best ? rangeWarnings(project, best, draws) : [];
  const absent = {
    failures: { count: 0, cause: null },
    ...('chains' in result && { moves: [], discarded: [], tails: [] }),
  };
  return {
    ...absent,
    ...('chains' in result ? renamed(result) : result),
    finished: true,
    warnings: [...result.warnings, ...outOfRange],
    rangeWarnings: outOfRange,
    checks: result.checks ?? checkModel(project, result),
  };
}

/** A result names its parameters in keys and in lists, and must follow those that `upgradeSource` renamed. */
function withNamesOf({ parameters }: Project, outcome: Outcome): Outcome {
  const text = JSON.stringify(outcome).replace(/"((?:L|acc)_quiet)"/g, (whole, name: string) =>
    Object.hasOwn(parameters, name) || !Object.hasOwn(parameters, `${name}_`) ? whole : `"${name}_"`,
  );
  return JSON.parse(text) as Outcome;
}

/** The checks that were stored keep their numbers, and gain those that were not yet made. */
function withAllChecks(project: Project, outcome: Outcome): Outcome {
  if (outcome.kind === 'calibrate' || !outcome.result.checks) return outcome;
  const checks = completeChecks(project, outcome.result, outcome.result.checks);
  return { ...outcome, result: { ...outcome.result, checks } } as Outcome;
}

export const resultUpgrades = (project: Project): Upgrades => ({
  1: (outcome: Outcome) => ({ ...outcome, result: completed(project, withNamesOf(project, outcome)) }),
  2: (outcome: Outcome) =>
    withAllChecks(
      project,
      outcome.kind === 'fit' ? { ...outcome, result: { ...outcome.result, coefficients: null } } : outcome,
    ),
});

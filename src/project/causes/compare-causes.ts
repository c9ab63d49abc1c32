import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { checkCount } from '../../fit/options.js';
import { createPool } from '../../fit/pool.js';
import { timeLimit } from '../../fit/time-limit.js';
import { InputError } from '../../numerics/input-error.js';
import type { Project } from '../project.js';
import { withLock } from '../run-folder/lock.js';
import { requireWritable } from '../run-folder/own-files.js';
import { hasResult, readRunFolder } from '../run-folder/read-run.js';
import { type Assessment, modesOf, readFits } from './assess.js';
import { type CauseChoice, candidatesFor } from './candidates.js';
import { type Fitted, fitAll } from './fits.js';
import { type Entrant, racers, survives } from './rank.js';
import { advanceRuns, findRun, hasTime, isOver, openRun, type Sitting } from './runs.js';
import { startedFrom } from './starts.js';
import { answerPath, storeCauses } from './stored.js';
import type { CauseComparison } from './types.js';
import { conclusions } from './words.js';

/** What `compareCauses` compares, where, and for how long. */
export interface CauseOptions extends CauseChoice {
  /** The folder for the causes' project files, their run folders and the answer. */
  out: string;
  /** Default 1. */
  seed?: number;
  /** Whether to sample the causes that are still in the race. Default: true. */
  sample?: boolean;
  /** Threads. Default: one for each core. */
  workers?: number;
  /** Stop fitting and sampling after about this long, with what there is. Default 660. The same call goes on. */
  seconds?: number;
  /** Saves the work and rejects, when this is aborted. */
  signal?: AbortSignal;
  onProgress?: (progress: { stage: string; seconds: number }) => void;
}

/** With the evidence and the page, the command then takes under 15 minutes. */
const USUAL_SECONDS = 660;

/** Through the package's root, so that the sources find the built worker too. */
const WORKER = new URL('../../../dist/project/causes/assess-worker.js', import.meta.url);

async function assessAll(causes: Fitted[], sitting: Sitting): Promise<Entrant[]> {
  sitting.report('finding the evidence');
  const pool = createPool<string[], Assessment>(WORKER, null, sitting.workers);
  const limit = timeLimit(Infinity, sitting.signal);
  try {
    const all = Promise.all(
      causes.map(async ({ name, file, searched, fits }) => ({ name, file, searched, ...(await pool.run(fits)) })),
    );
    await limit.allows(all);
    sitting.signal?.throwIfAborted();
    return await all;
  } finally {
    limit.clear();
    await pool.close();
  }
}

/** A posterior whose best mode costs this much more than the fits' has missed theirs, and most of the evidence. */
const MISSED_MODE = 10;

/** The user's own posterior of a cause's file, or else the one that starts from its best fit. */
async function sampleOf({ name, project, fits }: Fitted, out: string, seed: number, begins: boolean) {
  const [base, settings] = [join(out, `${name}-sample`), { kind: 'sample' as const, seed }];
  const [best] = await readFits(fits.filter(hasResult));
  const own = findRun(base, project, settings);
  return own ?? (best && (begins ? openRun : findRun)(base, startedFrom(project, best), settings));
}

async function withSample(entrant: Entrant, folder?: string): Promise<Entrant> {
  if (!folder) return entrant;
  const run = hasResult(folder) ? await readRunFolder(folder) : undefined;
  if (run?.kind !== 'sample' || !run.result.converged) return { ...entrant, sample: { folder, evidence: null } };
  const modes = modesOf(run);
  const missed = modes.length > 0 && modes.every(({ cost }) => cost > (entrant.cost ?? Infinity) + MISSED_MODE);
  return { ...entrant, sample: { folder, evidence: missed ? null : run.result.evidence, missed } };
}

async function compare(project: Project, options: CauseOptions, seed: number, sitting: Sitting) {
  const { out } = options;
  sitting.report('writing the causes');
  const { candidates, notes } = await candidatesFor(project, out, options);
  const causes = await fitAll(candidates, out, seed, sitting);
  sitting.signal?.throwIfAborted();
  const finished = causes.every(({ fits }) => fits.slice(0, 2).every((folder) => isOver(folder, sitting)));
  const searched = causes.every((cause) => cause.searched);
  const assessed = await assessAll(causes, sitting);

  const racing = options.sample === false ? [] : racers(assessed);
  const samples = new Map<string, string>();
  for (const cause of causes) {
    const folder = await sampleOf(cause, out, seed, searched && racing.includes(cause.name) && hasTime(sitting));
    if (folder) samples.set(cause.name, folder);
  }
  if (searched) await advanceRuns(new Map([...samples].filter(([name]) => racing.includes(name))), 'sampling', sitting);
  sitting.signal?.throwIfAborted();

  const entrants = await Promise.all(assessed.map((one) => withSample(one, samples.get(one.name))));
  const complete =
    searched &&
    entrants.every(({ name, sample }) => !racing.includes(name) || (sample && isOver(sample.folder, sitting)));
  const found = conclusions(entrants, { finished, complete });
  const alive = found.causes.flatMap(({ name, status }) => (survives(status) ? name : []));
  const outOfRange = entrants.flatMap(({ name, result }) =>
    alive.includes(name) ? result.rangeWarnings.map((warning) => `In ${name}: ${warning}`) : [],
  );
  const warnings = [...notes, ...new Set(sitting.warnings), ...outOfRange];
  const { verdict, findings, ...rest } = found;
  return { verdict, findings, warnings, finished, complete, name: project.name, folder: out, ...rest };
}

/**
 * What caused a flare? Writes each usual cause as a project file with the data and priors of this one, which must come from
 * a file. Fits them all, ranks them by their evidence, and samples those that are still in the race.
 */
export async function compareCauses(project: Project, options: CauseOptions): Promise<CauseComparison> {
  const { out, seconds = USUAL_SECONDS, signal, onProgress } = options;
  if (typeof out !== 'string' || !out) throw new InputError('the causes need a folder', 'Name one as "out".');
  if (!(seconds > 0)) throw new InputError(`The time budget is ${seconds} seconds.`, 'Give a positive number.');
  const seed = checkCount('seed', options.seed ?? 1, 0);
  const workers = checkCount('workers', options.workers ?? availableParallelism(), 1, 1024);
  requireWritable([answerPath(out, 'json'), answerPath(out, 'csv')], 'causes');
  const began = performance.now();
  const report = (stage: string) => onProgress?.({ stage, seconds: (performance.now() - began) / 1000 });
  const sitting = {
    workers,
    deadline: began + 1000 * seconds,
    signal,
    report,
    warnings: [],
    failed: new Set<string>(),
  };
  return withLock(out, {}, async () => {
    const comparison = await compare(project, options, seed, sitting);
    storeCauses(comparison);
    return comparison;
  });
}

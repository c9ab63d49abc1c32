// All that the verdict needs of one cause's fits and that costs evaluations of the model.
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Job } from '../../fit/job.js';
import { evidenceNear, type LaplaceEvidence, laplaceEvidence } from '../../fit/laplace.js';
import type { Basin } from '../../fit/minimizer/descent-task.js';
import { createPosterior } from '../../fit/posterior.js';
import type { FitResult } from '../../fit/results.js';
import { signatures } from '../../fit/signatures/signatures.js';
import type { Signature } from '../../fit/signatures/types.js';
import { bestOf } from '../../fit/standing.js';
import { resolveParameters } from '../../model/resolve.js';
import { range, total } from '../../numerics/lists.js';
import { loadCheckpoint } from '../run-folder/checkpoint.js';
import { createEngine } from '../run-folder/create-engine.js';
import { problemOf } from '../run-folder/inputs.js';
import { readRunFolder } from '../run-folder/read-run.js';
import type { Run } from '../run-folder/run.js';
import { readStored, writeStored } from '../run-folder/stored.js';
import { VERSION } from '../version.js';
import { type Forecast, forecastOf } from './forecast.js';

export type FitRun = Run & { kind: 'fit' };

export interface Assessment {
  /** The folder of the best fit, and what that says of itself. */
  fit: string;
  result: Pick<FitResult, 'chi2' | 'points' | 'converged' | 'checks' | 'rangeWarnings'>;
  /** How many of its fits have ended. */
  ended: number;
  evidence: LaplaceEvidence | null;
  /** The cost of the best mode that they found. */
  cost: number | null;
  /** How far behind that, in ln Z, half of its starts ended. */
  stuck: number;
  /** Each dataset's −2 ln L, and the share of the flux that is added to its errors. */
  datasets: { name: string; deviance: number; systematic: number }[];
  /** These two wait for a fit to end. */
  measures: Signature[];
  forecast: Forecast | null;
}

/** Fits of one project, those that have ended first and then the least cost. */
export async function readFits(folders: string[]): Promise<FitRun[]> {
  const runs = (await Promise.all(folders.map(readRunFolder))).filter((run) => run.kind === 'fit');
  return runs.sort((a, b) =>
    a.finished && b.finished
      ? a.result.minima[0].cost - b.result.minima[0].cost
      : Number(b.finished) - Number(a.finished) || b.result.logLikelihood - a.result.logLikelihood,
  );
}

type Costly = Pick<Assessment, 'evidence' | 'cost' | 'stuck' | 'datasets' | 'measures' | 'forecast'>;

/** The way from a mode to its least χ² gains less than this, unless the search had stopped short of the mode. */
const POLISHED = 30;

/** A result has the least χ² alone. The modes from which those were reached are in the checkpoint. */
export function modesOf({ folder, project, settings }: Run): Basin[] {
  const { search } = loadCheckpoint(folder, createEngine(project, settings)).job as Job;
  const modes = search?.modes ?? [];
  return [...(search?.minima ?? []).filter(({ cost }) => cost < modes[0].cost - POLISHED), ...modes];
}

function measure(runs: FitRun[]): Costly {
  const [{ project, result, finished }] = runs;
  const posterior = createPosterior(problemOf(project));
  const modes = finished ? runs.flatMap(modesOf) : [];
  const evidence = modes.length ? evidenceNear(posterior, modes, result.seed) : laplaceEvidence(posterior, result);
  const costs = modes.flatMap(({ cost, starts }) => range(starts).map(() => cost)).sort((a, b) => a - b);
  const [cost, stuck] = costs.length ? [costs[0], (costs[Math.floor(costs.length / 2)] - costs[0]) / 2] : [null, 0];
  if (!evidence) return { evidence, cost, stuck, datasets: [], measures: [], forecast: null };
  const best = bestOf(result) ?? {};
  const terms = [...posterior.likelihood.pointwise(Float64Array.from(result.names, (name) => best[name]))];
  const values = resolveParameters(project, best);
  return {
    evidence,
    cost,
    stuck,
    datasets: project.datasets.map(({ name, rows }) => ({
      name,
      deviance: -2 * total(terms.splice(0, rows.length)),
      systematic: values[`${name}.systematic`] ?? 0,
    })),
    measures: finished ? signatures(project, result).measures : [],
    forecast: finished ? forecastOf(project, result) : null,
  };
}

/** Raised with any change of what `measure` gives, so that older assessments are made again. */
const METHOD = 2;

/** A fit that has ended never changes, so its assessment is kept beside it, with the names of the fits that it rests on. */
export async function assess(folders: string[]): Promise<Assessment> {
  const runs = await readFits(folders);
  const [{ folder, result }] = runs;
  const ended = runs.filter(({ finished }) => finished);
  const path = join(folder, 'assessment.json');
  const basis = [`${VERSION} ${METHOD}`, ...ended.map((run) => `${basename(run.folder)} ${run.created}`)];
  const stored = readStored<{ basis: string[]; found: Costly }>(path, 'assessment', 'Delete it: it is made again.');
  const isKept = stored && isDeepStrictEqual(stored.basis, basis);
  const found = isKept ? stored.found : measure(ended.length ? ended : runs);
  if (!isKept && ended.length) writeStored(path, 'assessment', { basis, found });
  const { chi2, points, converged, checks, rangeWarnings } = result;
  return { fit: folder, result: { chi2, points, converged, checks, rangeWarnings }, ended: ended.length, ...found };
}

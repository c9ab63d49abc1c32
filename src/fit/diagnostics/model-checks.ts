// Whether the model, with its noise, describes the data.

import { clamp, dot, spaced, total } from '../../numerics/lists.js';
import { createLikelihood } from '../likelihood.js';
import type { FittedDataset, Likelihood, Problem } from '../problem.js';
import type { FitResult, SampleResult } from '../results.js';
import { chiSquareTail, groupCorrelation, serialCorrelation } from './correlation.js';
import { disagreement, findOutliers, type Outlier } from './outliers.js';

export interface DatasetCheck {
  name: string;
  /** The chance that data simulated from the result would lie further from the model than these do. */
  p: number;
  misfit: boolean;
  /** Between each date's residuals and the next's, with the chance of so much by luck. Null with too few dates. */
  correlation: number | null;
  correlationP: number | null;
  /** From that test, or for a dated SED from `spectraP`. */
  correlated: boolean;
}

export interface ModelChecks {
  datasets: DatasetCheck[];
  /** The chance that the points of each dated spectrum would move together so much. Null with too few spectra. */
  spectraP: number | null;
  outliers: Outlier[];
}

/** The most often that each of the three kinds of warning is given when the model holds, however many datasets. */
const FALSE_ALARM = 0.01;
const FEWEST_DATES = 8;
const FEWEST_SPECTRA = 3;
const FEWEST_IN_SPECTRUM = 3;
/** The draws of a posterior that are looked at: as many as make this many rows, within bounds. */
const DRAWS = { rows: 1e5, least: 10, most: 100 };

/**
 * The chance of a higher χ² in data simulated at the same parameters. The deviates of such data are independent and
 * standard normal, so nothing need be simulated. A limit that the model stays below says nothing and is not counted.
 */
function predictiveChance({ rows }: FittedDataset, deviates: number[]): number {
  const counted = deviates.filter((deviate, i) => disagreement(rows[i], deviate) === deviate);
  return chiSquareTail(dot(counted, counted), counted.length);
}

/** The deviates of the measurements of each date, in order of time. */
function byDate({ rows }: FittedDataset, deviates: number[]): number[][] {
  const groups = new Map<number, number[]>();
  for (const [i, { mjd, upperLimit }] of rows.entries()) {
    if (mjd === null || upperLimit) continue;
    if (!groups.has(mjd)) groups.set(mjd, []);
    groups.get(mjd)?.push(deviates[i]);
  }
  return [...groups].sort(([a], [b]) => a - b).map(([, group]) => group);
}

/** The checks at the `best` parameters, with the predictive chances averaged over `draws`. */
export function checkAt(problem: Problem, likelihood: Likelihood, best: Float64Array, draws = [best]): ModelChecks {
  const { datasets } = problem;
  const chances = draws.map((theta) =>
    likelihood.deviates(theta, { given: 'earlier' }).map((deviates, d) => predictiveChance(datasets[d], deviates)),
  );
  const dates = likelihood.deviates(best, { given: 'earlier' }).map((deviates, d) => byDate(datasets[d], deviates));
  const serial = dates.map((groups) =>
    groups.length < FEWEST_DATES
      ? null
      : serialCorrelation(groups.map((group) => total(group) / Math.sqrt(group.length))),
  );
  const spectra = dates.map((groups, d) =>
    datasets[d].kind === 'sed' ? groups.filter(({ length }) => length >= FEWEST_IN_SPECTRUM) : [],
  );
  const spectraP = spectra.flat().length < FEWEST_SPECTRA ? null : groupCorrelation(spectra.flat());
  const level = FALSE_ALARM / [...serial, spectraP].filter((test) => test !== null).length;

  return {
    datasets: datasets.map(({ name }, d) => {
      const p = total(chances.map((ofDraw) => ofDraw[d])) / draws.length;
      const [correlation, correlationP] = [serial[d]?.correlation ?? null, serial[d]?.p ?? null];
      const tests = [correlationP, spectra[d].length ? spectraP : null];
      const correlated = tests.some((chance) => chance !== null && chance < level);
      return { name, p, misfit: p < FALSE_ALARM / datasets.length, correlation, correlationP, correlated };
    }),
    spectraP,
    outliers: findOutliers(problem, likelihood, best, FALSE_ALARM),
  };
}

/** The checks of a fit or a posterior. Null if the run has no point yet at which the model can be evaluated. */
export function checkModel(
  problem: Problem,
  result: Pick<FitResult, 'parameters'> | Pick<SampleResult, 'best' | 'chains'>,
  likelihood = createLikelihood(problem),
): ModelChecks | null {
  const best = Float64Array.from(problem.free, ({ name }) =>
    'chains' in result ? (result.best?.parameters[name] ?? Number.NaN) : result.parameters[name].value,
  );
  if (best.some(Number.isNaN) || likelihood.value(best) === -Infinity) return null;
  const count = clamp(Math.floor(DRAWS.rows / likelihood.points), DRAWS.least, DRAWS.most);
  const all = 'chains' in result ? result.chains.flatMap(({ draws }) => draws) : [];
  const draws = spaced(all, count).map((draw) => Float64Array.from(draw));
  return checkAt(problem, likelihood, best, draws.length ? draws : [best]);
}

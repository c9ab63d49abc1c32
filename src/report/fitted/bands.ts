import { bandOf } from '../../fit/diagnostics/quantiles.js';
import { parameterDraws } from '../../fit/draws.js';
import { createLikelihood } from '../../fit/likelihood.js';
import type { FittedDataset, Likelihood, Problem } from '../../fit/problem.js';
import type { Band, FitResult, SampleResult } from '../../fit/results.js';
import type { Source } from '../../model/source.js';
import { dot } from '../../numerics/lists.js';
import type { Fitted } from './curves.js';
import type { Plan } from './plan.js';
import { isSample, type Result, summarize } from './summary.js';

/** Enough for five draws to fall outside each edge of a 95% band. */
export const DRAWS = 200;
const SIGMAS: Record<keyof Band, number> = { q025: -1.96, q16: -1, median: 0, q84: 1, q975: 1.96 };

/**
 * The problem with a row of zero flux and unit error wherever a curve is drawn, so that each residual is minus the
 * model. Its likelihood works out the geometry once for all draws, and has exact derivatives.
 */
function probe(problem: Problem, plan: Plan): Likelihood {
  const blank = { flux: 0, errorLow: 1, errorHigh: 1, upperLimit: false };
  const parameters: Source['parameters'] = { ...problem.parameters };
  // No dataset of a user has such a name, so none of their noise terms apply.
  const curves = plan.tracks.map(({ owner, measure, unit, deabsorbed }, i): FittedDataset => {
    for (const term of ['scale', 'baseline']) {
      const name = `${owner?.name}.${term}`;
      if (owner && name in parameters) parameters[`\0${i}.${term}`] = { text: name, expression: { op: 'name', name } };
    }
    const rows = plan.mjd.map((mjd) => ({ ...blank, mjd, exposure: 0 }));
    return { name: `\0${i}`, kind: 'lightcurve', measure, unit: owner?.unit ?? unit, deabsorbed, rows };
  });
  const rows = plan.epochs.flatMap(({ mjd, exposure }) => plan.nu.map((nu) => ({ ...blank, mjd, exposure, nu })));
  const seds: FittedDataset = { name: '\0', kind: 'sed', rows, unit: { label: '', cgs: 1 }, deabsorbed: false };
  return createLikelihood({ ...problem, parameters, datasets: [...curves, seds] });
}

function overPosterior(model: Likelihood, problem: Problem, result: SampleResult): Band {
  const draws = parameterDraws(problem, result, { draws: DRAWS });
  const thetas = draws.map((draw) => Float64Array.from(result.names, (name) => draw[name]));
  const curves = thetas.map((theta) => Array.from(model.residuals(theta), (residual) => -residual));
  return bandOf(curves.filter((curve) => Number.isFinite(curve[0])));
}

/**
 * To first order: draws from a fit's errors would leave the curved valley of good fits, and miss the data. From the
 * row `firstSed` on, the edges are √(y² + Δ²) ± Δ. That is y ± Δ for a small error, and for a large one it stays
 * positive and even in the logarithm, where y e^(±Δ/y) would grow horns at every cutoff.
 */
function aroundFit(model: Likelihood, { names, parameters, correlation }: FitResult, firstSed: number): Band {
  const { residuals, columns } = model.jacobian(Float64Array.from(names, (name) => parameters[name].value));
  const errors = Array.from(residuals, (_, row) => {
    const steps = names.map((name, k) => columns[k][row] * parameters[name].error);
    const variance = steps.reduce((sum, step, j) => sum + step * dot(correlation[j], steps), 0);
    return Math.sqrt(Math.max(variance, 0));
  });
  const edge = (row: number, step: number) =>
    (row < firstSed ? -residuals[row] : Math.hypot(residuals[row], step)) + step;
  return mapBand(SIGMAS, (sigmas) => errors.map((error, row) => edge(row, sigmas * error)));
}

function mapBand<T>({ q025, q16, median, q84, q975 }: Record<keyof Band, T>, map: (edge: T) => number[]): Band {
  return { q025: map(q025), q16: map(q16), median: map(median), q84: map(q84), q975: map(q975) };
}

/** Adds the 68% and 95% bands of every light curve and SED, if the result has errors yet. */
export function withBands(fitted: Fitted, result: Result): Fitted {
  const { problem, plan } = fitted.curves;
  if (!summarize(problem, result).length) return fitted;
  const [dates, frequencies] = [plan.mjd.length, plan.nu.length];
  const firstSed = plan.tracks.length * dates;
  const model = probe(problem, plan);
  const all = isSample(result) ? overPosterior(model, problem, result) : aroundFit(model, result, firstSed);
  const part = (start: number, length: number) => mapBand(all, (edge) => edge.slice(start, start + length));
  const lightcurves = plan.tracks.map((_, i) => part(i * dates, dates));
  const seds = plan.epochs.map((_, i) => part(firstSed + i * frequencies, frequencies));
  return { ...fitted, bands: { lightcurves, seds } };
}

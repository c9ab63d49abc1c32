import { bandOf } from '../../fit/diagnostics/quantiles.js';
import { overDraws } from '../../fit/draws.js';
import { createLikelihood } from '../../fit/likelihood.js';
import type { Problem } from '../../fit/problem.js';
import { Curves, type Fitted, lightCurveSets, onsets } from './curves.js';
import { createPlan, type Plan } from './plan.js';
import { bestPoint, type Result, summarize } from './summary.js';

/** Enough for five draws to fall outside each edge of a 95% band. */
const BAND_DRAWS = 200;

function bands(problem: Problem, result: Result, plan: Plan): Fitted['bands'] {
  if (!summarize(problem, result).length) return undefined;
  const sets = lightCurveSets(problem);
  const draws = overDraws(problem, result, { draws: BAND_DRAWS, seed: result.seed }, (parameters) => {
    const curves = new Curves(problem, plan, parameters);
    return [...sets.map((set) => curves.lightcurve(set)), ...curves.seds(plan.epochs).map((sed) => sed.nuFnu)].flat();
  });
  const band = (start: number, length: number) => bandOf(draws.map((draw) => draw.slice(start, start + length)));
  const [dates, frequencies] = [plan.mjd.length, plan.nu.length];
  return {
    lightcurves: new Map(sets.map((set, i) => [set.name, band(i * dates, dates)])),
    seds: plan.epochs.map((_, i) => band(sets.length * dates + i * frequencies, frequencies)),
  };
}

/** A result's best model beside the data. */
export function bestModel(problem: Problem, result: Result): Fitted {
  const { label, parameters } = bestPoint(problem, result);
  const curves = new Curves(problem, createPlan(problem, onsets(problem, parameters)), parameters);
  const fits = createLikelihood(problem).datasets(Float64Array.from(problem.free, ({ name }) => parameters[name]));
  return { curves, fits, label };
}

export function withBands(fitted: Fitted, result: Result): Fitted {
  return { ...fitted, bands: bands(fitted.curves.problem, result, fitted.curves.plan) };
}

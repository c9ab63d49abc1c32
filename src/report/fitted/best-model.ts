import { createLikelihood } from '../../fit/likelihood.js';
import type { Problem } from '../../fit/problem.js';
import { Curves, type Fitted, switchDates } from './curves.js';
import { createPlan } from './plan.js';
import { bestPoint, type Result } from './summary.js';

/** A result's best model beside the data. */
export function bestModel(problem: Problem, result: Result): Fitted {
  const { label, parameters } = bestPoint(problem, result);
  const curves = new Curves(problem, createPlan(problem, switchDates(problem, parameters)), parameters);
  const fits = createLikelihood(problem).datasets(Float64Array.from(problem.free, ({ name }) => parameters[name]));
  return { curves, fits, label };
}

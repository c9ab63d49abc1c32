import { createLikelihood } from '../fit/likelihood.js';
import type { FittedDataset, Problem } from '../fit/problem.js';
import { replicateData } from '../fit/replicate.js';
import { withParameters } from '../model/resolve.js';

/** The truth and the noise of simulated observations. */
export interface MockOptions {
  /** The true values, by full name, where they are not the project's. */
  parameters?: Record<string, number>;
  seed?: number;
}

/**
 * A problem's datasets observed again: the model at each row with its baseline, scale and flicker, plus noise that holds
 * the row's error, the systematic and the scatter. Unequal errors become their mean, and limits become measurements.
 */
export function mock(problem: Problem, { parameters = {}, seed = 1 }: MockOptions = {}): FittedDataset[] {
  const fixed = { ...withParameters(problem, parameters), free: [] };
  return replicateData(fixed, createLikelihood(fixed), new Float64Array(0), seed);
}

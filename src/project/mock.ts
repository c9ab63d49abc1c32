import type { Row } from '../data/dataset.js';
import { createLikelihood } from '../fit/likelihood.js';
import type { FittedDataset, Problem } from '../fit/problem.js';
import { createRandom, type Random, seedState } from '../fit/random.js';
import { resolveParameters, withParameters } from '../model/resolve.js';
import { InputError } from '../numerics/input-error.js';

export interface MockOptions {
  /** The true values, by full name, where they are not the project's. */
  parameters?: Record<string, number>;
  seed?: number;
}

/** Bailey 1994 (Math. Comp. 62, 779), which holds for any degrees of freedom. */
function studentT(random: Random, freedom: number): number {
  const radius = Math.sqrt(freedom * ((1 - random.uniform()) ** (-2 / freedom) - 1));
  return radius * Math.cos(2 * Math.PI * random.uniform());
}

/**
 * A problem's datasets observed again: the model at each row, baseline and scale included, plus noise that holds
 * the row's error, the systematic and the scatter.
 *
 * Unequal errors become their mean, and a limit becomes a measurement of the same sensitivity. Which rows would be
 * limits, and which error would be the larger, depends on an instrument that we cannot simulate.
 */
export function mock(problem: Problem, { parameters = {}, seed = 1 }: MockOptions = {}): FittedDataset[] {
  const values: Partial<Record<string, number>> = resolveParameters(problem, parameters);
  const fixed = { ...withParameters(problem, parameters), free: [] };
  const fits = createLikelihood(fixed).datasets(new Float64Array(0));

  return problem.datasets.map((dataset, d) => {
    const random = createRandom(seedState(seed, d));
    const systematic = values[`${dataset.name}.systematic`] ?? 0;
    const scatter = (values[`${dataset.name}.scatter`] ?? 0) * dataset.unit.cgs;
    const rows = dataset.rows.map(({ confidence: _confidence, ...row }, i): Row => {
      const model = fits[d].model[i];
      if (!Number.isFinite(model)) {
        throw new InputError(
          `the model has no value for "${dataset.name}"`,
          '"flarefit show" says what is out of range.',
        );
      }
      const error = row.upperLimit ? fits[d].sigma[i] : (row.errorLow + row.errorHigh) / 2;
      const deviate = dataset.studentT ? studentT(random, dataset.studentT) : random.normal();
      const flux = model + deviate * Math.hypot(error, systematic * model, scatter);
      return { ...row, flux, errorLow: error, errorHigh: error, upperLimit: false };
    });
    return { ...dataset, rows };
  });
}

import type { Row } from '../data/dataset.js';
import { resolveParameters } from '../model/resolve.js';
import { InputError } from '../numerics/input-error.js';
import { FlickerProcess } from './flicker/process.js';
import type { FittedDataset, Likelihood, Problem } from './problem.js';
import { createRandom, type Random, seedState } from './random.js';

/** Keeps the flicker's random numbers apart from those of the errors. */
const FLICKER_STREAM = 0xf11c;

/** Bailey 1994 (Math. Comp. 62, 779), which holds for any degrees of freedom. */
function studentT(random: Random, freedom: number): number {
  const radius = Math.sqrt(freedom * ((1 - random.uniform()) ** (-2 / freedom) - 1));
  return radius * Math.cos(2 * Math.PI * random.uniform());
}

/**
 * A problem's datasets observed again with the free parameters at `theta`: the model at each row, baseline and scale
 * included, a new history of any flicker, and noise that holds the row's error, the systematic and the scatter.
 *
 * Unequal errors become their mean, and a limit becomes a measurement of the same sensitivity. Which rows would be
 * limits, and which error would be the larger, depends on an instrument that we cannot simulate.
 */
export function replicateData(
  problem: Problem,
  likelihood: Likelihood,
  theta: Float64Array,
  seed: number,
): FittedDataset[] {
  const free = Object.fromEntries(problem.free.map(({ name }, k) => [name, theta[k]]));
  const values: Partial<Record<string, number>> = resolveParameters(problem, free);
  const fits = likelihood.datasets(theta);
  const walks = new Map<number, number[]>();
  for (const process of FlickerProcess.allOf(problem.datasets)) {
    const random = createRandom(seedState(seed, FLICKER_STREAM, process.members[0]));
    for (const [k, walk] of process.draw(values, random).entries()) walks.set(process.members[k], walk);
  }

  // Simulated rows stand on no line of any file.
  return problem.datasets.map(({ source: _source, ...dataset }, d) => {
    const random = createRandom(seedState(seed, d));
    const systematic = values[`${dataset.name}.systematic`] ?? 0;
    const scatter = (values[`${dataset.name}.scatter`] ?? 0) * dataset.unit.cgs;
    const amplitude = values[`${dataset.name}.flicker_amplitude`] ?? 0;
    const rows = dataset.rows.map(({ confidence: _confidence, ...row }, i): Row => {
      const model = fits[d].model[i] * (1 + amplitude * (walks.get(d)?.[i] ?? 0));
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

import { Campaign } from '../model/observer/campaign.js';
import type { Observation } from '../model/observer/plan.js';
import { RESOLUTIONS } from '../model/resolution.js';
import { dependencies, Values } from '../model/resolve.js';
import type { Accuracy } from '../model/source.js';
import { scoped } from '../numerics/arena.js';
import { add, dot, max, mul, sqrt } from '../numerics/elementwise.js';
import { InputError } from '../numerics/input-error.js';
import { join } from '../numerics/linear.js';
import { SolverLimit } from '../numerics/solver-limit.js';
import { evaluate, gradientOf, jacobianOf } from '../numerics/tape.js';
import { column, rowsOf, scalar, type Tensor } from '../numerics/tensor.js';
import { type Comparison, DATASET_TERMS, DatasetTerms, NOISE_TERMS } from './likelihood-terms.js';
import type { DatasetFit, FittedDataset, Likelihood, Problem } from './problem.js';

function observationsOf(dataset: FittedDataset): Observation[] {
  return dataset.rows.map(({ mjd, exposure, nu = 0 }) => ({
    channel: dataset.kind === 'sed' ? { quantity: 'sed', nu } : dataset.measure,
    mjd,
    exposure,
    deabsorbed: dataset.deabsorbed,
  }));
}

function allFinite(values: ArrayLike<number>): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

export function createLikelihood(
  problem: Problem,
  { accuracy = problem.accuracy }: { accuracy?: Accuracy } = {},
): Likelihood {
  const { datasets, free, parameters } = problem;
  if (!datasets.some(({ rows }) => rows.length)) {
    throw new InputError('the project has no data to fit', 'List at least one file under "data".');
  }
  const campaign = new Campaign(problem, datasets.flatMap(observationsOf), RESOLUTIONS[accuracy]);
  const namesOf = (dataset: FittedDataset, keys: string[]) =>
    keys.map((key) => `${dataset.name}.${key}`).filter((name) => Object.hasOwn(parameters, name));
  const terms = datasets.map((dataset) => new DatasetTerms(dataset, namesOf(dataset, NOISE_TERMS).length > 0));
  const constant = terms.reduce((total, term) => total + term.constant, 0);
  const points = datasets.reduce((total, { rows }) => total + rows.length, 0);
  const freeAmong = (names: string[]) => {
    const read = dependencies(problem, names);
    return free.flatMap(({ name }, i) => (read.has(name) ? [i] : []));
  };
  const fitsNoise = datasets.map((dataset) => freeAmong(namesOf(dataset, NOISE_TERMS)).length > 0);
  const residualCount = points + fitsNoise.filter(Boolean).length;
  const ownedByData = new Set(datasets.flatMap((dataset) => namesOf(dataset, DATASET_TERMS)));
  const physical = freeAmong(Object.keys(parameters).filter((name) => !ownedByData.has(name)));
  let last: { key: number[]; fluxes: Float64Array } | undefined;

  /** The model's fluxes. A step in baselines, scales or noise terms alone reuses the last evolution. */
  function fluxesAt(theta: Tensor[], values: Values): Tensor {
    const key = physical.map((i) => theta[i].value);
    const fixed = !physical.some((i) => theta[i].active);
    if (fixed && last?.key.every((value, i) => value === key[i])) return column(last.fluxes);
    const fluxes = campaign.predict(values);
    if (fixed) last = { key, fluxes: fluxes.toArray() };
    return fluxes;
  }

  function compare(theta: Tensor[]): Comparison[] {
    const values = new Values(problem, new Map(free.map(({ name }, i) => [name, theta[i]])));
    const fluxes = fluxesAt(theta, values);
    let first = 0;
    return terms.map((term) => {
      const count = term.dataset.rows.length;
      first += count;
      return term.compare(rowsOf(fluxes, first - count, count), values);
    });
  }

  function logLikelihood(theta: Tensor[]): Tensor {
    const parts = compare(theta).map(({ residuals, widening }) => {
      const squares = dot(residuals, residuals);
      return widening ? add(squares, widening) : squares;
    });
    return add(mul(add(0, ...parts), -0.5), constant);
  }

  function residualsOf(theta: Tensor[]): Tensor {
    const comparisons = compare(theta);
    const noise = comparisons.flatMap(({ widening }, i) =>
      widening && fitsNoise[i] ? [sqrt(max(widening, 1e-30))] : [],
    );
    return join([...comparisons.map(({ residuals }) => residuals), ...noise], 'below');
  }

  const refused = () => new Float64Array(residualCount).fill(Infinity);
  const failures: Likelihood['failures'] = { count: 0, cause: null };

  /** A sampler may propose values that the model refuses, such as gmin above gmax. Those are not failures. */
  function attempt<T>(work: () => T, numbers: (result: T) => ArrayLike<number>[]): T | undefined {
    try {
      const result = work();
      if (numbers(result).every(allFinite)) return result;
      failures.cause = 'the model gave a value that is not finite';
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!(error instanceof SolverLimit)) return undefined;
      failures.cause = error.problem;
    }
    failures.count++;
    return undefined;
  }
  const evaluated = (theta: Float64Array, program: (theta: Tensor[]) => Tensor) =>
    attempt(
      () => evaluate(theta, program),
      (values) => [values],
    );

  return {
    points,
    failures,
    value: (theta) => evaluated(theta, logLikelihood)?.[0] ?? -Infinity,
    gradient: (theta) =>
      attempt(
        () => gradientOf(theta, logLikelihood),
        ({ value, gradient }) => [[value], gradient],
      ) ?? { value: -Infinity, gradient: new Float64Array(theta.length) },
    residuals: (theta) => evaluated(theta, residualsOf) ?? refused(),
    jacobian(theta, only = free.map((_, i) => i)) {
      const varied = only.map((i) => theta[i]);
      const among = (inputs: Tensor[]) => Array.from(theta, (value, i) => inputs[only.indexOf(i)] ?? scalar(value));
      const result = attempt(
        () => jacobianOf(varied, (inputs) => residualsOf(among(inputs))),
        ({ values, columns }) => [values, ...columns],
      );
      if (result) return { residuals: result.values, columns: result.columns };
      return { residuals: refused(), columns: only.map(() => new Float64Array(residualCount)) };
    },
    datasets: (theta) =>
      scoped(() =>
        compare(Array.from(theta, (value) => scalar(value))).map(
          ({ prediction, sigma, pull, residuals }, k): DatasetFit => {
            const residual = datasets[k].rows.map(({ upperLimit }, i) => (upperLimit ? residuals : pull).get(i));
            const chi2 = residual.reduce((total, value) => total + value * value, 0);
            return {
              name: datasets[k].name,
              model: [...prediction.toArray()],
              residual,
              sigma: [...sigma.toArray()],
              chi2,
            };
          },
        ),
      ),
  };
}

import { InputError } from '../numerics/input-error.js';
import { clamp, dot, type Vector } from '../numerics/lists.js';
import { LOG_SQRT_2PI, normalQuantile } from '../numerics/special.js';
import { hasDerivedPriors } from './derived/priors.js';
import { type Coordinate, coordinateOf } from './prior.js';
import type { Likelihood, Problem } from './problem.js';

/** Anything that can be sampled. Its coordinates should be of order one. */
export interface Target {
  readonly start: ArrayLike<number>;
  /** −Infinity outside the support. */
  logDensity(x: Float64Array): number;
  gradient?(x: Float64Array): { value: number; gradient: ArrayLike<number> };
  readonly names?: readonly string[];
}

/** Likelihood × prior, in unbounded coordinates where every prior is the standard normal. It integrates to Z, unless derived quantities have priors. */
export interface Posterior extends Target {
  /** @internal */
  readonly problem: Problem;
  /** @internal */
  readonly likelihood: Likelihood;
  readonly names: readonly string[];
  readonly start: Float64Array;
  /** Finite or −Infinity, never NaN. */
  logDensity(x: ArrayLike<number>): number;
  gradient(x: ArrayLike<number>): { value: number; gradient: Float64Array };
  toParameters(x: ArrayLike<number>): Record<string, number>;
  /** Parameters left out keep their starting values. */
  fromParameters(parameters: Record<string, number>): Float64Array;
  /** ln L with its normalisation, at the free parameters in their own units. Finite or −Infinity, never NaN. */
  logLikelihood(values: ArrayLike<number>): number;
  /** Each prior's quantile: a point of the unit cube becomes the values that `logLikelihood` takes. */
  priorTransform(cube: ArrayLike<number>): Float64Array;
}

/** Where a value on a bound is put: 1e-15 of the prior lies beyond it. */
const EDGE = 8;
/** Where a start on a bound is put, so that it still feels the data. */
const STARTING_EDGE = 3;

const made = new WeakMap<Target, Coordinate[]>();

/** A copy with a `logDensity` of its own is not one: its problem and likelihood would no longer describe it. */
export function isPosterior(target: Target): target is Posterior {
  return made.has(target);
}

function checkLength(point: Vector, length: number): void {
  if (point.length === length) return;
  throw new InputError(
    `The point has ${point.length} coordinates, not ${length}.`,
    'Give one for each of posterior.names.',
  );
}

/** The cube's faces are moved in by a rounding error, so that an unbounded prior still gives a finite value. */
function fromCube(share: number): number {
  if (share >= 0 && share <= 1) return normalQuantile(clamp(share, 1e-300, 1 - Number.EPSILON / 2));
  throw new InputError(`${share} is outside the unit cube.`, 'Give each coordinate from 0 to 1.');
}

/** Each parameter at the point x: see `Coordinate.at`. */
export function locate(posterior: Posterior, x: Vector): ReturnType<Coordinate['at']>[] {
  const coordinates = coordinatesOf(posterior);
  checkLength(x, coordinates.length);
  return coordinates.map((coordinate, k) => coordinate.at(x[k]));
}

export function coordinatesOf(posterior: Target): Coordinate[] {
  const coordinates = made.get(posterior);
  if (!coordinates) throw new InputError('This is not a posterior.', 'Pass what createPosterior(project) returns.');
  return coordinates;
}

/** The parameters at x in their own units, as the likelihood takes them. */
export function thetaAt(posterior: Posterior, x: Vector): Float64Array {
  return new Float64Array(locate(posterior, x).map(({ value }) => value));
}

export function namesOf(target: Target): string[] {
  return Array.from(target.start, (_, k) => target.names?.[k] ?? `x${k}`);
}

export function named(names: readonly string[], values: Vector): Record<string, number> {
  return Object.fromEntries(names.map((name, k) => [name, values[k]]));
}

export function posteriorOf(problem: Problem, likelihood: Likelihood): Posterior {
  const coordinates = problem.free.map(coordinateOf);
  const names = problem.free.map(({ name }) => name);
  const logPrior = (x: Vector) => -dot(x, x) / 2 - x.length * LOG_SQRT_2PI;
  const unbounded = (k: number, value: number, edge: number) => {
    const x = coordinates[k].toUnbounded(value);
    return Number.isFinite(x) ? x : clamp(x, -edge, edge);
  };
  const start = problem.free.map(({ value }, k) => unbounded(k, value, STARTING_EDGE));

  const posterior: Posterior = Object.freeze({
    problem,
    likelihood,
    names,
    get start() {
      return Float64Array.from(start);
    },
    logDensity(x: Vector) {
      const theta = thetaAt(posterior, x);
      const value = theta.every(Number.isFinite) ? likelihood.value(theta) + logPrior(x) : -Infinity;
      return Number.isFinite(value) ? value : -Infinity;
    },
    gradient(x: Vector) {
      const point = locate(posterior, x);
      const theta = Float64Array.from(point, ({ value }) => value);
      if (theta.every(Number.isFinite)) {
        const data = likelihood.gradient(theta);
        const value = data.value + logPrior(x);
        const gradient = data.gradient.map((slope, k) => slope * point[k].dValue * point[k].dy - x[k]);
        if (Number.isFinite(value) && gradient.every(Number.isFinite)) return { value, gradient };
      }
      return { value: -Infinity, gradient: new Float64Array(x.length) };
    },
    toParameters: (x: Vector) => named(names, thetaAt(posterior, x)),
    fromParameters(parameters: Record<string, number>) {
      const x = Float64Array.from(start);
      for (const [name, value] of Object.entries(parameters)) {
        const k = names.indexOf(name);
        if (k < 0) throw new InputError(`${name} is not a free parameter.`, `The free ones are ${names.join(', ')}.`);
        const { min, max } = coordinates[k];
        if (!(value >= min && value <= max)) {
          throw new InputError(`${name} = ${value} is outside its prior.`, `Give a value from ${min} to ${max}.`);
        }
        x[k] = unbounded(k, value, EDGE);
      }
      return x;
    },
    logLikelihood(values: Vector) {
      checkLength(values, names.length);
      const theta = Float64Array.from(values);
      return theta.every(Number.isFinite) ? likelihood.ofData(theta) : -Infinity;
    },
    priorTransform(cube: Vector) {
      if (!hasDerivedPriors(problem)) return thetaAt(posterior, Array.from(cube, fromCube));
      throw new InputError(
        'Priors on derived quantities have no quantiles, so the unit cube would leave them out.',
        'Use logDensity, which holds them, or sample.',
      );
    },
  });
  made.set(posterior, coordinates);
  return posterior;
}

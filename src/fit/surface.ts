import { dot, range, total, zeros } from '../numerics/lists.js';
import { logNormalPdf } from '../numerics/special.js';
import { isAmplitude, rescaleAmplitude } from './amplitude.js';
import { normalMatrix } from './matrices.js';
import type { Scale } from './prior.js';
import type { Evaluations } from './results.js';
import { coordinatesOf, isPosterior, locate, type Posterior, type Target, thetaAt } from './target.js';

export const noEvaluations = (): Evaluations => ({ values: 0, gradients: 0, jacobians: 0 });

export function addEvaluations(parts: readonly Evaluations[]): Evaluations {
  const sum = (key: keyof Evaluations) => total(parts.map((part) => part[key]));
  return { values: sum('values'), gradients: sum('gradients'), jacobians: sum('jacobians') };
}

/** Work in units of one value. Decisions use these nominal prices, so that they never depend on the clock. */
export function workOf({ values, gradients, jacobians }: Evaluations): number {
  return values + 3 * gradients + 7 * jacobians;
}

/** The data's residuals and their derivatives in the unbounded coordinates. */
export function linearise(posterior: Posterior, x: readonly number[]) {
  const point = locate(posterior, x);
  const { residuals, columns } = posterior.likelihood.jacobian(thetaAt(posterior, x));
  return {
    residuals,
    columns: columns.map((slopes, k) => slopes.map((slope) => slope * point[k].dValue * point[k].dy)),
  };
}

/** ln L up to a constant, with its gradient and Gauss-Newton curvature in some coordinates, on their natural scales. */
export interface Misfit {
  height: number;
  gradient: number[];
  precision: number[][];
  /** For each amplitude that is far off, a better value of its unbounded coordinate. */
  rescaled: (number | null)[];
}

/** What a posterior reveals beyond its density. */
export interface Anatomy {
  readonly scales: Scale[];
  /** The coordinates that scale, shift or offset the light curves without changing their shape. */
  readonly shapeless: number[];
  misfit: (x: readonly number[], only: number[]) => Misfit;
  /** The Gauss-Newton curvature of the log density, prior included, in all the unbounded coordinates. */
  precision(x: readonly number[]): number[][];
}

/** A log density as the samplers see it: never NaN, and with its calls counted. */
export interface Surface {
  readonly evaluations: Evaluations;
  value(x: readonly number[]): number;
  gradient(x: readonly number[]): { value: number; gradient: number[] };
  readonly anatomy?: Anatomy;
}

/** The normal density that tempering starts from: a posterior's prior, or else a wide one around the start. */
export function referenceOf(target: Target) {
  const centre = Array.from(target.start, (x) => (isPosterior(target) ? 0 : x));
  const width = isPosterior(target) ? 1 : 3;
  const logDensity = (x: readonly number[]) =>
    total(x.map((v, k) => logNormalPdf((v - centre[k]) / width) - Math.log(width)));
  return { centre, width, logDensity };
}

const isShapeless = (name: string) => isAmplitude(name) || /(^|\.)(t0|baseline|scale)$/.test(name);

function anatomyOf(posterior: Posterior, evaluations: Evaluations, beta: number): Anatomy {
  const { names } = posterior;
  const coordinates = coordinatesOf(posterior);
  return {
    scales: coordinates.map(({ scale }) => scale),
    shapeless: range(names.length).filter((k) => isShapeless(names[k])),
    misfit(x, only) {
      evaluations.jacobians += (1 + only.length) / (1 + x.length);
      const { residuals, columns } = posterior.likelihood.jacobian(thetaAt(posterior, x), only);
      const point = only.map((k) => coordinates[k].at(x[k]));
      const slopes = columns.map((values, i) => values.map((slope) => slope * point[i].dValue));
      return {
        height: (-beta * dot(residuals, residuals)) / 2,
        gradient: slopes.map((values) => -beta * dot(values, residuals)),
        precision: normalMatrix(slopes, zeros(only.length), beta),
        rescaled: only.map((k, i) => {
          const value = isAmplitude(names[k]) ? rescaleAmplitude(point[i].value, columns[i], residuals) : null;
          return value === null ? null : coordinates[k].toUnbounded(value);
        }),
      };
    },
    precision(x) {
      evaluations.jacobians++;
      return normalMatrix(linearise(posterior, x).columns, zeros(x.length).fill(1), beta);
    },
  };
}

/** Calls are added to `evaluations`. With `beta` below 1, `value` and `anatomy` are of the tempered target. */
export function surfaceOf(target: Target, evaluations: Evaluations, beta = 1): Surface {
  const reference = referenceOf(target);
  const finite = (value: number) => (Number.isFinite(value) ? value : -Infinity);
  return {
    evaluations,
    value(x) {
      evaluations.values++;
      const value = finite(target.logDensity(Float64Array.from(x)));
      return beta === 1 ? value : beta * value + (1 - beta) * reference.logDensity(x);
    },
    gradient(x) {
      if (!target.gradient) throw new Error('The target has no gradient.');
      evaluations.gradients++;
      const { value, gradient } = target.gradient(Float64Array.from(x));
      return { value: finite(value), gradient: Array.from(gradient) };
    },
    anatomy: isPosterior(target) ? anatomyOf(target, evaluations, beta) : undefined,
  };
}

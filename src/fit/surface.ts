import { logNormalPdf } from '../numerics/special.js';
import { isAmplitude, rescaleAmplitude } from './amplitude.js';
import { dot, normalMatrix, range, total } from './linear.js';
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

/** The data's residuals and their derivatives in the unbounded coordinates, all of them or `only` some. */
export function linearise(posterior: Posterior, x: readonly number[], only = range(x.length)) {
  const point = locate(posterior, x);
  const { residuals, columns } = posterior.likelihood.jacobian(thetaAt(posterior, x), only);
  return { residuals, columns: only.map((k, i) => columns[i].map((slope) => slope * point[k].dValue * point[k].dy)) };
}

/** The log density up to a constant, with its gradient and Gauss-Newton curvature in some coordinates. */
export interface Curvature {
  height: number;
  gradient: number[];
  precision: number[][];
  /** For each amplitude that is far off, a better value of its coordinate. */
  rescaled: (number | null)[];
}

/** A log density as the samplers see it: never NaN, and with its calls counted. */
export interface Surface {
  readonly evaluations: Evaluations;
  value(x: readonly number[]): number;
  gradient(x: readonly number[]): { value: number; gradient: number[] };
  /** The coordinates that scale, shift or offset the light curves without changing their shape. */
  readonly shapeless: number[];
  /** Only a posterior has one. */
  curvature?: (x: readonly number[], only: number[]) => Curvature;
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

/** Calls are added to `evaluations`. With `beta` below 1, `value` and `curvature` are of the tempered target. */
export function surfaceOf(target: Target, evaluations: Evaluations, beta = 1): Surface {
  const reference = referenceOf(target);
  const finite = (value: number) => (Number.isFinite(value) ? value : -Infinity);
  return {
    evaluations,
    shapeless: isPosterior(target) ? range(target.names.length).filter((k) => isShapeless(target.names[k])) : [],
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
    curvature: isPosterior(target)
      ? (x, only) => {
          evaluations.jacobians += (1 + only.length) / (1 + x.length);
          const { residuals, columns } = linearise(target, x, only);
          return {
            rescaled: only.map((k, i) =>
              isAmplitude(target.names[k])
                ? rescaleAmplitude(coordinatesOf(target)[k], x[k], columns[i], residuals)
                : null,
            ),
            height: -(beta * dot(residuals, residuals) + dot(x, x)) / 2,
            gradient: only.map((k, i) => -beta * dot(columns[i], residuals) - x[k]),
            precision: normalMatrix(
              columns,
              only.map(() => 1),
              beta,
            ),
          };
        }
      : undefined,
  };
}

import { along, dot, range, total, zeros } from '../numerics/lists.js';
import { logNormalPdf } from '../numerics/special.js';
import { normalMatrix } from './matrices.js';
import type { Evaluations } from './results.js';
import { isPosterior, locate, type Posterior, type Target, thetaAt } from './target.js';

export const noEvaluations = (): Evaluations => ({ values: 0, gradients: 0, jacobians: 0 });

export function addEvaluations(parts: readonly Evaluations[]): Evaluations {
  const sum = (key: 'values' | 'gradients' | 'jacobians') => total(parts.map((part) => part[key]));
  const all: Evaluations = { values: sum('values'), gradients: sum('gradients'), jacobians: sum('jacobians') };
  const emulated = total(parts.map((part) => part.emulated ?? 0));
  if (emulated) all.emulated = emulated;
  for (const { failures } of parts) if (failures) addFailures(all, failures.count, failures.cause);
  return all;
}

export function addFailures(evaluations: Evaluations, count: number, cause: string | null): void {
  if (count > 0) evaluations.failures = { count: count + (evaluations.failures?.count ?? 0), cause };
}

/** Work in units of one value. Decisions use these nominal prices, so that they never depend on the clock. */
export function workOf({ values, gradients, jacobians, emulated = 0 }: Evaluations): number {
  return values + 3 * gradients + 7 * jacobians + emulated / 1000;
}

/** The data's residuals and their derivatives in the unbounded coordinates, or `only` in some. */
export function linearise(posterior: Posterior, x: readonly number[], only = range(x.length)) {
  const point = locate(posterior, x);
  const { residuals, columns } = posterior.likelihood.jacobian(thetaAt(posterior, x), only);
  return {
    residuals,
    columns: only.map((k, j) => columns[j].map((slope) => slope * point[k].dValue * point[k].dy)),
  };
}

/** A posterior as a sum of squares: its log density is −(|residuals|² + |x|²)/2 and a constant. */
export interface LeastSquares {
  /** The residuals with the log density, for the price of one value. */
  both(x: readonly number[]): { residuals: Float64Array; logDensity: number };
  linearise(x: readonly number[]): { residuals: Float64Array; columns: Float64Array[] };
}

/** A log density as the samplers see it: never NaN, and with its calls counted. */
export interface Surface {
  readonly evaluations: Evaluations;
  value(x: readonly number[]): number;
  /** By forward differences if the target has none, which only the search for modes asks for. */
  gradient(x: readonly number[]): { value: number; gradient: number[] };
  /** The gradient, and minus the second derivatives. For a sum of squares those are Gauss and Newton's, JᵀJ + 1. */
  curvature(x: number[]): { gradient: number[]; precision: number[][] };
  readonly squares?: LeastSquares;
}

/** The normal density that tempering starts from: a posterior's prior, or else a wide one around the start. */
export function referenceOf(target: Target) {
  const centre = Array.from(target.start, (x) => (isPosterior(target) ? 0 : x));
  const width = isPosterior(target) ? 1 : 3;
  const logDensity = (x: readonly number[]) =>
    total(x.map((v, k) => logNormalPdf((v - centre[k]) / width) - Math.log(width)));
  return { centre, width, logDensity };
}

function leastSquaresOf(posterior: Posterior, evaluations: Evaluations, beta: number): LeastSquares {
  const { likelihood } = posterior;
  const tempered = (values: Float64Array) => (beta === 1 ? values : values.map((value) => value * Math.sqrt(beta)));
  return {
    both(x) {
      evaluations.values++;
      const { value, residuals } = likelihood.both(thetaAt(posterior, x));
      return { residuals: tempered(residuals), logDensity: beta * value + total(x.map(logNormalPdf)) };
    },
    linearise(x) {
      evaluations.jacobians++;
      const { residuals, columns } = linearise(posterior, x);
      return { residuals: tempered(residuals), columns: columns.map(tempered) };
    },
  };
}

/** Calls are added to `evaluations`. With `beta` below 1, it is the surface of target^β × reference^(1 − β). */
export function surfaceOf(target: Target, evaluations: Evaluations, beta = 1): Surface {
  const { centre, width, logDensity: reference } = referenceOf(target);
  const checked = (value: number, x: readonly number[]) => {
    if (value < Infinity) return beta === 1 ? value : beta * value + (1 - beta) * reference(x);
    addFailures(evaluations, 1, 'the log density or its gradient was NaN or infinite');
    return -Infinity;
  };
  const value = (x: readonly number[]) => {
    if (!x.every(Number.isFinite)) return -Infinity;
    evaluations.values++;
    return checked(target.logDensity(new Float64Array(x)), x);
  };
  const surface: Surface = {
    evaluations,
    value,
    gradient(x) {
      if (!target.gradient) {
        const here = value(x);
        return { value: here, gradient: x.map((own, k) => (value(x.with(k, own + 1e-6)) - here) / 1e-6) };
      }
      evaluations.gradients++;
      if (!x.every(Number.isFinite)) return { value: -Infinity, gradient: zeros(x.length) };
      const found = target.gradient(new Float64Array(x));
      const gradient = x.map((own, k) => beta * found.gradient[k] + ((1 - beta) * (centre[k] - own)) / width ** 2);
      const sound = found.value === -Infinity || gradient.every(Number.isFinite);
      return { value: checked(sound ? found.value : Number.NaN, x), gradient };
    },
    curvature(x) {
      if (surface.squares) {
        const { residuals, columns } = surface.squares.linearise(x);
        const gradient = x.map((own, k) => -own - dot(columns[k], residuals));
        return { gradient, precision: normalMatrix(columns, zeros(x.length).fill(1)) };
      }
      const [{ gradient }, nudge] = [surface.gradient(x), target.gradient ? 1e-6 : 1e-4];
      const changes = x.map((own, k) => along(gradient, -1, surface.gradient(x.with(k, own + nudge)).gradient));
      return { gradient, precision: changes.map((row, i) => row.map((one, j) => (one + changes[j][i]) / (2 * nudge))) };
    },
    squares: isPosterior(target) ? leastSquaresOf(target, evaluations, beta) : undefined,
  };
  return surface;
}

import { along, dot, total, zeros } from '../numerics/lists.js';
import { logNormalPdf } from '../numerics/special.js';
import { amplitudeFactor, amplitudeHandle } from './amplitude.js';
import { draftOf, draftOffset } from './draft.js';
import { normalMatrix } from './matrices.js';
import type { Scale } from './prior.js';
import type { Evaluations } from './results.js';
import { withRole } from './roles.js';
import { coordinatesOf, isPosterior, locate, type Posterior, type Target, thetaAt } from './target.js';

export const noEvaluations = (): Evaluations => ({ values: 0, gradients: 0, jacobians: 0 });

export function addEvaluations(parts: readonly Evaluations[]): Evaluations {
  const sum = (key: 'values' | 'gradients' | 'jacobians') => total(parts.map((part) => part[key]));
  const all = { values: sum('values'), gradients: sum('gradients'), jacobians: sum('jacobians') };
  for (const { failures } of parts) if (failures) addFailures(all, failures.count, failures.cause);
  return all;
}

export function addFailures(evaluations: Evaluations, count: number, cause: string | null): void {
  if (count > 0) evaluations.failures = { count: count + (evaluations.failures?.count ?? 0), cause };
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

/** A posterior as a sum of squares: its log density is −(|residuals|² + |x|²)/2 and a constant. */
export interface LeastSquares {
  readonly scales: Scale[];
  /** The coordinates that scale, shift or offset the light curves without changing their shape. */
  readonly shapeless: number[];
  residuals(x: readonly number[]): Float64Array;
  linearise(x: readonly number[]): { residuals: Float64Array; columns: Float64Array[] };
  /** It serves only proposals, so with an `anchor` it comes from the posterior's coarse twin, made exact there. */
  misfit: (x: readonly number[], only: number[], anchor?: number[]) => Misfit;
  /** The Gauss-Newton curvature JᵀJ + 1 of the log density, prior included, in all the unbounded coordinates. */
  precision(x: readonly number[]): number[][];
}

/** A log density as the samplers see it: never NaN, and with its calls counted. */
export interface Surface {
  readonly evaluations: Evaluations;
  value(x: readonly number[]): number;
  /** By forward differences if the target has none, which only the search for modes asks for. */
  gradient(x: readonly number[]): { value: number; gradient: number[] };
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

/** The draft's cost beside the default accuracy's, which is from a fifth to a half. */
const DRAFT_PRICE = 0.4;

function leastSquaresOf(posterior: Posterior, evaluations: Evaluations, beta: number): LeastSquares {
  const { likelihood } = posterior;
  const coordinates = coordinatesOf(posterior);
  const amplitudes = withRole(posterior, 'amplitude');
  const handles = new Map(amplitudes.map((k) => [k, amplitudeHandle(posterior, k)]));
  const tempered = (values: Float64Array) => (beta === 1 ? values : values.map((value) => value * Math.sqrt(beta)));
  const squares: LeastSquares = {
    scales: coordinates.map(({ scale }) => scale),
    shapeless: withRole(posterior, 'amplitude', 'onset', 'linear'),
    residuals(x) {
      evaluations.values++;
      return tempered(likelihood.residuals(thetaAt(posterior, x)));
    },
    linearise(x) {
      evaluations.jacobians++;
      const { residuals, columns } = linearise(posterior, x);
      return { residuals: tempered(residuals), columns: columns.map(tempered) };
    },
    misfit(x, only, anchor) {
      evaluations.jacobians += ((anchor ? DRAFT_PRICE : 1) * (1 + only.length)) / (1 + x.length);
      const source = anchor ? draftOf(posterior) : posterior;
      const { residuals, columns } = source.likelihood.jacobian(thetaAt(posterior, x), only);
      if (anchor) residuals.set(along(draftOffset(posterior, anchor), 1, residuals));
      const slopes = only.map((k, i) => {
        const { dValue } = coordinates[k].at(x[k]);
        return columns[i].map((slope) => slope * dValue);
      });
      return {
        height: (-beta * dot(residuals, residuals)) / 2,
        gradient: slopes.map((values) => -beta * dot(values, residuals)),
        precision: normalMatrix(slopes, zeros(only.length), beta),
        rescaled: only.map((k, i) => {
          const handle = handles.get(k);
          if (!handle) return null;
          const leverage = handle.leverage(x);
          const signal = columns[i].subarray(0, likelihood.points).map((slope) => slope * leverage);
          const factor = amplitudeFactor(signal, residuals);
          return factor === null ? null : handle.scaled(x, factor);
        }),
      };
    },
    precision: (x) => normalMatrix(squares.linearise(x).columns, zeros(x.length).fill(1)),
  };
  return squares;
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
    evaluations.values++;
    return x.every(Number.isFinite) ? checked(target.logDensity(new Float64Array(x)), x) : -Infinity;
  };
  return {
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
    squares: isPosterior(target) ? leastSquaresOf(target, evaluations, beta) : undefined,
  };
}

import { resolveParameters } from '../model/resolve.js';
import { dot, type Vector } from '../numerics/lists.js';
import { drivenBy } from './roles.js';
import { coordinatesOf, named, type Posterior, thetaAt } from './target.js';

/** Self-Compton light goes as the square of the electrons' number; assuming so only shortens a synchrotron step. */
const POWER = 2;
/** Within this many e-folds of the right amplitude, a Gauss-Newton step is as good. */
const CLOSE = 0.25;

/**
 * The factor on an amplitude that would give its component the data's brightness, or null if it nearly does.
 * `signal` is the residuals' derivative in its logarithm. Gauss-Newton steps gain only one e-fold each on a flare that is too
 * bright, and do not notice one that is far too faint.
 */
export function amplitudeFactor(signal: Vector, residuals: Vector): number | null {
  const size = dot(signal, signal);
  const step = -dot(signal, residuals) / size;
  if (!(Math.abs(step) > CLOSE && Number.isFinite(step))) return null;
  // A component too faint to see can seem to be unwanted, where a baseline has taken its place.
  return Math.max(1 + POWER * (size < 25 ? Math.abs(step) : step), 0.03) ** (1 / POWER);
}

/** Stands for a bound in the unbounded coordinates. */
const EDGE = 8;

/** Free parameter k as a handle on the amplitude that it is, or that is tied to it. */
export function amplitudeHandle(posterior: Posterior, k: number) {
  const { problem, names } = posterior;
  const coordinate = coordinatesOf(posterior)[k];
  const [name] = drivenBy(posterior, k);
  const direct = name === names[k];
  const amplitudeAt = (theta: Float64Array) =>
    direct ? theta[k] : resolveParameters(problem, named(names, theta))[name];
  const logAt = (x: readonly number[], own: number) => Math.log(amplitudeAt(thetaAt(posterior, x.with(k, own))));
  return {
    /** The parameters at x, with this one where the amplitude is least. */
    dimmed(x: readonly number[]): Float64Array {
      const theta = thetaAt(posterior, x);
      const choices = [0, coordinate.at(-EDGE).value, coordinate.at(EDGE).value].map((value) => theta.with(k, value));
      return choices.reduce((a, b) => (Math.abs(amplitudeAt(a)) <= Math.abs(amplitudeAt(b)) ? a : b));
    },
    /** ∂(parameter k) / ∂ ln amplitude. */
    leverage(x: readonly number[]): number {
      const { value } = coordinate.at(x[k]);
      return direct ? value : (coordinate.at(x[k] + 1e-4).value - value) / (logAt(x, x[k] + 1e-4) - logAt(x, x[k]));
    },
    /** The unbounded coordinate that multiplies the amplitude by `factor`. It is far out if the prior has none. */
    scaled(x: readonly number[], factor: number): number {
      if (direct) return coordinate.toUnbounded(coordinate.at(x[k]).value * factor);
      const wanted = logAt(x, x[k]) + Math.log(factor);
      const rising = logAt(x, EDGE) > logAt(x, x[k]);
      let own = 0;
      for (let step = EDGE / 2; step > 1e-3; step /= 2) own += logAt(x, own) > wanted === rising ? -step : step;
      return own;
    },
  };
}

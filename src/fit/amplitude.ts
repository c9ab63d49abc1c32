import { dot, type Vector } from '../numerics/lists.js';

/** Self-Compton light goes as the square of the electrons' number; assuming so only shortens a synchrotron step. */
const POWER = 2;
/** Within this many e-folds of the right amplitude, a Gauss-Newton step is as good. */
const CLOSE = 0.25;

export const isAmplitude = (name: string): boolean => /(^|\.)(L_inj|N)$/.test(name);

/**
 * The value at which an amplitude would give its component the data's brightness, or null if it nearly does.
 * `slopes` are the residuals' derivatives in it. Gauss-Newton steps gain only one e-fold each on a flare that is too
 * bright, and do not notice one that is far too faint.
 */
export function rescaleAmplitude(value: number, slopes: Vector, residuals: Vector): number | null {
  const signal = Array.from(slopes, (slope) => slope * value);
  const size = dot(signal, signal);
  const step = -dot(signal, residuals) / size;
  if (!(Math.abs(step) > CLOSE && Number.isFinite(step))) return null;
  // A component too faint to see can seem to be unwanted, where a baseline has taken its place.
  return value * Math.max(1 + POWER * (size < 25 ? Math.abs(step) : step), 0.03) ** (1 / POWER);
}

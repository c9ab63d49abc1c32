// Other scales for a posterior's parameters, on which its ridges are straighter. The model's degeneracies are power laws,
// and so straight in the logarithms, but the unbounded coordinates x bend them. One gain can stand in for another, so the
// ridge between two time scales is straight only between their rates.

import { logNormalPdf } from '../../../numerics/special.js';
import { type Scale, truncatedNormal } from '../../prior.js';
import { coordinatesOf, isPosterior, type Target } from '../../target.js';

/** One parameter's coordinate u, which rises with x from `low` to `high`. */
export interface Axis {
  low: number;
  high: number;
  to(x: number): number;
  /** NaN outside the prior. */
  from(u: number): number;
  /** u = exp(ky)/k on the prior's natural scale y, where the log density is `peak` − `curvature` y²/2. */
  k: number;
  peak: number;
  curvature: number;
}

const naturalOf = (k: number, u: number) => (k ? Math.log(k * u) / k : u);

/** The prior's natural scale y, or a power of the parameter (Box & Cox 1964) with k e-folds in a unit of y. */
function axisOf(scale: Scale, k: number): Axis {
  const warp = (y: number) => (k ? Math.exp(k * y) / k : y);
  const [low, high] = [warp(scale.low), warp(scale.high)];
  return {
    low,
    high,
    to: (x) => warp(scale.toY(x)),
    from: (u) => (u > low && u < high ? scale.toX(naturalOf(k, u)) : Number.NaN),
    k,
    peak: scale.logDensity(0),
    curvature: scale.flat ? 0 : 1,
  };
}

/** The prior's log density in u. Its slope is added to `slopes[at]`. */
export function logPrior({ k, peak, curvature }: Axis, u: number, slopes?: Float64Array, at = 0): number {
  const y = naturalOf(k, u);
  if (slopes) slopes[at] -= (curvature * y + k) / (k ? k * u : 1);
  return peak - (0.5 * curvature * y + k) * y;
}

const UNBOUNDED = axisOf(truncatedNormal(-Infinity, Infinity), 0);

const found = new WeakMap<Target, Axis[][]>();

/** The axes that each parameter may be measured on, its prior's natural scale first. A user's target has only its own. */
export function choicesOf(target: Target): Axis[][] {
  if (!isPosterior(target)) return Array.from(target.start, () => [UNBOUNDED]);
  const choices =
    found.get(target) ??
    coordinatesOf(target).map(({ scale, eFolds }) =>
      (eFolds ? [0, -1, -0.5, 0.5, 1] : [0]).map((power) => axisOf(scale, power * eFolds)),
    );
  found.set(target, choices);
  return choices;
}

/** ln (dx/du) at x. The prior has the same mass in both. */
export const logStretch = (axis: Axis, x: number): number => logPrior(axis, axis.to(x)) - logNormalPdf(x);

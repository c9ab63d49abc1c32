// Other scales for a posterior's parameters, on which its ridges are straighter. The model's degeneracies are power laws,
// and so straight in the logarithms, but the unbounded coordinates x bend them. One gain can stand in for another, so the
// ridge between two time scales is straight only between their rates.

import { logNormalPdf } from '../../../numerics/special.js';
import type { Coordinate } from '../../prior.js';
import { coordinatesOf, isPosterior, type Target } from '../../target.js';

/** One parameter's coordinate u, which rises with x from `low` to `high`, and the prior's log density in it. */
export interface Axis {
  low: number;
  high: number;
  to(x: number): number;
  /** NaN outside the prior. */
  from(u: number): number;
  logPrior(u: number): number;
  priorSlope(u: number): number;
}

const same = (x: number) => x;
const UNBOUNDED: Axis = {
  low: -Infinity,
  high: Infinity,
  to: same,
  from: same,
  logPrior: logNormalPdf,
  priorSlope: (u) => -u,
};

/** The prior's natural scale y, or a power of the parameter (Box & Cox 1964): u = exp(ky)/k, with k e-folds in a unit of y. */
function axisOf({ scale, eFolds }: Coordinate, power: number): Axis {
  const k = power * eFolds;
  const warp = k ? (y: number) => Math.exp(k * y) / k : same;
  const natural = k ? (u: number) => Math.log(k * u) / k : same;
  const [low, high] = [warp(scale.low), warp(scale.high)];
  return {
    low,
    high,
    to: (x) => warp(scale.toY(x)),
    from: (u) => (u > low && u < high ? scale.toX(natural(u)) : Number.NaN),
    logPrior: (u) => scale.logDensity(natural(u)) - k * natural(u),
    priorSlope: (u) => ((scale.flat ? 0 : -natural(u)) - k) / (k ? k * u : 1),
  };
}

const found = new WeakMap<Target, Axis[][]>();

/** The axes that each parameter may be measured on, its prior's natural scale first. A user's target has only its own. */
export function choicesOf(target: Target): Axis[][] {
  if (!isPosterior(target)) return Array.from(target.start, () => [UNBOUNDED]);
  const choices =
    found.get(target) ??
    coordinatesOf(target).map((coordinate) =>
      (coordinate.eFolds ? [0, -1, -0.5, 0.5, 1] : [0]).map((power) => axisOf(coordinate, power)),
    );
  found.set(target, choices);
  return choices;
}

/** ln (dx/du) at x. The prior has the same mass in both. */
export const logStretch = (axis: Axis, x: number): number => axis.logPrior(axis.to(x)) - logNormalPdf(x);

// What an emulator learns from. With P for a few orthonormal directions among the residuals r, and c = Pᵀ(r − r₀),
//
//   ln L = s − |c|²/2.
//
// A network can learn c and the rest s, which are smooth, from far fewer points than it needs for the thin ridge of ln L.

import { along, dot, range, total, zeros } from '../../../numerics/lists.js';
import { logNormalPdf } from '../../../numerics/special.js';
import { combination, normalMatrix, principalAxes } from '../../matrices.js';
import type { Reading } from '../tasks/probe.js';
import type { Walker } from '../trace.js';

export interface Basis {
  directions: number[][];
  /** Pᵀr₀. */
  origin: number[];
}

export interface Example {
  x: number[];
  /** ln L, or null where the model has no value. */
  height: number | null;
  /** c; or for a guide, the log density's gradient. */
  components: number[];
}

/** Examples are most of a stored run, and need few digits. */
const rounded = (value: number, unit = 100) => Math.round(unit * value) / unit || 0;

/** ln L, from a posterior's log density. */
export const heightOf = ({ x, logDensity }: Walker): number => rounded(logDensity - total(x.map(logNormalPdf)));

export function exampleOf({ directions, origin }: Basis, { x, logDensity, residuals = [] }: Reading): Example {
  const point = x.map((value) => rounded(value, 1e7));
  if (logDensity === null) return { x: point, height: null, components: [] };
  const components = directions.map((direction, i) => rounded(dot(direction, residuals) - origin[i]));
  return { x: point, height: heightOf({ x, logDensity }), components };
}

export function slopedExample(x: number[], logDensity: number, gradient: number[]): Example {
  const height = heightOf({ x, logDensity });
  return { x: x.map((value) => rounded(value, 1e7)), height, components: gradient.map((slope) => rounded(slope, 1e4)) };
}

/** Directions beyond one for each parameter, for the ways in which the residuals bend. */
const SPARE = 8;

/** The principal components of some readings' residuals, about those of the best. */
export function basisOf(readings: readonly Reading[]): Basis {
  const { x, residuals: best = [] } = readings.reduce((a, b) =>
    (b.logDensity ?? -Infinity) > (a.logDensity ?? -Infinity) ? b : a,
  );
  const changes = readings.map(({ residuals = [] }) => {
    const change = along(residuals, -1, best);
    // Each change counts alike, or the few points far off the ridge would choose every direction.
    const length = Math.sqrt(1 + dot(change, change));
    return change.map((value) => value / length || 0);
  });
  const { values, vectors } = principalAxes(normalMatrix(changes, zeros(changes.length)));
  const directions = range(values.length)
    .filter((i) => values[i] > 1e-9)
    .slice(-(x.length + SPARE))
    .map((i) => combination(changes, vectors[i]).map((value) => value / Math.sqrt(values[i])));
  return { directions, origin: directions.map((direction) => dot(direction, best)) };
}

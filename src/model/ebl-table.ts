import { locate } from '../numerics/curve.js';
import type { EblTable } from './source.js';

/** Below a table's lowest frequency τ falls to zero over this factor, so that radio waves are never absorbed. */
const TAPER = 3;

/**
 * The monotone cubic of Fritsch & Butland 1984 (SIAM J. Sci. Stat. Comput. 5, 300) in interval `i`, and its
 * derivative. A spline would overshoot below zero at the pair-production threshold.
 */
function monotoneCubic(axis: number[], valueAt: (node: number) => number, i: number, x: number) {
  const [left, right, width] = [valueAt(i), valueAt(i + 1), axis[i + 1] - axis[i]];
  const secant = (right - left) / width;
  const slopeAt = (node: number, value: number, outer: number) => {
    if (outer < 0 || outer >= axis.length) return secant;
    const other = (valueAt(outer) - value) / (axis[outer] - axis[node]);
    const otherWidth = Math.abs(axis[outer] - axis[node]);
    const weight = (width + 2 * otherWidth) / (3 * (width + otherWidth));
    return secant * other > 0 ? 1 / (weight / secant + (1 - weight) / other) : 0;
  };
  const [start, end] = [slopeAt(i, left, i - 1), slopeAt(i + 1, right, i + 2)];
  const [square, cube] = [3 * secant - 2 * start - end, start + end - 2 * secant];
  const t = (x - axis[i]) / width;
  return { tau: left + width * t * (start + t * (square + t * cube)), slope: start + t * (2 * square + 3 * t * cube) };
}

/** Interpolates in ln ν, then in z, from τ = 0 at z = 0. Past the highest ν or z, τ keeps its last value. */
export function interpolateEbl(table: EblTable): (nu: number, z: number) => { tau: number; slope: number } {
  const lowest = table.nu[0] / TAPER;
  const logNu = [lowest, ...table.nu].map(Math.log);
  const added = table.z[0] > 0 ? 1 : 0;
  const redshifts = added ? [0, ...table.z] : table.z;
  const [lastLogNu, lastZ] = [logNu[logNu.length - 1], redshifts[redshifts.length - 1]];

  return (nu, z) => {
    if (nu <= lowest) return { tau: 0, slope: 0 };
    const x = Math.min(Math.log(nu), lastLogNu);
    const column = locate(logNu, x);
    const alongNu = (row: number) =>
      row < added ? 0 : monotoneCubic(logNu, (j) => (j ? table.tau[row - added][j - 1] : 0), column, x).tau;
    const { tau, slope } = monotoneCubic(redshifts, alongNu, locate(redshifts, z), Math.min(z, lastZ));
    return { tau: Math.max(tau, 0), slope: z > lastZ ? 0 : slope };
  };
}

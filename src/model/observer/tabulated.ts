import { scoped } from '../../numerics/arena.js';
import { polyline } from '../../numerics/curve.js';
import { column } from '../../numerics/tensor.js';
import type { Curve } from '../source.js';

/** A tabulated SED at these frequencies: power laws between its rows, and zero outside them. */
export function tabulatedSed({ x, y }: Curve, lnNu: number[]): Float64Array {
  const lnX = x.map(Math.log);
  const lnFlux = scoped(() => polyline(lnX, y.map(Math.log), column(lnNu)).toArray());
  return lnFlux.map((value, i) => (lnNu[i] >= lnX[0] && lnNu[i] <= lnX[lnX.length - 1] ? Math.exp(value) : 0));
}

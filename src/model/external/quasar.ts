// What the fields of a quasar have in common.
import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { div, mul, sqrt, square } from '../../numerics/elementwise.js';
import type { Tensor } from '../../numerics/tensor.js';
import type { ParameterInfo } from '../parameters.js';
import type { Scope } from '../resolve.js';

export const L_Disk: Omit<ParameterInfo, 'part'> = {
  unit: 'erg/s',
  above: 0,
  sourceWide: true,
  meaning: 'luminosity of the accretion disk, both faces',
};

/** √(L_Disk / 1e45 erg/s), with which the radii grow (Ghisellini & Tavecchio 2009, MNRAS 397, 985). */
export const radiusScale = (scope: Scope): Tensor => sqrt(div(scope.get('L_Disk'), 1e45));

/** L / 4πcR²: the energy density of a source's light at a distance R from it. */
export const densityAt = (luminosity: Tensor, radius: Tensor): Tensor =>
  div(luminosity, mul(square(radius), 4 * Math.PI * SPEED_OF_LIGHT));

/** For a ring in the disk's plane and a place on the axis: the squared distance, and 1 − cos of the angle to the jet. */
export function fromRing(radius: number, place: number): { squared: number; w: number } {
  const distance = Math.hypot(radius, place);
  return { squared: distance * distance, w: (radius * radius) / (distance * (distance + place)) };
}

import type { Tensor } from '../../numerics/tensor.js';
import type { Scope } from '../resolve.js';

/** Blackbody photons that cross the jet's axis at one angle, in the galaxy's frame and in a field's own units. */
export interface Beam {
  density: number;
  /** 1 − cos of the angle between the photons and the jet. */
  w: number;
  /** At most 1. */
  temperature: number;
}

/**
 * Light from outside the blob, as a sum of beams. It has one shape at any size, brightness and temperature, so it is
 * tabulated once, and its parameters only set the units.
 */
export interface PhotonField {
  /** Under `external` in the project file. */
  name: string;
  /** As it reads after "the". */
  label: string;
  /** In erg/cm³, kelvin and cm. */
  units(scope: Scope): { density: Tensor; temperature: Tensor; radius?: Tensor };
  /** At a place on the axis, in units of the radius. */
  beams(place: number): Beam[];
  /** The range of ln(place) to tabulate; beyond it the field keeps its last value. Absent if it is the same everywhere. */
  span?: [number, number];
}

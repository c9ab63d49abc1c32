// A ring of warm dust in the disk's plane, which gives back part of the disk's light isotropically (Finke 2016, ApJ 830, 94).
import { div, mul, pow } from '../../numerics/elementwise.js';
import type { Tensor } from '../../numerics/tensor.js';
import { planckShare } from '../external/blackbody.js';
import { densityAt, fromRing, L_Disk, radiusScale } from '../external/quasar.js';
import type { Scope } from '../resolve.js';
import type { Process } from './process.js';

/** By default the dust's sublimation radius (Finke 2016, equation 96), in cm. */
const radiusOf = (scope: Scope): Tensor =>
  scope.optional('R_DT') ?? mul(radiusScale(scope), pow(div(scope.get('T_DT'), 1000), -2.6), 3.5e18);

const luminosityOf = (scope: Scope) => mul(scope.get('tau_DT'), scope.get('L_Disk'));

export const torus: Process = {
  name: 'torus',
  // biome-ignore format: a table
  parameters: {
    L_Disk,
    tau_DT: { unit: '', min: 0, max: 1, default: 0.1, sourceWide: true, meaning: "share of the disk's light that the torus gives back" },
    T_DT: { unit: 'K', above: 0, max: 1e8, default: 1000, sourceWide: true, meaning: 'temperature of the torus' },
    R_DT: { unit: 'cm', above: 0, absent: '3.5e18 √(L_Disk/1e45) (T_DT/1000)^−2.6', sourceWide: true, meaning: 'radius of the torus' },
  },
  field: {
    name: 'torus',
    label: 'torus',
    span: [-8, 9],
    units(scope) {
      const radius = radiusOf(scope);
      return { density: densityAt(luminosityOf(scope), radius), temperature: scope.get('T_DT'), radius };
    },
    // Finke 2016, equation 85, with a blackbody in place of its single energy.
    beams(place) {
      const { squared, w } = fromRing(1, place);
      return [{ density: 1 / squared, w, temperature: 1 }];
    },
  },
  glow: {
    name: 'torus',
    label: 'Torus',
    luminosity: (scope, lnNu) => mul(planckShare(lnNu, scope.get('T_DT')), luminosityOf(scope)),
  },
  scales: (scope) => [{ name: 'R_DT', value: radiusOf(scope).value, unit: 'cm', meaning: 'radius of the torus' }],
};

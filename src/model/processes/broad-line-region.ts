// A transparent shell of clouds, which gives back part of the disk's light isotropically (Finke 2016, ApJ 830, 94).
import { mul } from '../../numerics/elementwise.js';
import { panels } from '../../numerics/polynomial.js';
import type { Tensor } from '../../numerics/tensor.js';
import type { Beam } from '../external/photon-field.js';
import { densityAt, L_Disk, radiusScale } from '../external/quasar.js';
import type { Scope } from '../resolve.js';
import type { Process } from './process.js';

/** Its luminosity is a Gaussian in ln R of this width. A thin shell would be singular where the blob crosses it. */
const WIDTH = 0.2;
/** It ends at five widths to either side, in units of R_BLR. */
const [INNER, OUTER] = [Math.exp(-5 * WIDTH), Math.exp(5 * WIDTH)];

const radiusOf = (scope: Scope): Tensor => scope.optional('R_BLR') ?? mul(radiusScale(scope), 1e17);

/** ∫ (dL/dln R) / R³ ds along a ray that passes the centre at `miss`, between two distances s from that point. */
function alongRay(miss: number, from: number, to: number): number {
  const crossing = (radius: number) => Math.sqrt(Math.max(radius * radius - miss * miss, 0));
  let sum = 0;
  for (const [s, weight] of panels(Math.max(from, crossing(INNER)), Math.min(to, crossing(OUTER)), 0.3)) {
    const lnR = 0.5 * Math.log(miss * miss + s * s);
    sum += weight * Math.exp(-0.5 * (lnR / WIDTH) ** 2 - 3 * lnR);
  }
  return sum / (Math.sqrt(2 * Math.PI) * WIDTH);
}

/** du = (2π/c) dw ∫ j ds, with the emissivity j = (dL/dln R) / 16π²R³: the shells of Finke 2016, equation 80, summed. */
function beams(place: number): Beam[] {
  // From outside, no ray that misses the shell's outer edge carries light.
  const sine = Math.min(OUTER / place, 1);
  const widest = Math.log(place > OUTER ? (sine * sine) / (1 + Math.sqrt(1 - sine * sine)) : 2);
  return [...panels(widest - 12, widest - 6, 1), ...panels(widest - 6, widest, 0.4)].map(([lnW, weight]) => {
    const w = Math.exp(lnW);
    const [miss, behind] = [place * Math.sqrt(w * (2 - w)), place * (1 - w)];
    const column = alongRay(miss, 0, behind) + alongRay(miss, -behind, Infinity);
    return { density: (w * weight * column) / 2, w, temperature: 1 };
  });
}

export const broadLineRegion: Process = {
  name: 'blr',
  // biome-ignore format: a table
  parameters: {
    L_Disk,
    tau_BLR: { unit: '', min: 0, max: 1, default: 0.1, sourceWide: true, meaning: "share of the disk's light that the broad-line region gives back" },
    R_BLR: { unit: 'cm', above: 0, absent: '1e17 √(L_Disk/1e45)', sourceWide: true, meaning: 'radius of the broad-line region' },
    T_BLR: { unit: 'K', above: 0, max: 1e8, default: 4.4e4, sourceWide: true, meaning: "its temperature; the default gives Lyα's energy" },
  },
  field: {
    name: 'blr',
    label: 'broad-line region',
    span: [-8, 9],
    units(scope) {
      const radius = radiusOf(scope);
      const luminosity = mul(scope.get('tau_BLR'), scope.get('L_Disk'));
      return { density: densityAt(luminosity, radius), temperature: scope.get('T_BLR'), radius };
    },
    beams,
  },
  scales: (scope) => [
    { name: 'R_BLR', value: radiusOf(scope).value, unit: 'cm', meaning: 'radius of the broad-line region' },
  ],
};

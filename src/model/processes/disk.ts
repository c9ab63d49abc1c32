// A thin accretion disk (Shakura & Sunyaev 1973, A&A 24, 337). Radii are in units of its inner one, R_in.
import { STEFAN_BOLTZMANN } from '../../numerics/constants.js';
import { div, exp, max, min, mul, sqrt, square, sub } from '../../numerics/elementwise.js';
import { memo } from '../../numerics/memo.js';
import { panels } from '../../numerics/polynomial.js';
import { REACH, resample } from '../../numerics/resample.js';
import { type Tensor, table } from '../../numerics/tensor.js';
import { lnPhotonRatio, planck } from '../external/blackbody.js';
import { densityAt, fromRing, L_Disk } from '../external/quasar.js';
import type { Scope } from '../resolve.js';
import type { Process } from './process.js';

/** Each face radiates σT⁴ = (3 L / 4πR_in²) × this: Dermer et al. 2009 (ApJ 692, 32), equations 63 to 65. */
const profile = (radius: number) => (1 - radius ** -0.5) / radius ** 3;
const HOTTEST = profile(49 / 36);

/** Each ring's share of the luminosity, and its temperature over the highest. They crowd the edge, where T rises from 0. */
const rings = memo(() => {
  const nearEdge = panels(0, 1, 0.25).map(([root, weight]) => [root * root, 2 * root * weight]);
  return [...nearEdge, ...panels(1, 21, 0.5)].map(([lnR, weight]) => {
    const radius = Math.exp(lnR);
    const flux = profile(radius);
    return { radius, share: 3 * radius * radius * flux * weight, temperature: (flux / HOTTEST) ** 0.25 };
  });
});

/** In cm, from the highest temperature. */
const innerRadius = (scope: Scope): Tensor =>
  div(sqrt(mul(scope.get('L_Disk'), (3 * HOTTEST) / (4 * Math.PI * STEFAN_BOLTZMANN))), square(scope.get('T_Disk')));

/** Nodes of ln(hν / kT_Disk). */
const SPECTRUM = { first: -40, step: 0.125, size: 372 };

/** ln(νL_ν / L_Disk) face on, where the cosine law doubles it. */
const faceOn = memo(() =>
  Float64Array.from({ length: SPECTRUM.size }, (_, i) => {
    const x = Math.exp(SPECTRUM.first + i * SPECTRUM.step);
    return Math.log(rings().reduce((sum, { share, temperature }) => sum + 2 * share * planck(x / temperature), 0));
  }),
);

export const disk: Process = {
  name: 'disk',
  parameters: {
    L_Disk,
    T_Disk: { unit: 'K', above: 0, max: 1e8, sourceWide: true, meaning: "the disk's highest temperature" },
  },
  field: {
    name: 'disk',
    label: 'disk',
    span: [-8, 17],
    units(scope) {
      const radius = innerRadius(scope);
      return { density: densityAt(scope.get('L_Disk'), radius), temperature: scope.get('T_Disk'), radius };
    },
    // By the cosine law, du = (1 − w) dL / 2πcd².
    beams: (place) =>
      rings().map(({ radius, share, temperature }) => {
        const { squared, w } = fromRing(radius, place);
        return { density: (2 * share * place) / squared ** 1.5, w, temperature };
      }),
  },
  glow: {
    name: 'disk',
    label: 'Disk',
    luminosity(scope, lnNu) {
      const { first, step, size } = SPECTRUM;
      const nodes = div(sub(lnPhotonRatio(lnNu, scope.get('T_Disk')), first), step);
      const inside = min(max(nodes, 0), size - REACH - 1);
      const beyond = square(mul(sub(nodes, inside), 10));
      return mul(exp(sub(resample(table(size, 1, faceOn()), inside), beyond)), scope.get('L_Disk'));
    },
  },
  scales: (scope) => [
    { name: 'R_in', value: innerRadius(scope).value, unit: 'cm', meaning: 'inner radius of the disk' },
  ],
};

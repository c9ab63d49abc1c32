// Scattering of photons that meet isotropic electrons head-on (Dermer et al. 2009, ApJ 692, 32, equations 26 and 27).
// With Y = 1 − ε₁/γ and z = ε₁ / (2γ² Y δy) ≤ 1, one electron gives νL_ν = (3/8) σT c (ε₁/γ)² ∫ (S/y²) Ξ dln y, where
// Ξ = Y + 1/Y − 4z + 4z².

import { SPEED_OF_LIGHT, THOMSON } from '../../numerics/constants.js';
import { memo } from '../../numerics/memo.js';
import { cube, panels } from '../../numerics/polynomial.js';
import type { SkewTable } from '../../numerics/skew.js';
import { scatteringTable } from '../radiation/scattering-table.js';
import { PLANCK_HIGH, PLANCK_LOW, planck } from './blackbody.js';

/** ∫ b(x) zᵏ dln x for k = 2, 3 and 4, over a blackbody's photons with z = q/x ≤ 1. */
function moments(lnQ: number): [number, number, number] {
  const sums: [number, number, number] = [0, 0, 0];
  for (const [lnX, weight] of panels(Math.max(lnQ, 2 * PLANCK_LOW), PLANCK_HIGH + 0.5, 0.5)) {
    const z = Math.exp(lnQ - lnX);
    const second = weight * planck(Math.exp(lnX)) * z * z;
    sums[0] += second;
    sums[1] += second * z;
    sums[2] += second * z * z;
  }
  return sums;
}

/** For seeds that are blackbodies, each at ε = δ w kT / 2mc², so that b = 4γε and ε₁/γ = bq / (1 + bq) as in Jones's kernel. */
export const headOnTable = memo((spacing: number, stride: number, leastGain: number): SkewTable => {
  const momentsAt = memo(moments, 1e5);
  const power = (_q: number, lnQ: number, u: number) => {
    const [second, third, fourth] = momentsAt(lnQ);
    return (1.5 * THOMSON * SPEED_OF_LIGHT * ((1 + u + 1 / (1 + u)) * second - 4 * third + 4 * fourth)) / cube(1 + u);
  };
  return {
    ...scatteringTable({ power, highestLnQ: PLANCK_HIGH, filter: [1] }, spacing, stride, leastGain),
    headroom: 1e6,
  };
});

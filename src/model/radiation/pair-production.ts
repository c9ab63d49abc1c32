import { THOMSON } from '../../numerics/constants.js';
import { gaussLegendre } from '../../numerics/polynomial.js';

const GAUSS = gaussLegendre(16);

/** Breit and Wheeler's cross-section in cm², where s is the square of each photon's centre-of-momentum energy. */
function breitWheeler(s: number): number {
  const speed = Math.sqrt(1 - 1 / s);
  const rapidity = 2 * Math.log1p(speed) + Math.log(s);
  return ((3 * THOMSON) / (16 * s)) * ((3 - speed ** 4) * rapidity - 2 * speed * (2 - speed * speed));
}

/** The mean of (1 − cos θ) σ over isotropic targets, in cm², where `product` is the two energies' in (mc²)². */
export function pairCrossSection(product: number): number {
  if (product <= 1) return 0;
  // In ln s, with the nodes drawn toward the threshold, where σ has a square root.
  const span = Math.log(product);
  return GAUSS.nodes.reduce((total, u, g) => {
    const s = Math.exp(span * u * u);
    return total + GAUSS.weights[g] * 2 * u * span * 2 * (s / product) ** 2 * breitWheeler(s);
  }, 0);
}

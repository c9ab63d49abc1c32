// Inverse Compton scattering of isotropic photons (Jones 1968). With b = 4γε, an electron gives a photon the
// share y = u / (1 + u) of its energy, where u = bq and 0 < q < 1.
import { scoped } from '../../numerics/arena.js';
import { SPEED_OF_LIGHT, THOMSON } from '../../numerics/constants.js';
import { memo } from '../../numerics/memo.js';
import { gaussLegendre } from '../../numerics/polynomial.js';
import { deposit, REACH } from '../../numerics/resample.js';
import type { SkewTable } from '../../numerics/skew.js';
import { column, type Tensor, table } from '../../numerics/tensor.js';
import type { Grid } from '../electrons/grid.js';
import type { ModelOptions } from '../source.js';

/** Seed photons lie at ε = exp(spacing × s) for `count` integers s from `first`; ε is in units of mc². */
export interface SeedGrid {
  spacing: number;
  first: number;
  count: number;
}

/** Seeds lie this many γ spacings apart, in ln ν. They are smooth, so closer than 0.15 gains nothing. */
export const seedStride = (spacing: number): number => (spacing < 0.17 ? Math.max(3, Math.round(0.15 / spacing)) : 4);

/** JetSeT 1.3.0 has 1 + 4u in the last term's denominator, and π/3 times the mean density of seed photons. */
const CONVENTIONS = { standard: { recoil: 1, seeds: 1 }, jetset: { recoil: 4, seeds: Math.PI / 3 } };

function jones(q: number, lnQ: number, u: number, recoil = 1): number {
  return 2 * q * lnQ + (1 + 2 * q) * (1 - q) + ((1 - q) * u * u) / (2 * (1 + recoil * u));
}

const GAUSS = gaussLegendre(3);

/** Visits a quadrature over ln q, from `lowest` to 0, in panels of at most `width`. */
function overLnQ(lowest: number, width: number, visit: (lnQ: number, weight: number) => void): void {
  for (let top = 0; top > lowest; top -= width) {
    for (let g = 0; g < GAUSS.nodes.length; g++) visit(top - width * GAUSS.nodes[g], width * GAUSS.weights[g]);
  }
}

/** The loss rate over its Thomson value: 1 for small b, and 0.3621 at b = 1. */
export const kleinNishina = memo((lnB: number) => {
  const b = Math.exp(lnB);
  if (b < 1e-8) return 1;
  let total = 0;
  overLnQ(-Math.max(lnB, 0) - 12, 0.5, (lnQ, weight) => {
    const q = Math.exp(lnQ);
    total += (9 * weight * q * q * jones(q, lnQ, b * q)) / (1 + b * q) ** 3;
  });
  return total;
}, 16384);

const lossMatrix = memo((spacing: number, size: number, stride: number, first: number, count: number) => {
  const length = size + stride * count;
  const shares = Array.from({ length }, (_, i) => kleinNishina(Math.log(4) + spacing * (i + stride * first)));
  const values = new Float64Array(size * count);
  for (let j = 0; j < size; j++) {
    for (let s = 0; s < count; s++) values[j * count + s] = spacing * stride * shares[j + stride * s];
  }
  return values;
}, 48);

/** The matrix that turns the seeds' energy density per unit ln ν into U_KN at each γ node. */
export function kleinNishinaWeights({ first, count }: SeedGrid, grid: Grid): Tensor {
  return table(grid.size, count, lossMatrix(grid.spacing, grid.size, seedStride(grid.spacing), first, count));
}

/** Where b stays below this, scattering is Thomson's and the table repeats. */
const THOMSON_LIMIT = 1e-4;

/**
 * νL_ν from one electron per γ², for seeds of unit energy density, on nodes of ln y from `first`. In the deep
 * Klein-Nishina regime it is a spike at y = 1, so it is deposited on the nodes rather than sampled.
 */
function scattered(lnB: number, spacing: number, leastGain: number, recoil: number) {
  const lowest = Math.log(leastGain) - Math.max(lnB, 0) - 2 * REACH * spacing;
  const first = Math.floor((lnB + lowest) / spacing) - 2 * REACH;
  const nodes = Math.ceil(Math.min(lnB, 0) / spacing) + REACH + 1 - first;
  const b = Math.exp(lnB);
  const amounts: number[] = [];
  const positions: number[] = [];
  overLnQ(lowest, spacing, (lnQ, weight) => {
    const q = Math.exp(lnQ);
    const u = b * q;
    amounts.push(
      (12 * THOMSON * SPEED_OF_LIGHT * weight * q * q * jones(q, lnQ, u, recoil)) / ((1 + u) ** 3 * spacing),
    );
    positions.push((lnB + lnQ - Math.log1p(u)) / spacing - first);
  });
  return { first, values: scoped(() => deposit(column(amounts), column(positions), nodes).toArray()) };
}

/** The weights with which a value `offset / stride` nodes away counts toward a seed node. */
function seedFilter(stride: number): number[] {
  return Array.from({ length: 2 * REACH * stride + 1 }, (_, i) =>
    scoped(() => deposit(column([1]), column([REACH + i / stride]), 4 * REACH + 1).get(2 * REACH)),
  );
}

/** T[out][γ][seed]: times N γ² and the seeds' energy density per unit ln ν, it gives νL_ν at ε = exp(spacing × out). */
export const comptonTable = memo(
  (spacing: number, leastGain: number, convention: ModelOptions['compton']): SkewTable => {
    const stride = seedStride(spacing);
    const { recoil, seeds } = CONVENTIONS[convention];
    const [lowest, highest] = [Math.floor(Math.log(THOMSON_LIMIT * leastGain ** 0.5) / spacing) - stride, REACH - 1];
    const width = 4 * Math.ceil((REACH + 2 - Math.log(leastGain) / (spacing * stride)) / 4);
    const filter = seedFilter(stride);
    const first = Int32Array.from({ length: (highest - lowest + 1) * stride }, (_, entry) => {
      const y = Math.exp(spacing * Math.min(lowest + Math.floor(entry / stride) - REACH, -1));
      return Math.floor((Math.log(y / (1 - y) / 4) / spacing - (entry % stride)) / stride) - REACH + 1;
    });
    const origin = (first[0] - REACH - 1) * stride;
    const spectra = Array.from({ length: (first[first.length - 1] + width + REACH + 2) * stride - origin }, (_, i) =>
      scattered(Math.log(4) + spacing * (i + origin), spacing, leastGain, recoil),
    );
    const values = new Float64Array(first.length * width);
    for (let entry = 0; entry < first.length; entry++) {
      const d = lowest + Math.floor(entry / stride);
      for (let k = 0; k < width; k++) {
        const from = (first[entry] + k - REACH) * stride + (entry % stride) - origin;
        let total = 0;
        for (let i = 1; i < filter.length - 1; i++) {
          const spectrum = spectra[from + i];
          const node = d - spectrum.first;
          if (node >= 0 && node < spectrum.values.length) total += filter[i] * spectrum.values[node];
        }
        values[entry * width + k] = seeds * spacing * total;
      }
    }
    return { stride, width, lowest, highest, first, values };
  },
);

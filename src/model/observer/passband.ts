import { link } from '../../numerics/broadcast.js';
import { PLANCK } from '../../numerics/constants.js';
import { gaussLegendre } from '../../numerics/polynomial.js';
import { column, type Tensor } from '../../numerics/tensor.js';
import type { EblModel } from '../ebl.js';
import type { Channel } from '../source.js';

const GAUSS = gaussLegendre(3);
/** Nothing in the model shines outside this range, so a band with an open end stops here. */
const [LOWEST_NU, HIGHEST_NU] = [1, 1e34];

/** Frequencies in rising order, and the weight of νF_ν at each. */
export interface Samples {
  lnNu: number[];
  weights: number[];
}

/** A band's photons are mostly at its lower edge, and its upper one may be open. */
export const typicalNu = (channel: Channel): number => ('band' in channel ? channel.band[0] : channel.nu);

/** A channel as a sum over frequencies. A band is integrated between its exact edges, at a point per `spacing`. */
export function samplesOf(channel: Channel, spacing: number): Samples {
  if ('nu' in channel)
    return { lnNu: [Math.log(channel.nu)], weights: [channel.quantity === 'sed' ? 1 : 1 / channel.nu] };
  const [low, high] = channel.band.map((nu) => Math.log(Math.min(Math.max(nu, LOWEST_NU), HIGHEST_NU)));
  const panels = Math.max(Math.ceil((high - low) / (GAUSS.nodes.length * spacing)), 1);
  const width = (high - low) / panels;
  const lnNu = Array.from({ length: panels }, (_, k) => GAUSS.nodes.map((u) => low + width * (k + u))).flat();
  const perPhoton = (x: number) => (channel.quantity === 'photon_flux' ? Math.exp(-x) / PLANCK : 1);
  return { lnNu, weights: lnNu.map((x, i) => width * GAUSS.weights[i % GAUSS.nodes.length] * perPhoton(x)) };
}

/** Samples seen through the extragalactic background light. The redshift rarely changes, so the last is kept. */
export class Passband {
  private z = Number.NaN;
  private absorbed: number[] = [];
  private slopes: number[] = [];

  constructor(
    readonly samples: Samples,
    private readonly ebl?: EblModel,
  ) {}

  weights(redshift: Tensor): Tensor {
    const { ebl, samples } = this;
    if (!ebl) return column(samples.weights);
    if (redshift.value !== this.z) {
      const depths = samples.lnNu.map((x) => ebl(Math.exp(x), redshift.value));
      this.absorbed = depths.map(({ tau }, i) => samples.weights[i] * Math.exp(-tau));
      this.slopes = depths.map(({ slope }, i) => (this.absorbed[i] ? -slope * this.absorbed[i] : 0));
      this.z = redshift.value;
    }
    const out = column(this.absorbed);
    if (redshift.active) link(out, redshift, column(this.slopes));
    return out;
  }
}

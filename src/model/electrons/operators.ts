// The kinetic equations as `march` takes them (Tramacere, Massaro & Taylor 2011, ApJ 739, 66):
//
//   accelerator   ∂Na/∂t = ∂/∂γ [ D ∂Na/∂γ − (A + 2D/γ − Ca) Na ] − Na/Ta + Q
//   radiator      ∂Nr/∂t = ∂/∂γ [ Cr Nr ] − Nr/Tr + Na/Ta
import { add, min, mul, sub } from '../../numerics/elementwise.js';
import { implicitStep } from '../../numerics/implicit-step.js';
import type { Term } from '../../numerics/operator.js';
import { DIAGONALS, MOST_TILTED, stencils } from '../../numerics/stencils.js';
import { type Tensor, table } from '../../numerics/tensor.js';
import type { Site } from '../processes/process.js';
import type { Flare } from './flare.js';
import { lossRates, totalRate } from './losses.js';

/** One zone's equation, in some unit of time. Each rate has one row, or one for each of the site's times. */
export interface Equation {
  /** All but the cooling that changes with time, which cooling on the blob's own light is added to. */
  terms: Term[];
  changing?: Tensor;
  escape: Tensor;
}

export class Operators {
  private readonly bands: Record<'fall' | 'vanish', Tensor>;
  /** Acceleration at a factor of 1. */
  private readonly gains: Term[] = [];

  constructor(private readonly flare: Flare) {
    const { size, spacing } = flare.grid;
    const all = stencils(size, spacing);
    const load = (name: keyof typeof all) => table(DIAGONALS, size, all[name]);
    this.bands = { fall: load('fall'), vanish: load('vanish') };
    if (!flare.acceleration) return;
    const { gain, diffusion } = flare.acceleration;
    const tilted = diffusion && min(gain, mul(diffusion, MOST_TILTED));
    const plain = tilted ? sub(gain, tilted) : gain;
    if (plain.range()[1] > 0) this.gains.push({ stencil: load('rise'), rate: plain });
    if (tilted)
      this.gains.push({ stencil: load('tiltedRise'), rate: tilted }, { stencil: load('spread'), rate: diffusion });
  }

  /** `push` is the factor on A and D, times the unit. */
  equation(site: Site, unit: Tensor, push?: Tensor): Equation {
    const { physics, grid } = this.flare;
    const { fall, vanish } = this.bands;
    const rates = lossRates(physics, site, grid);
    const escaping = mul(totalRate(rates, 'escape', grid), unit);
    const terms: Term[] = [{ stencil: vanish, rate: escaping }];
    const [fixed, varying] = [false, true].map((varies) =>
      rates.filter(({ loss, rate }) => loss.kind === 'cooling' && rate.rows > 1 === varies),
    );
    if (fixed.length) terms.push({ stencil: fall, rate: mul(totalRate(fixed, 'cooling', grid), unit) });
    if (push) for (const { stencil, rate } of this.gains) terms.push({ stencil, rate: mul(rate, push) });
    return {
      terms,
      escape: escaping,
      changing: varying.length ? mul(totalRate(varying, 'cooling', grid), unit) : undefined,
    };
  }

  /** All of an equation's terms, with any further cooling. */
  terms({ terms, changing }: Pick<Equation, 'terms' | 'changing'>, more?: Tensor): Term[] {
    const rate = changing && more ? add(changing, more) : (changing ?? more);
    return rate ? [...terms, { stencil: this.bands.fall, rate }] : terms;
  }

  /** The electrons after their cooling has been `extra` faster for a time. `terms` already has that rate. */
  cooledFurther(electrons: Tensor, terms: Term[], extra: Tensor, time: number): Tensor {
    return add(electrons, implicitStep(terms, this.bands.fall, mul(extra, electrons), time));
  }
}

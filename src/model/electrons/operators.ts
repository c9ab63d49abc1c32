// The kinetic equations as `march` takes them (Tramacere, Massaro & Taylor 2011, ApJ 739, 66):
//
//   accelerator   ∂Na/∂t = ∂/∂γ [ D ∂Na/∂γ − (A + 2D/γ − Ca) Na ] − Na/Ta + Q
//   radiator      ∂Nr/∂t = ∂/∂γ [ Cr Nr ] − Nr/Tr + Na/Ta
import { add, mul } from '../../numerics/elementwise.js';
import type { Term } from '../../numerics/march.js';
import { DIAGONALS, stencils } from '../../numerics/stencils.js';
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
  private readonly bands: Record<keyof ReturnType<typeof stencils>, Tensor>;

  constructor(private readonly flare: Flare) {
    const { size, spacing } = flare.grid;
    const { rise, fall, spread, vanish } = stencils(size, spacing);
    const load = (band: Float64Array) => table(DIAGONALS, size, band);
    this.bands = { rise: load(rise), fall: load(fall), spread: load(spread), vanish: load(vanish) };
  }

  /** `push` is the factor on A and D, times the unit. */
  equation(site: Site, unit: Tensor, push?: Tensor): Equation {
    const { physics, grid, acceleration } = this.flare;
    const { rise, fall, spread, vanish } = this.bands;
    const rates = lossRates(physics, site, grid);
    const escaping = mul(totalRate(rates, 'escape', grid), unit);
    const terms: Term[] = [{ stencil: vanish, rate: escaping }];
    const [fixed, varying] = [false, true].map((varies) =>
      rates.filter(({ loss, rate }) => loss.kind === 'cooling' && rate.rows > 1 === varies),
    );
    if (fixed.length) terms.push({ stencil: fall, rate: mul(totalRate(fixed, 'cooling', grid), unit) });
    if (push && acceleration) terms.push({ stencil: rise, rate: mul(acceleration.gain, push) });
    if (push && acceleration?.diffusion) terms.push({ stencil: spread, rate: mul(acceleration.diffusion, push) });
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
}

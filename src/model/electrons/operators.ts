// The kinetic equations as `march` takes them (Tramacere, Massaro & Taylor 2011, ApJ 739, 66):
//
//   accelerator   ∂Na/∂t = ∂/∂γ [ D ∂Na/∂γ − (A + 2D/γ − Ca) Na ] − Na/Ta + Q
//   radiator      ∂Nr/∂t = ∂/∂γ [ Cr Nr ] − Nr/Tr + Na/Ta
import { add, min, mul, sub } from '../../numerics/elementwise.js';
import { implicitStep } from '../../numerics/implicit-step.js';
import { type Operator, operatorOf, type Term } from '../../numerics/operator.js';
import { DIAGONALS, MOST_TILTED, stencils } from '../../numerics/stencils.js';
import { type Tensor, table } from '../../numerics/tensor.js';
import type { Site } from '../processes/process.js';
import type { Flare } from './flare.js';
import { lossRates, totalRate } from './losses.js';

/** One zone's equation, in some unit of time. Each rate has one row, or one for each of the site's times. */
export interface Equation extends Operator {
  /** The cooling that changes with time. It is not among the terms, so that cooling on the blob's own light can join it. */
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
    const summed = operatorOf(terms);
    return {
      band: summed.band,
      terms: summed.terms,
      escape: escaping,
      changing: varying.length ? mul(totalRate(varying, 'cooling', grid), unit) : undefined,
    };
  }

  /** An equation's whole operator, with any further cooling. Its rates may be cut to some of their rows. */
  whole({ band, terms, changing }: Equation, more?: Tensor, rows = (all: Tensor) => all): Operator {
    const own = terms.map(({ stencil, rate }) => ({ stencil, rate: rows(rate) }));
    const rate = changing ? (more ? add(rows(changing), more) : rows(changing)) : more;
    if (rate) own.push({ stencil: this.bands.fall, rate });
    return { band, terms: own };
  }

  /** The same for an equation in which nothing varies. */
  steady({ band }: Equation, more?: Tensor): Operator {
    return { band: more ? add(band, mul(this.bands.fall, more)) : band, terms: [] };
  }

  /** The change in the electrons after their cooling has been `extra` faster for a time. `operator` already has that rate. */
  cooledFurther(electrons: Tensor, operator: Operator, extra: Tensor, time: number): Tensor {
    return implicitStep(operator, this.bands.fall, mul(extra, electrons), time);
  }
}

// The fluxes that a set of observations would record. This is the path that fits differentiate: it computes only
// the frequencies and moments that the observations ask for.
import { DAY } from '../../numerics/constants.js';
import { add, dot, log, mul, sub } from '../../numerics/elementwise.js';
import { join, pick, product } from '../../numerics/linear.js';
import { asColumn, column, rowsOf, scalar, type Tensor, zeros } from '../../numerics/tensor.js';
import { evolve } from '../electrons/evolve.js';
import { setUpFlare } from '../electrons/flare.js';
import { Scatterer } from '../radiation/scatterer.js';
import { type Cloud, emitterOf, steadyCloud, zoneCloud } from '../radiation/zones.js';
import type { Resolution } from '../resolution.js';
import type { Scope, Values } from '../resolve.js';
import type { Source } from '../source.js';
import { arrival, horizonFor } from './arrival.js';
import { type Beaming, beaming } from './beaming.js';
import { type Group, type Observation, type Plan, planFor } from './plan.js';
import { tabulatedSed } from './tabulated.js';

/** Data above this frequency, in Hz, are taken to be optically thin while the first electrons arrive. */
const ABSORBED_BELOW = 3e13;

export class Campaign {
  private readonly plan: Plan;
  private readonly resolution: Resolution;
  /** For each tabulated component, its νF_ν at each group's frequencies. */
  private readonly tables: { name: string; seds: Float64Array[] }[];

  constructor(
    private readonly source: Source,
    observations: Observation[],
    resolution: Resolution,
  ) {
    this.plan = planFor(observations, source.model.ebl, resolution.spacing);
    this.resolution = this.plan.lowestLnNu < Math.log(ABSORBED_BELOW) ? resolution : { ...resolution, onset: 0 };
    this.tables = source.steady.flatMap((steady) =>
      'sed' in steady
        ? [
            {
              name: steady.name,
              seds: this.plan.groups.map(({ passband }) => tabulatedSed(steady.sed, passband.samples.lnNu)),
            },
          ]
        : [],
    );
  }

  /** A column with the flux of each observation. */
  predict(values: Values): Tensor {
    const { source, plan, resolution } = this;
    let total = zeros(plan.size, 1);
    for (const name of plan.centres.length ? source.flares : []) total = this.addFlare(total, values, name);
    for (const steady of source.steady) {
      if ('sed' in steady) continue;
      const scope = values.scope(steady.name, '');
      total = add(total, this.observe(steadyCloud(steady.electrons, scope, resolution), scope, beaming(scope)));
    }
    for (const { name, seds } of this.tables) {
      const redshift = values.scope(name, '').get('z_cosm');
      const fluxes = plan.groups.map((group, i) => {
        const each = mul(group.passband.weights(redshift), column(seds[i]));
        return group.kind === 'spectrum' ? each : repeated(dot(each, 1), group);
      });
      total = add(total, mul(join(fluxes, 'below'), values.require(`${name}.scale`)));
    }
    return pick(total, plan.order);
  }

  private addFlare(total: Tensor, values: Values, name: string): Tensor {
    const { model } = this.source;
    const { plan } = this;
    const flare = setUpFlare(values, name, model, this.resolution);
    const { scope, grid } = flare;
    const beam = beaming(scope);
    const start = mul(sub(scope.get('t0'), plan.epoch), DAY);
    const windows = {
      centres: mul(sub(column(plan.centres), start), beam.shift),
      widths: mul(column(plan.widths), beam.shift),
    };
    const horizon = horizonFor((plan.last - start.value) * beam.shift.value, scope, model.expansion);
    const evolution = evolve(flare, horizon, model.acceleratorLight);
    for (const zone of ['radiator', 'accelerator'] as const) {
      const electrons = evolution[zone];
      if (!electrons) continue;
      const cloud = zoneCloud(zone, scope, grid, evolution.segments, electrons);
      total = add(
        total,
        this.observe(cloud, scope, beam, arrival(evolution.segments, scope, zone, model.crossing, windows)),
      );
    }
    return total;
  }

  /** One cloud's fluxes, group after group. `arriving` maps its moments to the windows; a steady cloud has none. */
  private observe(cloud: Cloud, scope: Scope, { shift, gain }: Beaming, arriving?: Tensor): Tensor {
    const lnShift = log(shift);
    const redshift = scope.get('z_cosm');
    const emitter = emitterOf(cloud, this.plan.lowestLnNu - lnShift.value);
    const scatterer = new Scatterer(emitter, this.source.model.compton, this.resolution.leastGain);
    const fluxes = this.plan.groups.map((group) => {
      if (arriving && !group.dated) return zeros(group.size, 1);
      const lnNu = sub(column(group.passband.samples.lnNu), lnShift);
      const weights = group.passband.weights(redshift);
      const low = lnNu.countBelow(emitter.optics.synchrotronLimit);
      const synchrotron = low ? emitter.synchrotron(rowsOf(lnNu, 0, low)) : undefined;
      if (group.kind === 'spectrum') {
        const moments = arriving ? rowsOf(arriving, group.firstWindow) : scalar(1);
        const compton = scatterer.spectrum(lnNu, moments);
        const padded = synchrotron && join([dot(synchrotron, moments, 'cols'), zeros(lnNu.size - low, 1)], 'below');
        return mul(padded ? add(compton, padded) : compton, weights);
      }
      const compton = scatterer.curve(lnNu, weights);
      const curve = synchrotron ? add(compton, dot(synchrotron, rowsOf(weights, 0, low), 'rows')) : compton;
      return arriving
        ? product(rowsOf(arriving, group.firstWindow, group.size), asColumn(curve))
        : repeated(curve, group);
    });
    return mul(join(fluxes, 'below'), mul(gain, cloud.copies));
  }
}

const repeated = (flux: Tensor, group: Group): Tensor => add(zeros(group.size, 1), flux);

// Light curves and SEDs from a run's cached electrons and spectra.

import { scoped } from '../../numerics/arena.js';
import { DAY } from '../../numerics/constants.js';
import { add, div, log, mul, sub } from '../../numerics/elementwise.js';
import { InputError } from '../../numerics/input-error.js';
import { join, product, transpose } from '../../numerics/linear.js';
import { resample } from '../../numerics/resample.js';
import { asRow, column, row, rowsOf, type Tensor, zeros } from '../../numerics/tensor.js';
import { eblModel } from '../ebl.js';
import { flareScope } from '../electrons/flare.js';
import { arrival } from '../observer/arrival.js';
import { type Beaming, beaming } from '../observer/beaming.js';
import { originName } from '../observer/clock.js';
import { Passband, type Samples } from '../observer/passband.js';
import { tabulatedSed } from '../observer/tabulated.js';
import { comptonOutputs, Scatterer } from '../radiation/scatterer.js';
import { type Cloud, emitterOf, steadyCloud, zoneCloud } from '../radiation/zones.js';
import type { Resolution } from '../resolution.js';
import { type Scope, Values } from '../resolve.js';
import type { Frame, View, Zone } from '../simulation-types.js';
import type { Source } from '../source.js';
import { type ComptonCache, type FlareRecord, Replay } from './record.js';

/** All that a run knows. */
export interface RunData {
  source: Source;
  resolution: Resolution;
  flares: FlareRecord[];
}

export interface Components<T> {
  synchrotron: T;
  compton: T;
}

/** A cloud's comoving νL_ν, with a row for each of a rising column of frequencies and a column for each moment. */
export function shine(
  { source, resolution }: Pick<RunData, 'source' | 'resolution'>,
  cloud: Cloud,
  lnNu: Tensor,
  cache: ComptonCache<ArrayLike<number>> = {},
): Components<Tensor> {
  const emitter = emitterOf(cloud, lnNu.value);
  const { first, count, positions } = comptonOutputs(cloud.grid, lnNu);
  const nodes = Array.from({ length: count }, (_, i) => first + i);
  const missing = nodes.filter((node) => !cache[node]);
  if (missing.length) {
    const fresh = new Scatterer(emitter, source.model.compton, resolution.leastGain).nodes(
      missing[0],
      missing[missing.length - 1] - missing[0] + 1,
    );
    for (const node of missing) cache[node] = rowsOf(fresh, node - missing[0]).toArray();
  }
  const compton = resample(
    join(
      nodes.map((node) => row(cache[node])),
      'below',
    ),
    positions,
  );
  return { synchrotron: mul(emitter.synchrotron(lnNu), cloud.copies), compton: mul(compton, cloud.copies) };
}

/** The comoving times of a flare at which a frame's clock shows `times`. The blob's clock is the flare's own. */
export function comovingTimes(source: Source, name: string, times: Tensor, frame: Frame = 'observer'): Tensor {
  if (frame === 'blob') return times;
  const values = new Values(source);
  const scope = flareScope(values, name);
  const origin = values.find(originName(source));
  const start = scope.optional('t0');
  const late = origin && start ? mul(sub(start, origin), DAY, beaming(scope).shift) : 0;
  return sub(mul(times, beaming(scope, frame).shift), late);
}

function checkComponent({ flares, steady }: Source, component?: string): void {
  const names = [...flares, ...steady.map(({ name }) => name)];
  if (component === undefined || names.includes(component)) return;
  throw new InputError(
    `there is no component called "${component}"`,
    `Use one of: ${names.filter(Boolean).join(', ')}.`,
  );
}

/**
 * Past a cutoff, interpolation rings about zero in shrinking lobes. So along each row a negative value counts as 0,
 * and so do later ones that are no larger than it.
 */
function addAboveRinging(total: Float64Array, fluxes: Tensor): void {
  for (let first = 0; first < fluxes.size; first += fluxes.cols) {
    let [noise, seen] = [0, 0];
    for (let i = first; i < first + fluxes.cols; i++) {
      const flux = fluxes.get(i);
      if (flux > noise) total[i] += flux;
      else noise = Math.max(noise, Math.min(-3 * flux, 1e-3 * seen));
      seen = Math.max(seen, flux);
    }
  }
}

/** Weighted νF_ν with a row for each time. Its columns are the samples, or with `summed` their total. */
export function observe(
  run: RunData,
  samples: Samples,
  summed: boolean,
  times: number[],
  exposures: number[],
  view: View,
): Components<Float64Array> & { tabulated: Float64Array } {
  const { source, resolution } = run;
  const { model } = source;
  const { frame = 'observer', component } = view;
  checkComponent(source, component);
  const passband = new Passband(samples, frame === 'observer' && !view.deabsorbed ? eblModel(model.ebl) : undefined);
  const blank = () => new Float64Array(times.length * (summed ? 1 : samples.lnNu.length));
  const total = { synchrotron: blank(), compton: blank(), tabulated: blank() };
  if (total.compton.length === 0) return total;
  const everyTime = () => add(zeros(times.length, 1), 1);

  function receive(part: keyof typeof total, nuFnu: Tensor, scope: Scope, arriving: Tensor): void {
    const weights = passband.weights(scope.get('z_cosm'));
    const fluxes = product(arriving, transpose(summed ? product(asRow(weights), nuFnu) : mul(nuFnu, weights)));
    addAboveRinging(total[part], fluxes);
  }

  function receiveCloud(cloud: Cloud, scope: Scope, arriving: Tensor, cache?: ComptonCache<ArrayLike<number>>): void {
    const { shift, gain } = beaming(scope, frame);
    const light = shine(run, cloud, sub(column(samples.lnNu), log(shift)), cache);
    receive('synchrotron', mul(light.synchrotron, gain), scope, arriving);
    receive('compton', mul(light.compton, gain), scope, arriving);
  }

  const chosen = ({ name }: { name: string }) => component === undefined || component === name;
  const both = model.acceleratorLight && model.zones === 2;
  const zones: Zone[] = view.zone ? [view.zone] : both ? ['radiator', 'accelerator'] : ['radiator'];
  for (const record of run.flares.filter(chosen)) {
    for (const zone of zones) {
      scoped(() => {
        const replay = new Replay(source, record);
        const { scope, grid, segments } = replay;
        const centres = comovingTimes(source, record.name, column(times), frame);
        const widths = mul(column(exposures), beaming(scope, frame).shift);
        replay.checkCovers(add(centres, div(widths, 2)).range()[1]);
        const { electrons, compton } = replay.zone(zone);
        const arriving = arrival(segments, scope, zone, view.crossing ?? model.crossing, { centres, widths });
        receiveCloud(zoneCloud(zone, scope, grid, segments, electrons), scope, arriving, compton);
      });
    }
  }
  // A zone is part of a flare, so asking for one leaves steady emission out.
  for (const steady of view.zone ? [] : source.steady.filter(chosen)) {
    scoped(() => {
      const values = new Values(source);
      const scope = values.scope(steady.name, '');
      if ('electrons' in steady)
        return receiveCloud(steadyCloud(steady.electrons, scope, resolution), scope, everyTime());
      // The table is as observed, so only another frame needs a Doppler factor or a distance.
      const ratio = (key: keyof Beaming) =>
        frame === 'observer' ? 1 : beaming(scope, frame)[key].value / beaming(scope)[key].value;
      const lnShift = Math.log(ratio('shift'));
      const observed = samples.lnNu.map((x) => x - lnShift);
      const sed = mul(
        column(tabulatedSed(steady.sed, observed)),
        values.require(`${steady.name}.scale`),
        ratio('gain'),
      );
      receive('tabulated', sed, scope, everyTime());
    });
  }
  return total;
}

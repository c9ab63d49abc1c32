import { scoped } from '../numerics/arena.js';
import { SPEED_OF_LIGHT } from '../numerics/constants.js';
import { InputError } from '../numerics/input-error.js';
import { column, scalar } from '../numerics/tensor.js';
import { flareScope } from './electrons/flare.js';
import { samplesOf } from './observer/passband.js';
import { steadyCloud } from './radiation/zones.js';
import { RESOLUTIONS } from './resolution.js';
import { resolveParameters, Values, withParameters } from './resolve.js';
import { electronSpectra, finalPopulation, fineResolution } from './run/electron-spectra.js';
import { energetics, properSpeed, type Snapshot } from './run/energetics.js';
import { comovingTimes, observe, type RunData } from './run/light.js';
import { brightest } from './run/peak.js';
import { type FlareRecord, Replay, recordFlare, usualDuration } from './run/record.js';
import { history, radiusAt, scales, timescales } from './run/scales.js';
import { fromState, toState } from './run/state.js';
import { coolingWarnings, opacityWarnings, reachWarnings } from './run/warnings.js';
import type { LightCurve, Simulation, SimulationOptions, View } from './simulation-types.js';
import type { Accuracy, Source } from './source.js';

export function createSimulation(project: Source, options: SimulationOptions = {}): Simulation {
  const { model, parameters, flares, steady } = withParameters(project, options.parameters);
  const source = { model, parameters, flares, steady };
  const { accuracy = 'default', until } = options;
  const resolution = RESOLUTIONS[accuracy];
  const records = flares.map((name) => {
    const duration = scoped(() => {
      const scope = flareScope(new Values(source), name);
      const given = scope.optional('duration')?.value;
      if (until === undefined) return given ?? usualDuration(scope, source);
      return Math.max(given ?? 0, comovingTimes(source, name, scalar(until)).value);
    });
    return recordFlare(source, name, resolution, duration);
  });
  return simulationOf({ source, resolution, flares: records }, accuracy);
}

export function restoreSimulation(state: unknown): Simulation {
  const { source, resolution, flares, accuracy } = fromState(state);
  return simulationOf({ source, resolution, flares }, accuracy);
}

function exposuresFor(times: number[], exposure: number | number[]): number[] {
  const exposures = typeof exposure === 'number' ? times.map(() => exposure) : exposure;
  if (!times.every(Number.isFinite)) throw new InputError('a time is not a finite number', 'Give times in seconds.');
  if (exposures.length === times.length && exposures.every((value) => value >= 0 && value < Infinity)) return exposures;
  throw new InputError('the exposures do not suit the times', 'Give one exposure, or one for each time: 0 s or more.');
}

/** Where the blob is when its light is seen. It moves Γβc down the jet in each second of its own. */
function blobColumns(source: Source, times: number[], view: View): Pick<LightCurve, 'R_blob' | 'R_H_blob' | 't_blob'> {
  const name = source.flares.find((flare) => flare === view.component) ?? source.flares.at(0);
  if (name === undefined) return { R_blob: [], R_H_blob: [], t_blob: [] };
  return scoped(() => {
    const scope = flareScope(new Values(source), name);
    const t_blob = [...comovingTimes(source, name, column(times), view.frame).toArray()];
    const [start, speed] = [scope.get('R_H_rad_start').value, SPEED_OF_LIGHT * properSpeed(scope)];
    return {
      R_blob: radiusAt(scope, source.model, t_blob),
      R_H_blob: t_blob.map((t) => start + speed * Math.max(t, 0)),
      t_blob,
    };
  });
}

function simulationOf(run: RunData, accuracy: Accuracy): Simulation {
  const { source, resolution } = run;
  const { model } = source;
  const fineRecords = new Map<FlareRecord, FlareRecord>();

  function recordOf(name?: string): FlareRecord {
    const record = run.flares.find((flare) => name === undefined || flare.name === name);
    if (record) return record;
    const known = source.flares.filter(Boolean).join(', ');
    throw new InputError(
      `there is no flare${name ? ` called "${name}"` : ''}`,
      known ? `Use one of: ${known}.` : 'Leave the name out.',
    );
  }

  const replay = <T>(name: string | undefined, read: (replay: Replay) => T) =>
    scoped(() => read(new Replay(source, recordOf(name))));

  function replayFinely<T>(name: string | undefined, read: (replay: Replay) => T): T {
    const [record, fine] = [recordOf(name), fineResolution(resolution)];
    const finer = fineRecords.get(record) ?? recordFlare(source, record.name, fine, record.duration);
    fineRecords.set(record, finer);
    return scoped(() => read(new Replay(source, finer)));
  }

  /** Visits each flare at its brightest, with its age then, and each steady blob. */
  function eachBlob<T>(visit: (snapshot: Snapshot, age?: number) => T[]): T[] {
    const flares = source.flares.flatMap((name) =>
      replay(name, (flare) => {
        const { time, cloud } = brightest(flare);
        return visit({ name, scope: flare.scope, cloud }, time - flare.record.segments[0].start);
      }),
    );
    const steady = source.steady.flatMap((component) =>
      scoped(() => {
        if ('sed' in component) return [];
        const scope = new Values(source).scope(component.name, '');
        return visit({ name: component.name, scope, cloud: steadyCloud(component.electrons, scope, resolution) });
      }),
    );
    return [...flares, ...steady];
  }

  function seds(nu: number[], times: number[], exposure: number | number[] = 0, view: View = {}) {
    if (!nu.every((value) => value > 0 && value < Infinity))
      throw new InputError('a frequency is not positive', 'Give frequencies in Hz.');
    const rising = [...new Set(nu)].sort((a, b) => a - b);
    const places = new Map(rising.map((value, i) => [value, i]));
    const order = nu.map((value) => places.get(value) ?? 0);
    const samples = { lnNu: rising.map(Math.log), weights: rising.map(() => 1) };
    const light = observe(run, samples, false, times, exposuresFor(times, exposure), view);
    return times.map((_, k) => {
      const part = (values: Float64Array) => order.map((i) => values[k * rising.length + i]);
      const [synchrotron, compton] = [part(light.synchrotron), part(light.compton)];
      return {
        nu: [...nu],
        nuFnu: part(light.tabulated).map((flux, i) => flux + synchrotron[i] + compton[i]),
        synchrotron,
        compton,
      };
    });
  }

  return {
    source,
    accuracy,
    parameters: resolveParameters(source),
    duration: (flare) => recordOf(flare).duration,
    lightcurve(channel, times, exposure = 0, view = {}) {
      const light = observe(
        run,
        samplesOf(channel, resolution.spacing),
        true,
        times,
        exposuresFor(times, exposure),
        view,
      );
      const [synchrotron, compton] = [[...light.synchrotron], [...light.compton]];
      const flux = synchrotron.map((value, i) => value + compton[i] + light.tabulated[i]);
      return { time: [...times], flux, synchrotron, compton, ...blobColumns(source, times, view) };
    },
    seds,
    electrons: (zone, times, flare) => replayFinely(flare, (fine) => electronSpectra(fine, zone, times)),
    history: (times, flare) => replay(flare, ({ scope, record }) => history(scope, model, times, record.cappedAt)),
    timescales: (flare) => replay(flare, ({ scope }) => timescales(scope, model)),
    scales: () => source.flares.flatMap((name) => replay(name, ({ scope }) => scales(scope, model, name))),
    energetics: (highestNu) => eachBlob((snapshot) => energetics(run, snapshot, highestNu)),
    warnings: (highestNu) => [
      ...eachBlob((snapshot, age) => [
        ...(age === undefined ? [] : coolingWarnings(run, snapshot, age)),
        ...opacityWarnings(run, snapshot, highestNu),
      ]),
      ...source.flares.flatMap((name) => replay(name, reachWarnings)),
    ],
    finalPopulation: (flare) => replayFinely(flare, finalPopulation),
    state() {
      // Fills the cache, so that what is saved holds every SED.
      for (const { name, zones } of run.flares) {
        for (const zone of zones.accelerator ? (['radiator', 'accelerator'] as const) : (['radiator'] as const)) {
          seds([1e6, 1e31], [0], 0, { zone, component: name, frame: 'blob' });
        }
      }
      return toState(run, accuracy);
    },
  };
}

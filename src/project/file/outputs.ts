import { parseBand, parseFrequency } from '../../data/units/frequency.js';
import type { View } from '../../model/simulation-types.js';
import type { Channel, Source } from '../../model/source.js';
import { suggest } from '../nearest.js';
import type { ElectronsOutput, LightCurveOutput, Project, SedOutput } from '../project.js';
import { expandAxis } from './axis.js';
import type { Place } from './place.js';
import type { ElectronsRequest, LightCurveRequest, ProjectInput, SedRequest } from './schema.js';

type Components = Omit<Source, 'parameters'>;

const WHOLE_SPECTRUM = { from: 1e8, to: 1e28, count: 201 };

function checkComponent(name: string | undefined, known: string[], place: Place): void {
  if (name === undefined || known.includes(name)) return;
  throw place.error(`nothing is called "${name}"`, suggest(name, known.filter(Boolean)));
}

function checkZone(zone: View['zone'], { model }: Components, place: Place): void {
  if (zone === 'accelerator' && model.zones === 1) {
    throw place.at('zone').error('a one-zone model has no accelerator', 'Remove "zone", or set "zones: 2".');
  }
}

function viewOf({ crossing, frame, zone, component, deabsorbed }: View, source: Components, place: Place): View {
  checkComponent(component, [...source.flares, ...source.steady.map(({ name }) => name)], place.at('component'));
  checkZone(zone, source, place);
  const view = Object.entries({ crossing, frame, zone, component, deabsorbed });
  return Object.fromEntries(view.filter(([, value]) => value !== undefined));
}

function channelOf({ band, at, quantity }: LightCurveRequest, place: Place): Channel {
  if (band && at === undefined) {
    const edges = place.at('band').guard(() => parseBand([String(band[0]), String(band[1])]));
    return { quantity: quantity ?? 'energy_flux', band: edges };
  }
  if (band || at === undefined) {
    throw place.error('a light curve needs either "band" or "at"', 'Write "band: [2 keV, 10 keV]" or "at: 15 GHz".');
  }
  if (quantity) throw place.at('quantity').error('"at" always gives a flux density', 'Remove this, or give a band.');
  return { quantity: 'flux_density', nu: place.at('at').guard(() => parseFrequency(String(at))) };
}

function frequenciesOf(nu: NonNullable<SedRequest['nu']>, place: Place): number[] {
  const hertz = (point: number | string) => {
    if (typeof point === 'string') return place.guard(() => parseFrequency(point));
    if (point >= 1) return point;
    throw place.error(`${point} Hz is too low a frequency`, 'Give Hz, or add a unit as in "0.3 keV".');
  };
  return expandAxis(
    Array.isArray(nu) ? nu.map(hertz) : { ...nu, from: hertz(nu.from), to: hertz(nu.to) },
    place,
    'log',
  );
}

export function readLightCurve(
  request: LightCurveRequest,
  source: Components,
  place: Place,
): Omit<LightCurveOutput, 'name'> {
  return {
    channel: channelOf(request, place),
    times: expandAxis(request.times, place.at('times')),
    exposure: request.exposure ?? 0,
    view: viewOf(request, source, place),
  };
}

export function readSpectrum(
  request: Omit<SedRequest, 'time'>,
  source: Components,
  place: Place,
): Omit<SedOutput, 'name' | 'time'> {
  return {
    nu: frequenciesOf(request.nu ?? WHOLE_SPECTRUM, place.at('nu')),
    exposure: request.exposure ?? 0,
    view: viewOf(request, source, place),
  };
}

export function readElectrons(
  request: ElectronsRequest,
  source: Components,
  place: Place,
): Omit<ElectronsOutput, 'name'> {
  const { zone = 'radiator', flare = source.flares.at(0) } = request;
  if (flare === undefined)
    throw place.error('there is no flare whose electrons evolve', 'Remove this, or add a flare.');
  checkZone(zone, source, place);
  checkComponent(flare, source.flares, place.at('flare'));
  return { zone, flare, times: expandAxis(request.times, place.at('times')) };
}

function readEach<Request extends { name: string }, Output>(
  requests: Request[] | undefined,
  place: Place,
  read: (request: Request, place: Place) => Output,
): (Output & { name: string })[] {
  const taken = new Set<string>();
  return (requests ?? []).map((request, i) => {
    const { name } = request;
    if (taken.has(name)) throw place.at(i, 'name').error(`two outputs are called "${name}"`, 'Rename one.');
    taken.add(name);
    return { name, ...read(request, place.at(i)) };
  });
}

export function readOutputs(outputs: ProjectInput['outputs'], source: Components, place: Place): Project['outputs'] {
  return {
    lightcurves: readEach(outputs?.lightcurves, place.at('lightcurves'), (each, at) =>
      readLightCurve(each, source, at),
    ),
    seds: readEach(outputs?.seds, place.at('seds'), (each, at) => ({
      time: each.time,
      ...readSpectrum(each, source, at),
    })),
    electrons: readEach(outputs?.electrons, place.at('electrons'), (each, at) => readElectrons(each, source, at)),
  };
}

// A simulation as plain JSON data: the model, its grids and time steps, and the electrons, photons and Compton spectra
// at every step. docs/library.md describes the file that holds it.
import { InputError } from '../../numerics/input-error.js';
import { POINTS, served } from '../../numerics/mesh.js';
import type { Accuracy } from '../source.js';
import type { RunData } from './light.js';
import type { FlareRecord } from './record.js';
import { upgradeState } from './upgrade.js';

const VERSION = 3;

/** It names its own grids and time steps, so it does not depend on what an accuracy level means later. */
export interface RunState extends RunData {
  version: number;
  accuracy: Accuracy;
}

function plainRecord(record: FlareRecord): FlareRecord<number[]> {
  const plain = <From, To>(items: Record<string, From>, convert: (item: From) => To) =>
    Object.fromEntries(Object.entries(items).map(([key, item]) => [key, convert(item)]));
  const zones = plain(record.zones, ({ electrons, light }) => ({
    electrons: Array.from(electrons),
    light: plain(light, (nodes) => plain(nodes, (values) => Array.from(values))),
  }));
  const { photons } = record;
  return { ...record, zones, photons: photons && { nodes: photons.nodes, energy: Array.from(photons.energy) } };
}

export function toState({ source, resolution, flares }: RunData, accuracy: Accuracy): RunState {
  return { version: VERSION, accuracy, source, resolution, flares: flares.map(plainRecord) };
}

const areNumbers = (values: unknown, length: number) =>
  Array.isArray(values) && values.length === length && values.every(Number.isFinite);

function isWhole({ duration, segments, spacing, size, zones, photons }: FlareRecord): boolean {
  const nodes = segments.reduce((total, { times }) => total + times.length, 0);
  const sound = ({ start, unit, end, times, interpolation }: FlareRecord['segments'][number]) =>
    areNumbers([start, unit, end, interpolation.plateau, ...times], 4 + times.length) &&
    interpolation.growth > 0 &&
    times.length >= POINTS &&
    times.every((time, k) => (k ? time > times[k - 1] : time === 0)) &&
    [2, 3, 4].includes(interpolation.behind) &&
    end <= times[served(times.length, interpolation)] * (1 + 1e-12);
  return (
    (!photons ||
      (photons.nodes.spacing >= spacing &&
        Number.isInteger(photons.nodes.first) &&
        areNumbers(photons.energy, photons.nodes.count * nodes))) &&
    duration >= 0 &&
    spacing >= 0.02 &&
    zones.radiator !== undefined &&
    Object.values(zones).every(
      ({ electrons, light }) =>
        areNumbers(electrons, size * nodes) &&
        Object.values(light).every((rows) => Object.values(rows).every((row) => areNumbers(row, nodes))),
    ) &&
    segments.every((segment, i) =>
      i === 0 && segment.times.length === 1 ? Number.isFinite(segment.start) : sound(segment),
    )
  );
}

export function fromState(data: unknown): RunState {
  const state = data as RunState | null;
  if (typeof state?.version === 'number' && state.version > VERSION) {
    throw new InputError(
      `the saved simulation has version ${state.version}, and this reads up to ${VERSION}`,
      'Update flarefit.',
    );
  }
  try {
    const { version, source, resolution, accuracy, flares } = upgradeState(state as RunState);
    const settings = Object.values(resolution).every((value) => value >= 0) && resolution.spacing >= 0.02;
    if (
      version >= 1 &&
      settings &&
      flares.length === source.flares.length &&
      flares.every(isWhole) &&
      flares.every(({ photons }) => Boolean(photons) === (source.model.physics === 'full'))
    )
      return { version, source, resolution, accuracy, flares };
  } catch {
    // A missing part is damage like any other.
  }
  throw new InputError('the saved simulation is damaged or incomplete', 'Simulate again and save it anew.');
}

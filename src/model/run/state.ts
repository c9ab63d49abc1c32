// A run as plain JSON data. docs/library.md describes the format.
import { InputError } from '../../numerics/input-error.js';
import { meshOf } from '../../numerics/mesh.js';
import type { Accuracy } from '../source.js';
import type { RunData } from './light.js';
import type { FlareRecord } from './record.js';

const VERSION = 1;

/** It names its own grids and time steps, so it does not depend on what an accuracy level means later. */
export interface RunState extends RunData {
  version: number;
  accuracy: Accuracy;
}

function plainRecord(record: FlareRecord): FlareRecord<number[]> {
  const zones = Object.entries(record.zones).map(([zone, { electrons, compton }]) => {
    const spectra = Object.entries(compton).map(([node, values]) => [node, Array.from(values)] as const);
    return [zone, { electrons: Array.from(electrons), compton: Object.fromEntries(spectra) }] as const;
  });
  return { ...record, zones: Object.fromEntries(zones) };
}

export function toState({ source, resolution, flares }: RunData, accuracy: Accuracy): RunState {
  return { version: VERSION, accuracy, source, resolution, flares: flares.map(plainRecord) };
}

const areNumbers = (values: unknown, length: number) =>
  Array.isArray(values) && values.length === length && values.every(Number.isFinite);

function isWhole({ duration, segments, spacing, size, zones }: FlareRecord): boolean {
  const nodes = segments.reduce((total, segment) => total + segment.nodes, 0);
  const sound = ({ start, unit, end, pattern, nodes: count }: FlareRecord['segments'][number]) =>
    areNumbers([start, unit, end, pattern.halvings, pattern.plateau], 5) &&
    Math.min(pattern.growth, pattern.longest ?? 1) > 0 &&
    count >= 6 &&
    [2, 3, 4].includes(pattern.behind) &&
    end <=
      meshOf(pattern)
        .steps(count - 4 + pattern.behind)
        .reduce((a, b) => a + b) *
        (1 + 1e-12);
  return (
    duration >= 0 &&
    spacing >= 0.02 &&
    zones.radiator !== undefined &&
    Object.values(zones).every(
      ({ electrons, compton }) =>
        areNumbers(electrons, size * nodes) && Object.values(compton).every((row) => areNumbers(row, nodes)),
    ) &&
    segments.every(sound)
  );
}

export function fromState(data: unknown): RunState {
  const state = data as RunState | null;
  if (typeof state?.version === 'number' && state.version > VERSION) {
    throw new InputError(
      `the saved run has version ${state.version}, and this reads up to ${VERSION}`,
      'Update flarefit.',
    );
  }
  try {
    const { version, source, resolution, flares } = state as RunState;
    const settings = Object.values(resolution).every((value) => value >= 0) && resolution.spacing >= 0.02;
    if (version === VERSION && settings && flares.length === source.flares.length && flares.every(isWhole))
      return state as RunState;
  } catch {
    // A missing part is damage like any other.
  }
  throw new InputError('the saved run is damaged or incomplete', 'Run the simulation again and save it anew.');
}

// A run as plain JSON data. docs/library.md describes the format.
import { InputError } from '../../numerics/input-error.js';
import { meshOf } from '../../numerics/mesh.js';
import { isQuiet } from '../electrons/segment.js';
import type { Accuracy } from '../source.js';
import type { RunData } from './light.js';
import type { FlareRecord } from './record.js';

const VERSION = 2;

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
  return { ...record, zones };
}

/** Version 1 knew one kind of scattered light, and kept it as `compton`. */
function fromVersion1(record: FlareRecord): FlareRecord {
  const zones = Object.entries(record.zones).map(([zone, stored]) => {
    const { electrons, compton } = stored as typeof stored & { compton: Record<number, number[]> };
    return [zone, { electrons, light: { ssc: compton } }] as const;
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
      ({ electrons, light }) =>
        areNumbers(electrons, size * nodes) &&
        Object.values(light).every((rows) => Object.values(rows).every((row) => areNumbers(row, nodes))),
    ) &&
    segments.every((segment, i) => (i === 0 && isQuiet(segment) ? Number.isFinite(segment.start) : sound(segment)))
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
    const { version, source, resolution, accuracy, flares: stored } = state as RunState;
    const flares = version === 1 ? stored.map(fromVersion1) : stored;
    const settings = Object.values(resolution).every((value) => value >= 0) && resolution.spacing >= 0.02;
    if (version >= 1 && settings && flares.length === source.flares.length && flares.every(isWhole))
      return { version, source, resolution, accuracy, flares };
  } catch {
    // A missing part is damage like any other.
  }
  throw new InputError('the saved run is damaged or incomplete', 'Run the simulation again and save it anew.');
}

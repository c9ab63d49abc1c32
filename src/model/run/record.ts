// A flare's evolution, copied out of the kernels' memory so that it can be asked about later, or stored.
import { scoped } from '../../numerics/arena.js';
import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { mul } from '../../numerics/elementwise.js';
import { InputError } from '../../numerics/input-error.js';
import { extent } from '../../numerics/lists.js';
import { type Interpolation, Mesh } from '../../numerics/mesh.js';
import type { LinearMap } from '../../numerics/sparse.js';
import { column, matrix, row, scalar, type Tensor, zeros } from '../../numerics/tensor.js';
import { drivesOf } from '../electrons/drive.js';
import { flareScope, setUpFlare } from '../electrons/flare.js';
import { type Grid, gridOf } from '../electrons/grid.js';
import { type Evolution, evolve } from '../evolution/evolve.js';
import { dilation } from '../histories/timeline.js';
import { arrival, horizonSeen } from '../observer/arrival.js';
import type { SeedGrid } from '../radiation/compton.js';
import type { LightCache } from '../radiation/sphere.js';
import { RESOLUTIONS, type Resolution } from '../resolution.js';
import { type Scope, Values } from '../resolve.js';
import type { Zone } from '../simulation-types.js';
import type { Source } from '../source.js';

export interface FlareRecord<Numbers = ArrayLike<number>> {
  name: string;
  /** Comoving seconds that may be asked about. */
  duration: number;
  cappedAt?: number;
  segments: {
    start: number;
    unit: number;
    end: number;
    times: number[];
    interpolation: Interpolation;
    expanding: boolean;
  }[];
  spacing: number;
  /** Nodes of γ. Each zone's `electrons` has a row of time nodes for each. */
  size: number;
  zones: Partial<Record<Zone, { electrons: Numbers; light: LightCache<Numbers> }>>;
  /** Likewise for each of their own nodes. */
  photons?: { nodes: SeedGrid; energy: Numbers };
}

/** Long enough to see the flare fade, for a run that says neither how long it lasts nor what it is for. */
export function usualDuration(source: Source, name: string): number {
  return scoped(() => {
    const scope = flareScope(new Values(source), name);
    const { injection, acceleration } = drivesOf(scope, source.model, RESOLUTIONS.fast);
    // A profile's tail is part of its fading already.
    const ends = [injection, acceleration].map(({ pulse }) => (pulse ? (pulse.profile ? 1.5 : 3) * pulse.over : 0));
    const crossing = scope.get('R_rad_start').value / SPEED_OF_LIGHT;
    const expansion = source.model.expansion ? 2 * scope.get('t_jet_exp').value + 30 * crossing : 0;
    const settled = scope
      .curves()
      .map(({ landmarks }) => 1.5 * scope.timeline().comoving(scalar(extent(landmarks)[1])).value);
    return Math.max(...ends, ...settled) + 5 * crossing + expansion;
  });
}

export function recordFlare(source: Source, name: string, resolution: Resolution, duration: number): FlareRecord {
  return scoped(() => {
    const flare = setUpFlare(new Values(source), name, source.model, resolution);
    const { scope } = flare;
    const last = scope.varies('beam_obj')
      ? mul(scope.timeline().observed(scalar(duration)), dilation(scope))
      : scalar(duration);
    const evolution = evolve(flare, horizonSeen(last, scope, source.model.expansion));
    const zone = (electrons: Tensor) => ({ electrons: electrons.toArray(), light: {} });
    const { radiator, accelerator, photons, cappedAt } = evolution;
    return {
      name,
      duration,
      cappedAt,
      segments: evolution.segments.map(({ start, unit, end, mesh, expanding }) => ({
        start: start.value,
        unit: unit.value,
        end: end.value,
        times: [...mesh.values],
        interpolation: mesh.interpolation,
        expanding,
      })),
      spacing: flare.grid.spacing,
      size: flare.grid.size,
      zones: { radiator: zone(radiator), ...(accelerator && { accelerator: zone(accelerator) }) },
      photons: photons && { nodes: photons.nodes, energy: photons.energy.toArray() },
    };
  });
}

/** A record, back in the kernels' memory. Use it inside `scoped`. */
export class Replay {
  readonly scope: Scope;
  readonly grid: Grid;
  readonly evolution: Evolution;

  constructor(
    readonly source: Source,
    readonly record: FlareRecord,
  ) {
    this.scope = flareScope(new Values(source), record.name);
    this.grid = gridOf(record.spacing, record.size);
    const segments = record.segments.map((segment) => ({
      start: scalar(segment.start),
      unit: scalar(segment.unit),
      end: scalar(segment.end),
      mesh: new Mesh(row(segment.times), segment.interpolation),
      expanding: segment.expanding,
    }));
    const load = (rows: number, values: ArrayLike<number>) => matrix(rows, values.length / rows, values);
    const { size, zones, photons } = record;
    this.evolution = {
      segments,
      radiator: load(size, this.stored('radiator').electrons),
      accelerator: zones.accelerator && load(size, zones.accelerator.electrons),
      photons: photons && { nodes: photons.nodes, energy: load(photons.nodes.count, photons.energy) },
    };
  }

  stored(zone: Zone): { electrons: ArrayLike<number>; light: LightCache } {
    const stored = this.record.zones[zone];
    if (stored) return stored;
    throw new InputError('a one-zone model has no accelerator', 'Ask for the radiator, or set "zones: 2".');
  }

  electrons(zone: Zone): Tensor {
    this.stored(zone);
    return this.evolution[zone] ?? this.evolution.radiator;
  }

  /** Refuses comoving times that the run did not reach. */
  checkCovers(last: number): void {
    const { duration } = this.record;
    if (last <= duration * (1 + 1e-6)) return;
    throw new InputError(
      `the simulation ends at ${duration.toPrecision(4)} s in the blob's frame, and this needs ${last.toPrecision(4)} s`,
      'Ask for earlier times, or simulate again with a longer "duration".',
    );
  }

  /** What interpolates from the time nodes to comoving times, with a row for each. */
  at(times: number[]): LinearMap {
    this.checkCovers(times.reduce((a, b) => Math.max(a, b), 0));
    return arrival(this.evolution.segments, this.scope, 'radiator', 'none', {
      centres: column(times),
      widths: zeros(times.length, 1),
    })();
  }
}

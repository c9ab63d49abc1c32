// What shines: a flare's two zones at their time nodes, and steady blobs.
import { div, mul, square } from '../../numerics/elementwise.js';
import { join } from '../../numerics/linear.js';
import { asColumn, row, scalar, type Tensor } from '../../numerics/tensor.js';
import { type Blob, blobAt } from '../electrons/blob.js';
import { type Grid, gridFor } from '../electrons/grid.js';
import { siteOf } from '../electrons/losses.js';
import { nodeTimes, type Segment } from '../electrons/segment.js';
import { onGrid, populate, sphereVolume } from '../electrons/spectrum.js';
import type { ShapeName } from '../parameters.js';
import type { Resolution } from '../resolution.js';
import type { Scope } from '../resolve.js';
import type { Zone } from '../simulation-types.js';
import type { ModelOptions } from '../source.js';
import { Emitter, Optics } from './emitter.js';

/** Scattered νL_ν by component, then by node of ln ν, each over all moments. A node is computed when first needed. */
export type LightCache<Numbers = ArrayLike<number>> = Record<string, Record<number, Numbers>>;

export interface Setting {
  scope: Scope;
  model: ModelOptions;
  resolution: Resolution;
}

/** `copies` identical spheres, each with a column of these electrons at each moment. */
export interface Cloud extends Setting {
  grid: Grid;
  electrons: Tensor;
  blob: Blob;
  copies: Tensor;
  /** The moments' comoving times, as a row. A steady blob has none. */
  times?: () => Tensor;
  cache?: LightCache;
}

/** A cloud with its synchrotron light. */
export interface Sphere extends Cloud {
  emitter: Emitter;
}

/** `lowestLnNu` is the lowest comoving frequency that will be asked for. */
export function sphereOf(cloud: Cloud, lowestLnNu: number): Sphere {
  const { scope, model, resolution, grid, electrons, blob, copies, times, cache } = cloud;
  const emitter = new Emitter(new Optics(grid, blob.field.range(), lowestLnNu), electrons, blob);
  return { scope, model, resolution, grid, electrons, blob, copies, times, cache, emitter };
}

export const withElectrons = (sphere: Sphere, electrons: Tensor): Sphere => ({
  ...sphere,
  electrons,
  emitter: new Emitter(sphere.emitter.optics, electrons, sphere.blob),
  cache: undefined,
});

export const acceleratorVolume = (scope: Scope): Tensor =>
  mul(square(scope.get('R_rad_start')), scope.get('Delta_R_acc'), Math.PI);

/** The radiator at every node. Nodes past a segment's end continue it, so they ignore a later expansion. */
function blobAtNodes(scope: Scope, segments: Segment[]): Blob {
  if (!segments.some(({ expanding }) => expanding)) return blobAt(scope);
  const blobs = segments.map((segment) => {
    const { radius, field } = blobAt(scope, segment.expanding ? nodeTimes([segment]) : undefined);
    const each = row(new Float64Array(segment.nodes).fill(1));
    return { radius: mul(radius, each), field: mul(field, each) };
  });
  const whole = (key: keyof Blob) =>
    join(
      blobs.map((blob) => blob[key]),
      'beside',
    );
  return { radius: whole('radius'), field: whole('field') };
}

export function zoneCloud(setting: Setting, zone: Zone, grid: Grid, segments: Segment[], electrons: Tensor): Cloud {
  const { scope, model, resolution } = setting;
  const { times, blob } = siteOf(scope, zone, () => nodeTimes(segments), false);
  if (zone === 'radiator')
    return { scope, model, resolution, grid, times, electrons, blob: blobAtNodes(scope, segments), copies: scalar(1) };
  const copies = div(acceleratorVolume(scope), sphereVolume(blob.radius));
  return { ...setting, grid, times, electrons: div(electrons, copies), blob, copies };
}

export function steadyCloud(setting: Setting, shape: ShapeName): Cloud {
  const { scope, resolution } = setting;
  const blob = blobAt(scope);
  const spectrum = populate(shape, scope, resolution.spacing, blob.radius);
  const grid = gridFor({ top: Math.log(spectrum.gmax.value), cutoff: 0 }, resolution);
  return { ...setting, grid, electrons: asColumn(onGrid(spectrum, grid)), blob, copies: scalar(1) };
}

// What shines: a flare's two zones at their time nodes, and steady blobs.
import { add, div, mul, square } from '../../numerics/elementwise.js';
import { join } from '../../numerics/linear.js';
import { asColumn, row, scalar, type Tensor } from '../../numerics/tensor.js';
import { type Blob, blobAt } from '../electrons/blob.js';
import type { Segment } from '../electrons/evolve.js';
import { type Grid, gridFor } from '../electrons/grid.js';
import { onGrid, populate, sphereVolume } from '../electrons/spectrum.js';
import type { ShapeName } from '../parameters.js';
import type { Resolution } from '../resolution.js';
import type { Scope } from '../resolve.js';
import type { Zone } from '../simulation-types.js';
import { Emitter, Optics } from './emitter.js';

/** `copies` identical spheres, each with these electrons at each moment. */
export interface Cloud {
  grid: Grid;
  electrons: Tensor;
  blob: Blob;
  copies: Tensor;
}

export const acceleratorVolume = (scope: Scope): Tensor =>
  mul(square(scope.get('R_rad_start')), scope.get('Delta_R_acc'), Math.PI);

/** The comoving time of every node, as a row. */
export const nodeTimes = (segments: Segment[]): Tensor =>
  join(
    segments.map(({ start, unit, mesh, nodes }) => add(start, mul(unit, row(mesh.times.slice(0, nodes))))),
    'beside',
  );

/** The radiator at every node. Nodes past a segment's end continue it, so they ignore a later expansion. */
function blobAtNodes(scope: Scope, segments: Segment[]): Blob {
  if (!segments.some(({ expanding }) => expanding)) return blobAt(scope, scalar(0), false);
  const blobs = segments.map((segment) => {
    const { radius, field } = blobAt(scope, nodeTimes([segment]), segment.expanding);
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

export function zoneCloud(zone: Zone, scope: Scope, grid: Grid, segments: Segment[], electrons: Tensor): Cloud {
  if (zone === 'radiator') return { grid, electrons, blob: blobAtNodes(scope, segments), copies: scalar(1) };
  const radius = div(scope.get('Delta_R_acc'), 2);
  const copies = div(acceleratorVolume(scope), sphereVolume(radius));
  return { grid, electrons: div(electrons, copies), blob: { radius, field: scope.get('B_acc') }, copies };
}

export function steadyCloud(shape: ShapeName, scope: Scope, resolution: Resolution): Cloud {
  const blob = blobAt(scope, scalar(0), false);
  const spectrum = populate(shape, scope, resolution.spacing, blob.radius);
  const grid = gridFor({ top: Math.log(spectrum.gmax.value), cutoff: 0 }, resolution);
  return { grid, electrons: asColumn(onGrid(spectrum, grid)), blob, copies: scalar(1) };
}

export function emitterOf({ grid, electrons, blob }: Cloud, lowestLnNu?: number): Emitter {
  return new Emitter(new Optics(grid, blob.field.range(), lowestLnNu), electrons, blob);
}

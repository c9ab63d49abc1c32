// Light crossing and exposure, as one linear map from a flare's time nodes to the windows in which it is seen.
import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, div, dot, inverse, min, mul, sub } from '../../numerics/elementwise.js';
import { join } from '../../numerics/linear.js';
import { smear } from '../../numerics/smear.js';
import { scalar, type Tensor } from '../../numerics/tensor.js';
import { blobAt } from '../electrons/blob.js';
import { isQuiet, type Segment } from '../electrons/segment.js';
import type { Scope } from '../resolve.js';
import type { Zone } from '../simulation-types.js';
import type { Crossing } from '../source.js';

/** Columns of the centres and lengths of exposures, in comoving seconds from the flare's start. */
export interface Windows {
  centres: Tensor;
  widths: Tensor;
}

/** A surface that expands at c is seen for ever; it is followed to this many times the time of arrival. */
const LONGEST_LOOK_AHEAD = 100;

/** The last comoving time whose light can arrive by `last`. An expanding surface runs ahead of its light's delay. */
export function horizonFor(last: number, scope: Scope, expansion: boolean): number {
  const ahead = expansion ? Math.max(last - scope.get('t_jet_exp').value, 0) : 0;
  const stretch = expansion ? Math.min(1 / (1 - scope.get('beta_exp_R').value), LONGEST_LOOK_AHEAD) : 1;
  return Math.max(last + ahead * (stretch - 1), 0) * (1 + 1e-4);
}

/** A matrix with a row for each window and a column for each time node. */
export function arrival(
  segments: Segment[],
  scope: Scope,
  zone: Zone,
  crossing: Crossing,
  { centres, widths }: Windows,
): Tensor {
  const expands = zone === 'radiator' && segments.some(({ expanding }) => expanding);
  const lightRadius = (time: Tensor, expanding: boolean) =>
    div(
      zone === 'radiator' ? blobAt(scope, expanding ? time : undefined).radius : div(scope.get('Delta_R_acc'), 2),
      SPEED_OF_LIGHT,
    );
  const none = scalar(0);
  const delay = crossing === 'sphere' ? lightRadius(none, false) : none;
  // JetSeT's kernel takes the radius at the time of arrival, where the sphere's takes it at the time of emission.
  const fixedRadius = crossing === 'jetset' ? lightRadius(centres, expands) : delay;
  const blockOf = ({ start, unit, end, mesh, nodes, expanding }: Segment) => {
    const perUnit = inverse(unit);
    const grows = crossing === 'sphere' && expands && expanding;
    return smear(mesh, nodes, end, mul(sub(centres, add(start, delay)), perUnit), mul(widths, perUnit), {
      radius: mul(grows ? lightRadius(start, true) : fixedRadius, perUnit),
      growth: grows ? min(scope.get('beta_exp_R'), 1 - 1e-9) : none,
      lowest: crossing === 'jetset' ? 0 : -1,
    });
  };
  /** The quiet state is one long step of constant light, begun before any window can see it. */
  const quietBlock = (segment: Segment) => {
    const earliest = Math.min(centres.range()[0], segment.start.value) - widths.range()[1] - 3 * fixedRadius.range()[1];
    const unit = 2 * (segment.start.value - earliest) + 2;
    const start = scalar(segment.start.value - 0.9 * unit);
    const end = div(sub(segment.start, start), unit);
    return dot(blockOf({ ...segment, start, unit: scalar(unit), end, nodes: segment.mesh.nodesFor(1) }), 1, 'cols');
  };
  const blocks = segments.map((segment) => (isQuiet(segment) ? quietBlock(segment) : blockOf(segment)));
  return join(blocks, 'beside');
}

// The blob's motion down the jet.
import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, max, mul, sqrt, square, sub } from '../../numerics/elementwise.js';
import { InputError } from '../../numerics/input-error.js';
import { asColumn, type Tensor } from '../../numerics/tensor.js';
import type { Scope } from '../resolve.js';
import type { ModelOptions } from '../source.js';

/** Without a bulk Lorentz factor, Γ = δ: a jet seen at the angle 1/Γ. */
export const bulkFactor = (scope: Scope): Tensor => scope.optional('BulkFactor') ?? max(scope.get('beam_obj'), 1);

/** Γβc: how far the blob travels in a second of its own, in cm. */
export const jetSpeed = (scope: Scope): Tensor =>
  mul(sqrt(max(sub(square(bulkFactor(scope)), 1), 1e-30)), SPEED_OF_LIGHT);

export const blobMoves = (model: ModelOptions): boolean => model.blobMoves ?? true;

/** The distance from the black hole in cm, as a column with each comoving time. A blob that has no times stands. */
export function placeAt(scope: Scope, model: ModelOptions, times?: () => Tensor): Tensor {
  const start = scope.get('R_H_rad_start');
  return times && blobMoves(model) ? add(start, mul(asColumn(times()), jetSpeed(scope))) : start;
}

/** No viewing angle gives a Doppler factor above Γ(1 + β). */
export function checkBeaming(doppler: number, bulk: number): void {
  const most = bulk + Math.sqrt(bulk * bulk - 1);
  if (doppler <= most * (1 + 1e-9)) return;
  throw new InputError(
    `beam_obj is ${doppler}, but a BulkFactor of ${bulk} allows at most ${+most.toPrecision(4)}`,
    'Raise BulkFactor, lower beam_obj, or give theta in place of beam_obj.',
  );
}

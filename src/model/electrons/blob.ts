import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, div, max, mul, pow, sub } from '../../numerics/elementwise.js';
import type { Tensor } from '../../numerics/tensor.js';
import type { Scope } from '../resolve.js';

export interface Blob {
  radius: Tensor;
  field: Tensor;
}

/** The radiator at comoving times. Unless it is `expanding` by then, radius and field are single values. */
export function blobAt(scope: Scope, times: Tensor, expanding: boolean): Blob {
  const [start, field] = [scope.get('R_rad_start'), scope.get('B_rad')];
  if (!expanding) return { radius: start, field };
  const radius = add(start, mul(max(sub(times, scope.get('t_jet_exp')), 0), expansionSpeed(scope)));
  return { radius, field: mul(field, pow(div(start, radius), scope.get('m_B'))) };
}

export const expansionSpeed = (scope: Scope): Tensor => mul(scope.get('beta_exp_R'), SPEED_OF_LIGHT);

import { polyline } from '../../numerics/curve.js';
import { add, div, exp, log, max, mul, square, sub } from '../../numerics/elementwise.js';
import type { Tensor } from '../../numerics/tensor.js';
import type { ShapeName } from '../parameters.js';
import type { Scope } from '../resolve.js';
import type { Curve } from '../source.js';

/** ln of a spectrum per unit γ, up to a constant, against x = ln γ. */
type LogShape = (x: Tensor, scope: Scope) => Tensor;

const powerLaw: LogShape = (x, scope) => mul(x, mul(scope.get('p'), -1));

/** −r log₁₀² of a ratio, as a natural logarithm. */
const curvature = (lnRatio: Tensor, scope: Scope) => mul(square(lnRatio), mul(scope.get('r'), -Math.LOG10E));

const logParabola =
  (curved: (lnRatio: Tensor) => Tensor): LogShape =>
  (x, scope) => {
    const lnRatio = sub(x, log(scope.get('gamma0_log_parab')));
    return sub(curvature(curved(lnRatio), scope), mul(lnRatio, scope.get('s')));
  };

const LOG_SHAPES: Record<ShapeName, LogShape> = {
  pl: powerLaw,
  plc: (x, scope) => sub(powerLaw(x, scope), div(exp(x), scope.get('gamma_cut'))),
  superexp: (x, scope) => {
    const a = scope.get('a');
    return sub(powerLaw(x, scope), div(exp(mul(sub(x, log(scope.get('gamma_cut'))), a)), a));
  },
  bkn: (x, scope) => {
    const above = max(0, sub(x, log(scope.get('gamma_break'))));
    return add(powerLaw(x, scope), mul(above, sub(scope.get('p'), scope.get('p_1'))));
  },
  lp: logParabola((lnRatio) => lnRatio),
  lppl: logParabola((lnRatio) => max(0, lnRatio)),
  lep: (x, scope) => curvature(sub(x, log(scope.get('gamma_p'))), scope),
};

export function logShape(shape: ShapeName | Curve, x: Tensor, scope: Scope): Tensor {
  if (typeof shape === 'string') return LOG_SHAPES[shape](x, scope);
  return polyline(shape.x.map(Math.log), shape.y.map(Math.log), x);
}

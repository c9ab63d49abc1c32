// The quiet state: both zones in balance between the quiet injection and their losses.
import { mul } from '../../numerics/elementwise.js';
import { march } from '../../numerics/march.js';
import type { Operator } from '../../numerics/operator.js';
import { STAGES } from '../../numerics/scheme.js';
import { rowsOf, scalar, type Tensor, zeros } from '../../numerics/tensor.js';
import type { Zone } from '../simulation-types.js';
import type { SelfCooling } from './feedback.js';
import type { Flare } from './flare.js';
import { siteOf } from './losses.js';
import type { Operators } from './operators.js';

/** One L-stable step of this many of the longest escape time ends within about its inverse of the steady state. */
const FOREVER = 1e10;

function steadyState(operator: Operator, escaping: Tensor, source: Tensor): Tensor {
  return rowsOf(march(zeros(1, source.cols), operator, source, [FOREVER / escaping.range()[0]]), STAGES);
}

/** Each zone's electrons, as rows of weights. `injected` is the electrons that arrive in a second. */
export function equilibrium(flare: Flare, operators: Operators, injected: Tensor, selfCooling?: SelfCooling) {
  const { scope, model, drives } = flare;
  const second = scalar(1);
  const equationOf = (zone: Zone, push?: Tensor) =>
    operators.equation(
      siteOf(scope, zone, () => scalar(0), false),
      second,
      push,
    );
  let source = injected;
  let accelerator: Tensor | undefined;
  if (model.zones === 2) {
    const equation = equationOf('accelerator', drives.acceleration.quiet);
    accelerator = steadyState(operators.steady(equation), equation.escape, source);
    source = mul(accelerator, equation.escape);
  }
  const equation = equationOf('radiator');
  const solve = (rate?: Tensor) => steadyState(operators.steady(equation, rate), equation.escape, source);
  return { accelerator, radiator: selfCooling ? selfCooling.equilibrium(second, solve) : solve() };
}

import { reserve, reserveZeros } from './arena.js';
import { accumulate } from './broadcast.js';
import { kernels } from './kernels.js';
import { factor, factorsOf, inputsOf, type Operator, pullChange, pushChange } from './operator.js';
import { record, shadow, touch } from './tape.js';
import { ONE, scalar, type Tensor, zeros } from './tensor.js';

/** One backward Euler step from nothing, of y′ = Lᵀ y + stencilᵀ flow. Rates and `flow` are single rows. */
export function implicitStep(operator: Operator, stencil: Tensor, flow: Tensor, step: number): Tensor {
  const n = flow.cols;
  const factors = reserve(factorsOf(n));
  factor(operator, 0, step, factors, operator.terms.length > 1 ? reserve(stencil.size) : 0);
  const out = zeros(1, n);
  kernels.bandApply(n, 1, out.at, step, stencil.at, flow.at);
  kernels.bandSolve(n, out.at, factors, 0);
  const inputs = [flow, ...inputsOf(operator)];
  if (!inputs.some(({ active }) => active)) return out;
  record(
    out,
    {
      push(into) {
        if (shadow(flow)) kernels.bandApply(n, 1, into, step, stencil.at, shadow(flow));
        pushChange(operator, into, step, out);
        kernels.bandSolve(n, into, factors, 0);
      },
      pull(from) {
        const adjoint = reserveZeros(n);
        kernels.bandSolve(n, from, factors, 1);
        accumulate(adjoint, out, scalar(step).at, ONE, from, out);
        if (flow.active) kernels.bandApplyBack(n, 1, touch(flow), stencil.at, adjoint);
        pullChange(operator, adjoint, out);
      },
    },
    ...inputs,
  );
  return out;
}

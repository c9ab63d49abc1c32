import { clear, reserve, reserveZeros } from './arena.js';
import { accumulate } from './elementwise.js';
import { kernels } from './kernels.js';
import { factorsOf, Operator, type Term } from './operator.js';
import { record, shadow, touch } from './tape.js';
import { ONE, scalar, type Tensor, zeros } from './tensor.js';

/** One backward Euler step from nothing, of y′ = Lᵀ y + stencilᵀ flow. Rates and `flow` are single rows. */
export function implicitStep(terms: readonly Term[], stencil: Tensor, flow: Tensor, step: number): Tensor {
  const n = flow.cols;
  const operator = new Operator(terms);
  const factors = reserve(factorsOf(n));
  kernels.bandFactor(n, factors, operator.assembler((rate) => rate.at)(0), step);
  const out = zeros(1, n);
  kernels.bandApply(n, 1, out.at, step, stencil.at, flow.at);
  kernels.bandSolve(n, out.at, factors, 0);
  const rates = terms.map(({ rate }) => rate);
  if (!flow.active && !rates.some(({ active }) => active)) return out;
  record(
    out,
    {
      push(into) {
        if (shadow(flow)) kernels.bandApply(n, 1, into, step, stencil.at, shadow(flow));
        if (rates.some(shadow)) kernels.bandApply(n, 1, into, step, operator.assembler(shadow)(0), out.at);
        kernels.bandSolve(n, into, factors, 0);
      },
      pull(from) {
        const adjoint = reserveZeros(n);
        kernels.bandSolve(n, from, factors, 1);
        accumulate(adjoint, out, scalar(step).at, ONE, from, out);
        if (flow.active) kernels.bandApplyBack(n, touch(flow), stencil.at, adjoint);
        clear(operator.band.at, operator.band.size);
        kernels.bandOuter(n, 1, operator.band.at, out.at, adjoint);
        operator.distribute(0);
      },
    },
    flow,
    ...rates,
  );
  return out;
}

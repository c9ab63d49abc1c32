import { copy, reserve, reserveZeros, shelve } from './arena.js';
import { accumulate } from './broadcast.js';
import { type Address, kernels } from './kernels.js';
import { bandAt, factor, factorsOf, inputsOf, type Operator, pullChange, pushChange } from './operator.js';
import { DIAGONAL, STAGE_WEIGHTS, STAGES } from './scheme.js';
import { DIAGONALS } from './stencils.js';
import { record, shadow, touch } from './tape.js';
import { ONE, type Tensor, unfilled, zeros } from './tensor.js';

/**
 * Solves y′ = Lᵀ y + source from the row `start`, whose length is even and at least 12, over the given steps.
 *
 * The result has a row for the start and then one for every stage, so row `STAGES × k` is y after k steps. The
 * source has one row, or as many as the result: one march can feed another with no loss of order.
 */
export function march(start: Tensor, operator: Operator, source: Tensor | undefined, steps: ArrayLike<number>): Tensor {
  const n = start.cols;
  const bytes = 8 * n;
  const out = unfilled(STAGES * steps.length + 1, n);
  const feed = source ?? zeros(1, n);
  const scheme = shelve(STAGE_WEIGHTS);
  const varies = operator.terms.length > 0;
  const inputs = [start, feed, ...inputsOf(operator)];
  const active = inputs.some((input) => input.active);

  // Derivatives replay the steps, so they keep each step's band and factors. A plain run overwrites one set.
  const factorSize = factorsOf(n);
  const factorRow = varies ? 8 * factorSize : 0;
  const bands: Address[] = [];
  const factors: Address[] = [];
  const room = varies ? reserve(DIAGONALS * n) : 0;
  copy(out.at, start.at, n);
  for (let k = 0; k < steps.length; k++) {
    const fresh = k === 0 || varies || steps[k] !== steps[k - 1];
    const own = k === 0 || (active && fresh);
    factors.push(own ? reserve(factorSize * (varies ? STAGES : 1)) : factors[k - 1]);
    for (let stage = 0; fresh && stage < (varies ? STAGES : 1); stage++)
      factor(operator, STAGES * k + stage + 1, DIAGONAL * steps[k], factors[k] + stage * factorRow, room);
    bands.push(bandAt(operator, STAGES * k, active && varies ? reserve(DIAGONALS * n) : room));
    advance(k, out.at, feed.at, feed.rows > 1 ? bytes : 0);
  }

  function advance(k: number, y: Address, from: Address, fromRow: number): void {
    const first = STAGES * k;
    kernels.stepForward(
      n,
      y + first * bytes,
      from + first * fromRow,
      fromRow,
      bands[k],
      factors[k],
      factorRow,
      steps[k],
      scheme,
    );
  }

  if (!active) return out;
  record(
    out,
    {
      // The tangent obeys the same equation, with the source d(source) + dLᵀ y.
      push(into) {
        if (shadow(start)) copy(into, shadow(start), n);
        let forcing = shadow(feed) || reserveZeros(n);
        let forcingRow = shadow(feed) && feed.rows > 1 ? bytes : 0;
        if (inputsOf(operator).some(shadow)) {
          const total = reserveZeros(out.size);
          if (shadow(feed)) accumulate(total, out, ONE.at, ONE, forcing, feed);
          pushChange(operator, total, 1, out);
          [forcing, forcingRow] = [total, bytes];
        }
        for (let k = 0; k < steps.length; k++) advance(k, into, forcing, forcingRow);
      },
      pull(from) {
        const forcing = reserveZeros(out.size);
        for (let k = steps.length - 1; k >= 0; k--) {
          const first = STAGES * k * bytes;
          kernels.stepBackward(n, from + first, forcing + first, bands[k], factors[k], factorRow, steps[k], scheme);
        }
        if (start.active) accumulate(touch(start), start, ONE.at, ONE, from, start);
        if (feed.active) accumulate(touch(feed), feed, ONE.at, ONE, forcing, out);
        pullChange(operator, forcing, out);
      },
    },
    ...inputs,
  );
  return out;
}

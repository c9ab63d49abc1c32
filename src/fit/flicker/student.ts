// The sum of a Gaussian and a Student-t error. A Student-t with scale σ is a Gaussian of variance σ²/λ, where λ has a
// gamma distribution with mean 1 and shape ν/2, so the sum is a mixture of Gaussians over λ.

import type { Node, ScalarTape } from '../../numerics/scalar-tape.js';
import { LOG_SQRT_2PI, logGamma, logNormalCdf, logSumExp } from '../../numerics/special.js';

/** Terms this many e-folds below the largest are dropped. */
const DEPTH = 30;

/**
 * The terms of ∫ p(λ) f dλ by the trapezoid rule in ln λ, good to about 1e-9. The nodes depend on ν alone, so the sum is
 * smooth in all else. `logFactor` is ln f at a `stretch` of 1/λ, and `logBound` is above it there and for all larger ones.
 */
function mixture(freedom: number, logFactor: (stretch: number) => number, logBound: (stretch: number) => number) {
  const shape = freedom / 2;
  const step = 0.7 / Math.sqrt(shape + 3.5);
  const norm = shape * Math.log(shape) - logGamma(shape) + Math.log(step);
  const stretches: number[] = [];
  const logTerms: number[] = [];
  let top = -Infinity;
  for (let u = Math.log1p(DEPTH / shape + Math.sqrt((2 * DEPTH) / shape)); ; u -= step) {
    const stretch = Math.exp(-u);
    const logWeight = norm + shape * (u - 1 / stretch);
    if (u < 0 && !(stretch < Infinity && logWeight + logBound(stretch) > top - DEPTH)) break;
    const logTerm = logWeight + logFactor(stretch);
    stretches.push(stretch);
    logTerms.push(logTerm);
    top = Math.max(top, logTerm);
  }
  return { stretches, logTerms, top };
}

/** ln of the chance that the sum lies further from 0 than `value`. `gaussian` is a variance, and `student` is σ². */
export function logStudentTail(value: number, gaussian: number, student: number, freedom: number): number {
  const beyond = (stretch: number) => logNormalCdf(-Math.abs(value) / Math.sqrt(gaussian + student * stretch));
  return Math.min(Math.LN2 + logSumExp(mixture(freedom, beyond, () => 0).logTerms), 0);
}

/**
 * ln of the sum's density at `value`, and the means of 1/variance and of its square over the mixture given that value.
 * The density's slope and curvature follow from those.
 */
export function studentDensity(tape: ScalarTape, value: Node, gaussian: Node, student: Node, freedom: number) {
  const [v, p, s] = [tape.value(value), tape.value(gaussian), tape.value(student)];
  const height = (stretch: number) => -0.5 * Math.log(p + s * stretch);
  const logFactor = (stretch: number) => height(stretch) - (0.5 * v * v) / (p + s * stretch);
  const { stretches, logTerms, top } = mixture(freedom, logFactor, height);
  // Σ term × precision^n for n = 0, 1 and 2, each followed by its derivatives in v, p and s.
  const sums = new Float64Array(12);
  for (let k = 0; k < stretches.length; k++) {
    const precision = 1 / (p + s * stretches[k]);
    let term = Math.exp(logTerms[k] - top);
    for (let n = 0; n < 3; n++, term *= precision) {
      const inVariance = term * precision * (0.5 * v * v * precision - 0.5 - n);
      sums[4 * n] += term;
      sums[4 * n + 1] -= term * v * precision;
      sums[4 * n + 2] += inVariance;
      sums[4 * n + 3] += inVariance * stretches[k];
    }
  }
  const [mass, first, second] = [0, 4, 8].map((n) =>
    tape.node(sums[n], value, sums[n + 1], gaussian, sums[n + 2], student, sums[n + 3]),
  );
  return {
    logDensity: tape.node(top + Math.log(sums[0]) - LOG_SQRT_2PI, mass, 1 / sums[0]),
    precision: tape.div(first, mass),
    precisionSquared: tape.div(second, mass),
  };
}

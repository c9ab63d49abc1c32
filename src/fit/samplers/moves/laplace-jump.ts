// A Metropolis step that moves one coordinate far, and draws the others from their Laplace approximation given it.
// Local moves creep along a neck in steps of its width. This one lands on the neck again however thin and bent it is,
// and it needs nothing learnt.

import { along, dot, total } from '../../../numerics/lists.js';
import { cholesky, solveLower, solveUpper } from '../../matrices.js';
import { normals } from '../../random.js';
import type { Surface } from '../../surface.js';
import { curvatureOf } from '../laplace.js';
import { metropolis, type Outcome, type Setting, type Walker } from './move.js';

const NUDGE = 1e-6;
const MOST_NEWTON_STEPS = 3;

/** The normal density of all coordinates but k that Newton's steps from x arrive at: its mean, and L for its precision L Lᵀ. */
function laplaceFrom(surface: Surface, x: number[], k: number): { mean: number[]; lower: number[][] } | null {
  const slopeAt = (rest: number[]) => surface.gradient(rest.toSpliced(k, 0, x[k])).gradient.toSpliced(k, 1);
  let rest = x.toSpliced(k, 1);
  let slope = slopeAt(rest);
  for (let i = 1; ; i++) {
    const lower = cholesky(curvatureOf(slopeAt, rest, slope, NUDGE));
    if (!lower) return null;
    rest = along(rest, 1, solveUpper(lower, solveLower(lower, slope)));
    slope = slopeAt(rest);
    const left = solveLower(lower, slope);
    if (!(dot(left, left) > 1) || i === MOST_NEWTON_STEPS)
      return { mean: along(rest, 1, solveUpper(lower, left)), lower };
  }
}

/** ln of that density at a point, up to a constant. */
function logNormal({ mean, lower }: { mean: number[]; lower: number[][] }, rest: number[]): number {
  const whitened = mean.map((_, j) => total(lower.map((row, i) => row[j] * (rest[i] - mean[i]))));
  return total(lower.map((row, j) => Math.log(row[j]))) - dot(whitened, whitened) / 2;
}

/**
 * u = asinh xₖ takes a normal step of 1/8 to 1. Each way's approximation depends only on where that way starts, so
 * the ratio is p′ q(x | x′) cosh u′ / p q(x′ | x) cosh u, however well Newton's steps converged.
 */
export function laplaceJump(
  { surface, random, inside }: Setting,
  walker: Walker,
  k = random.integer(walker.x.length),
): Outcome {
  const refused = { walker, acceptance: 0 };
  const from = Math.asinh(walker.x[k]);
  const to = from + random.normal() * 8 ** -random.uniform();
  const forward = laplaceFrom(surface, walker.x.with(k, Math.sinh(to)), k);
  if (!forward) return refused;
  const rest = along(forward.mean, 1, solveUpper(forward.lower, normals(random, forward.mean.length)));
  const x = rest.toSpliced(k, 0, Math.sinh(to));
  const proposal = { x, logDensity: surface.value(x) };
  if (proposal.logDensity === -Infinity || inside?.(proposal) === false) return refused;
  const back = laplaceFrom(surface, x.with(k, walker.x[k]), k);
  if (!back) return refused;
  const proposing = logNormal(back, walker.x.toSpliced(k, 1)) - logNormal(forward, rest);
  const stretch = Math.log(Math.cosh(to) / Math.cosh(from));
  return metropolis(random, walker, proposal, proposal.logDensity - walker.logDensity + proposing + stretch);
}

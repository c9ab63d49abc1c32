// A Metropolis step that moves one coordinate far, and draws the others from their Laplace approximation given it.
// Local moves creep along a neck in steps of its width. This one lands on the neck again however thin and bent it is.

import { along, dot, total } from '../../../numerics/lists.js';
import { cholesky, combination, solveLower, solveUpper } from '../../matrices.js';
import { normals } from '../../random.js';
import type { Surface } from '../../surface.js';
import { coordinateFor, isWild, type Move, metropolis, refused } from './move.js';

const MOST_NEWTON_STEPS = 3;
/** In widths of a posterior's prior. Further out, a flare can take seconds to evolve. */
const FARTHEST = 4;

/** The normal density of all coordinates but k that Newton's steps from x arrive at: its mean, and L for its precision L Lᵀ. */
function laplaceFrom(surface: Surface, x: number[], k: number): { mean: number[]; lower: number[][] } | null {
  let rest = x.toSpliced(k, 1);
  for (let i = 1; ; i++) {
    const { gradient, precision } = surface.curvature(rest.toSpliced(k, 0, x[k]));
    const lower = cholesky(precision.toSpliced(k, 1).map((row) => row.toSpliced(k, 1)));
    if (!lower) return null;
    const step = solveUpper(lower, solveLower(lower, gradient.toSpliced(k, 1)));
    if (surface.squares && dot(step, step) > FARTHEST ** 2) return null;
    rest = along(rest, 1, step);
    const left = solveLower(lower, surface.gradient(rest.toSpliced(k, 0, x[k])).gradient.toSpliced(k, 1));
    if (!(dot(left, left) > 1) || i === MOST_NEWTON_STEPS)
      return { mean: along(rest, 1, solveUpper(lower, left)), lower };
  }
}

/** ln of that density at a point, up to a constant. */
function logNormal({ mean, lower }: { mean: number[]; lower: number[][] }, rest: number[]): number {
  const whitened = combination(lower, along(rest, -1, mean));
  return total(lower.map((row, j) => Math.log(row[j]))) - dot(whitened, whitened) / 2;
}

/**
 * u = asinh xₖ takes a normal step of 1/8 to 1. Each way's approximation depends only on where that way starts, so
 * the ratio is p′ q(x | x′) cosh u′ / p q(x′ | x) cosh u, however well Newton's steps converged.
 */
export const laplaceJump: Move = (setting, from) => {
  const [{ surface, space, random }, k] = [setting, coordinateFor(setting, from)];
  if (from.x.length < 2) return refused(from);
  const start = Math.asinh(from.x[k]);
  const end = start + random.normal() * 8 ** -random.uniform();
  const forward = laplaceFrom(surface, from.x.with(k, Math.sinh(end)), k);
  if (!forward) return refused(from);
  const rest = along(forward.mean, 1, solveUpper(forward.lower, normals(random, forward.mean.length)));
  const x = rest.toSpliced(k, 0, Math.sinh(end));
  if (isWild(setting, from.x, x)) return refused(from);
  const logDensity = surface.value(x);
  const back = logDensity > -Infinity && laplaceFrom(surface, x.with(k, from.x[k]), k);
  if (!back) return refused(from);
  const proposing = logNormal(back, from.x.toSpliced(k, 1)) - logNormal(forward, rest);
  const stretch = Math.log(Math.cosh(end) / Math.cosh(start));
  return metropolis(random, from, space.place({ x, logDensity }), logDensity - from.logDensity + proposing + stretch);
};

// Constrained Hamiltonian Monte Carlo on the model manifold: the surface F(x) = (residuals(x), x), on which a posterior
// is exp(−|F|²/2). It bends with the ridges, so steps of a fraction of a standard deviation follow them however thin
// they are. It needs first derivatives alone, and nothing that was learnt.

import { along, clamp, dot, total, type Vector, zeros } from '../../../numerics/lists.js';
import { cholesky, normalMatrix, solveLower, solveUpper } from '../../matrices.js';
import { normals } from '../../random.js';
import type { LeastSquares } from '../../surface.js';
import type { Walker } from '../trace.js';
import { type Move, refused } from './move.js';

/** A projection ends within this many standard deviations of its goal, or fails after this many values. */
const [TOLERANCE, MOST_ITERATIONS] = [0.01, 12];
/** A step is reversible if the projection back lands within this many standard deviations of where it began. */
const SAME_POINT = 0.1;
/** The length of a trajectory in standard deviations, and the least and most steps that it is cut into. */
const [LENGTH, LEAST_STEPS, MOST_STEPS] = [1.5, 2, 5];

/** The tangent space at x. With J = ∂F/∂x and JᵀJ = L Lᵀ, the columns of Q = J L⁻ᵀ are an orthonormal basis of it. */
function tangentAt(squares: LeastSquares, { x, logDensity }: Walker) {
  const { residuals, columns } = squares.linearise(x);
  const lower = cholesky(normalMatrix(columns, zeros(x.length).fill(1)));
  if (!lower || !Number.isFinite(dot(residuals, residuals))) return null;
  /** Qᵀ F, for the F of any point. */
  const project = (own: Vector, at: number[]) =>
    solveLower(
      lower,
      columns.map((slopes, k) => dot(slopes, own) + at[k]),
    );
  // For a unit of the manifold's area, the density is the posterior's divided by det L.
  const potential = total(lower.map((row, k) => Math.log(row[k]))) - logDensity;
  return { x, logDensity, residuals, lower, project, potential, slope: project(residuals, x) };
}
type Tangent = NonNullable<ReturnType<typeof tangentAt>>;

/**
 * The point x′ with Qᵀ (F(x′) − F(x)) = `shift`, by Broyden's method. Its updates are the least in the norm of x:
 * in standard deviations, the first correction across a thin ridge is so long that it spoils them.
 */
function projectOnto(squares: LeastSquares, { x, lower, project, slope }: Tangent, shift: number[]) {
  const goal = along(slope, 1, shift);
  const updates: [number[], number[]][] = [];
  const inverse = (vector: number[]) => updates.reduce((sum, [u, v]) => along(sum, dot(v, sum), u), vector);
  let [point, error] = [x, shift.map((value) => -value)];
  for (let i = 0; i < MOST_ITERATIONS; i++) {
    const step = inverse(error).map((value) => -value);
    const move = solveUpper(lower, step);
    point = along(point, 1, move);
    if (!point.every(Number.isFinite)) return null;
    const { residuals, logDensity } = squares.both(point);
    const next = along(project(residuals, point), -1, goal);
    const size = dot(next, next);
    if (size < TOLERANCE ** 2) return { x: point, logDensity };
    if (!(size < (i > 2 ? 4 * dot(error, error) : Infinity))) return null;
    const [predicted, direction] = [inverse(along(next, -1, error)), solveLower(lower, move)];
    const overlap = dot(direction, predicted);
    updates.push([along(step, -1, predicted).map((value) => value / overlap), direction]);
    error = next;
  }
  return null;
}

/**
 * RATTLE steps of about `scale` standard deviations. Kicks of tan(h/2) and a drift of sin h make a step exact where the
 * manifold is flat. Each is accepted or rejected on its own, by the change in |p|²/2 + potential, and only if it can
 * be retraced. A rejection reverses the momentum.
 */
export const manifoldHmc: Move = ({ surface: { squares }, space, random }, from, scale) => {
  let here = squares && tangentAt(squares, from);
  if (!squares || !here) return refused(from);
  // One trajectory in five takes much shorter steps, for the places where the manifold bends most.
  const usual = random.uniform() < 0.2 ? scale / 4 : scale;
  const steps = clamp(Math.round(LENGTH / scale), LEAST_STEPS, MOST_STEPS);
  let [momentum, accepted] = [normals(random, from.x.length), 0];
  for (let i = 0; i < steps; i++) {
    const h = Math.min(usual * 2 ** (2 * random.uniform() - 1), Math.PI / 2);
    const [kick, drift] = [Math.tan(h / 2), Math.sin(h)];
    const allowed = here.potential + dot(momentum, momentum) / 2 - Math.log(random.uniform());
    const shift = along(momentum, -kick, here.slope).map((value) => value * drift);
    momentum = momentum.map((value) => -value);
    const landed = projectOnto(squares, here, shift);
    const there: Tangent | null = landed && landed.logDensity > -Infinity ? tangentAt(squares, landed) : null;
    if (!there) continue;
    const back = along(there.project(here.residuals, here.x), -1, there.slope);
    const onward = back.map((value, k) => -value / drift - kick * there.slope[k]);
    if (!(there.potential + dot(onward, onward) / 2 < allowed)) continue;
    const retraced = projectOnto(squares, there, back);
    if (!retraced || distance(here, retraced.x) > SAME_POINT) continue;
    [here, momentum] = [there, onward];
    accepted++;
  }
  return { walker: space.place(here), acceptance: accepted / steps };
};

/** |Lᵀ (to − x)|, in standard deviations. */
function distance({ x, lower }: Tangent, to: number[]): number {
  const whitened = lower.reduce((sum, row, k) => along(sum, to[k] - x[k], row), zeros(x.length));
  return Math.sqrt(dot(whitened, whitened));
}

import { along, dot, total, type Vector } from '../../numerics/lists.js';
import { cholesky, normalMatrix, solveLower, solveUpper } from '../matrices.js';

export interface Linearisation {
  residuals: Vector;
  columns: Vector[];
  /** Known curvature along each coordinate that JᵀJ leaves out. */
  stiffness: number[];
}

/** A sum of squares, in coordinates of order one. */
export interface Objective {
  residuals(x: number[]): Vector;
  linearise(x: number[]): Linearisation;
}

export interface Descent {
  x: number[];
  damping: number;
  /** The fall in cost at each of the last few steps. */
  gains: number[];
  iterations: number;
  /** `stalled`: the slope promises a real gain, but no step finds it. `failed`: the model cannot be evaluated. */
  status: 'running' | 'converged' | 'stalled' | 'failed';
}

/** No coordinate moves further in a step: beyond this, a parameter lands on a bound and stops feeling the data. */
const LONGEST_STEP = 1;
/** A promised fall in χ² below this is a third of a standard deviation, and no reason to doubt a minimum. */
const NEGLIGIBLE = 0.1;
const GAINS_KEPT = 4;

export const startDescent = (x: number[]): Descent => ({ x, damping: 0, gains: [], iterations: 0, status: 'running' });

/**
 * Gives, for any residuals r, the step s that minimises |r + J s|² + Σ damping s²: the solution of
 * (JᵀJ + diag(damping)) s = −Jᵀr. Null if rounding has left that matrix singular, which more damping cures.
 */
function dampedSolver(columns: Vector[], damping: number[]): ((residuals: Vector) => number[]) | null {
  const lower = cholesky(normalMatrix(columns, damping));
  if (!lower) return null;
  return (residuals) => {
    const downhill = columns.map((slopes) => -dot(slopes, residuals));
    return solveUpper(lower, solveLower(lower, downhill));
  };
}

/** The fall in cost that the linear model promises, for a step of at most order one. */
function promisedGain({ residuals, columns, stiffness }: Linearisation): number {
  const lower = cholesky(
    normalMatrix(
      columns,
      columns.map((slopes, k) => 1 + stiffness[k] + 1e-14 * dot(slopes, slopes)),
    ),
  );
  if (!lower) return Infinity;
  const whitened = solveLower(
    lower,
    columns.map((slopes) => dot(slopes, residuals)),
  );
  return dot(whitened, whitened);
}

/**
 * Tries one damping. A step that falls short of its promise has usually left a curved valley, so it is bent back by
 * solving again for what the linear model missed: geodesic acceleration (Transtrum & Sethna 2012) from the trial
 * point itself, which needs no second derivative.
 */
function attempt(objective: Objective, x: number[], here: Linearisation, damping: number) {
  const dampings = here.stiffness.map((value) => value + damping);
  const dampedStep = dampedSolver(here.columns, dampings);
  if (!dampedStep) return null;
  const straight = dampedStep(here.residuals);
  if (!straight.every((value) => Math.abs(value) <= LONGEST_STEP)) return null;
  const expected = here.columns.reduce<number[]>(
    (sum, slopes, k) => along(sum, straight[k], slopes),
    Array.from(here.residuals),
  );
  const cost = dot(here.residuals, here.residuals);
  const promised = cost - dot(expected, expected);

  let best = { x, gain: -Infinity };
  let step = straight;
  for (let bends = 0; ; bends++) {
    const trial = along(x, 1, step);
    const residuals = objective.residuals(trial);
    const gain = cost - dot(residuals, residuals);
    if (!(gain > best.gain)) break;
    best = { x: trial, gain };
    if (gain > 0.6 * promised || bends === 2) break;
    const bend = dampedStep(along(Array.from(residuals), -1, expected));
    if (!(dot(bend, bend) < 0.5 * dot(straight, straight))) break;
    step = along(step, 1, bend);
  }
  return best.gain > 0 ? { ...best, ratio: best.gain / promised } : null;
}

/** One Jacobian and one downhill step. The descent ends once the cost falls by less than `tolerance`. */
export function descend(objective: Objective, state: Descent, tolerance: number): Descent {
  const here = objective.linearise(state.x);
  const steepest = Math.max(...here.columns.map((slopes) => dot(slopes, slopes)));
  const cost = dot(here.residuals, here.residuals);
  if (!Number.isFinite(steepest + cost)) return { ...state, status: 'failed' };
  const promised = promisedGain(here);
  if (promised < 1e-3 * tolerance) return { ...state, status: 'converged' };

  // Where the errors are far too small for the misfit, χ² differences are inflated by the same factor.
  const negligible = NEGLIGIBLE * Math.max(1, cost / here.residuals.length);
  const ended = promised < negligible ? 'converged' : 'stalled';
  let damping = Math.max(state.damping || 0.1 * cost, 1e-15 * steepest, 1e-9);
  for (let tries = 0; tries < 14; tries++, damping *= 2 + tries) {
    const step = attempt(objective, state.x, here, damping);
    if (!step) continue;
    const gains = [...state.gains, step.gain].slice(-GAINS_KEPT);
    const crawling = gains.length === GAINS_KEPT && total(gains) < tolerance;
    return {
      x: step.x,
      damping: damping * (step.ratio > 0.6 ? 0.2 : step.ratio > 0.25 ? 1 : 2),
      gains,
      iterations: state.iterations + 1,
      status: crawling ? ended : 'running',
    };
  }
  return { ...state, status: ended };
}

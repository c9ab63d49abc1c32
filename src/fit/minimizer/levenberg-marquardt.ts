import { along, dot, total, type Vector, zeros } from '../../numerics/lists.js';
import { cholesky, combination, normalMatrix, solveLower, solveUpper } from '../matrices.js';
import type { Learnt } from './occam.js';

/** Where the residuals only stand in for a part of the cost: the true cost at x, and what is known of that part. */
export interface Station extends Learnt {
  cost: number;
}

export interface Linearisation {
  residuals: Vector;
  columns: Vector[];
  /** Known curvature along each coordinate that JᵀJ leaves out. */
  stiffness: number[];
  /** The same residuals at another point. */
  at(x: number[]): Vector;
  /** An estimate of all this at x, where that is far cheaper than finding it. A step from there would leave `left`. */
  follow?: (x: number[], left: number[]) => Linearisation;
  station?: Station;
}

/** A sum of squares, in coordinates of order one. */
export interface Objective {
  residuals(x: number[]): Vector;
  linearise(x: number[], earlier?: Station): Linearisation;
}

export interface Descent {
  x: number[];
  damping: number;
  /** The fall in cost at each of the last few steps. */
  gains: number[];
  iterations: number;
  /** Where the last iteration began. */
  station?: Station;
  /** The lowest of those points, and the iterations since the cost last fell by the tolerance, with their least promise. */
  record?: { station: Station; idle: number; promised: number };
  /** `stalled`: the slope promises a real gain, but no step finds it. `failed`: the model cannot be evaluated. */
  status: 'running' | 'converged' | 'stalled' | 'failed';
}

/** No coordinate moves further in a step: beyond this, a parameter lands on a bound and stops feeling the data. */
const LONGEST_STEP = 1;
/** A promised fall in χ² below this is a third of a standard deviation, and no reason to doubt a minimum. */
const NEGLIGIBLE = 0.1;
const GAINS_KEPT = 4;
/** Those gains must close this share of the gap to a cost that is hoped for. */
const OUTRUN = 0.04;
/** A step on an estimated Jacobian costs about a twentieth of a true one. It is worth another if it gained this share of all so far. */
const WORTH = 0.02;
const MOST_FOLLOWED = 12;
/** A descent on a stand-in for the cost ends after so many iterations that bring the true cost no lower. */
const PATIENCE = 3;

export const startDescent = (x: number[], station?: Station): Descent => ({
  x,
  damping: 0,
  gains: [],
  iterations: 0,
  status: 'running',
  ...(station && { station }),
});

/** A linearisation at x, with its JᵀJ. */
interface Local extends Linearisation {
  x: number[];
  normal: number[][];
}

const localAt = (x: number[], here: Linearisation): Local => ({
  ...here,
  x,
  normal: normalMatrix(here.columns, zeros(x.length)),
});

const factorWith = ({ normal }: Local, diagonal: number[]) =>
  cholesky(normal.map((row, k) => row.with(k, row[k] + diagonal[k])));

/**
 * Gives, for any residuals r, the step s that minimises |r + J s|² + Σ damping s²: the solution of
 * (JᵀJ + diag(damping)) s = −Jᵀr. Null if rounding has left that matrix singular, which more damping cures.
 */
function dampedSolver(here: Local, damping: number[]): ((residuals: Vector) => number[]) | null {
  const lower = factorWith(here, damping);
  if (!lower) return null;
  return (residuals) => {
    const downhill = here.columns.map((slopes) => -dot(slopes, residuals));
    return solveUpper(lower, solveLower(lower, downhill));
  };
}

/** The fall in cost that the linear model promises, for a step of at most order one. */
function promisedGain(here: Local): number {
  const { residuals, columns, stiffness, normal } = here;
  const lower = factorWith(
    here,
    stiffness.map((value, k) => 1 + value + 1e-14 * normal[k][k]),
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
function attempt(here: Local, damping: number) {
  const { x } = here;
  const dampings = here.stiffness.map((value) => value + damping);
  const dampedStep = dampedSolver(here, dampings);
  if (!dampedStep) return null;
  const straight = dampedStep(here.residuals);
  if (!straight.every((value) => Math.abs(value) <= LONGEST_STEP)) return null;
  const expected = along(combination(here.columns, straight), 1, here.residuals);
  const cost = dot(here.residuals, here.residuals);
  const promised = cost - dot(expected, expected);

  let best = { x, gain: -Infinity };
  let step = straight;
  for (let bends = 0; ; bends++) {
    const trial = along(x, 1, step);
    const residuals = here.at(trial);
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

/** One downhill step, with the damping for the next. Null if so many tries, at ever more damping, find none. */
function stepFrom(here: Local, least: number, mostTries: number) {
  for (let [tries, damping] = [0, least]; tries < mostTries; tries++, damping *= 2 + tries) {
    const step = attempt(here, damping);
    if (step) return { ...step, damping: damping * (step.ratio > 0.6 ? 0.2 : step.ratio > 0.25 ? 1 : 2) };
  }
  return null;
}

/** A step, and then more on estimated Jacobians for as long as they pay. Those leave the damping as it was. */
function stepsFrom(here: Local, damping: number, tolerance: number) {
  const first = stepFrom(here, damping, 14);
  if (!first) return null;
  let [local, last, gain] = [here, first, first.gain];
  for (
    let more = 0;
    local.follow && more < MOST_FOLLOWED && last.gain > Math.max(tolerance / 10, WORTH * gain);
    more++
  ) {
    const now = local.at(last.x);
    const solve = dampedSolver(
      local,
      local.stiffness.map((value) => value + last.damping),
    );
    if (!solve) break;
    local = localAt(last.x, local.follow(last.x, along(combination(local.columns, solve(now)), 1, now)));
    const next = stepFrom(local, last.damping, 4);
    if (!next) break;
    [last, gain] = [next, gain + next.gain];
  }
  return { x: last.x, gain, damping: Math.min(first.damping, last.damping) };
}

function recorded(record: Descent['record'], station: Station, promised: number, tolerance: number) {
  if (!record || station.cost < record.station.cost - tolerance) return { station, idle: 0, promised };
  return {
    station: station.cost < record.station.cost ? station : record.station,
    idle: record.idle + 1,
    promised: Math.min(promised, record.promised),
  };
}

/**
 * One Jacobian, and the steps downhill from it. The descent ends once the cost falls by less than `tolerance`, or too
 * slowly ever to come below `hope`.
 */
export function descend(objective: Objective, state: Descent, tolerance: number, hope = Infinity): Descent {
  const here = localAt(state.x, objective.linearise(state.x, state.station));
  const steepest = Math.max(...here.normal.map((row, k) => row[k]));
  const cost = dot(here.residuals, here.residuals);
  if (!Number.isFinite(steepest + cost)) return { ...state, status: 'failed' };
  const promised = promisedGain(here);
  if (promised < (here.follow ? 1 : 1e-3) * tolerance) return { ...state, status: 'converged' };

  const { station } = here;
  const record = station && recorded(state.record, station, promised, tolerance);
  // Where the errors are far too small for the misfit, χ² differences are inflated by the same factor. A stand-in's
  // slope holds second derivatives of the solver's error, which promise a little in every coordinate wherever it is.
  const negligible = (record ? state.x.length : 1) * NEGLIGIBLE * Math.max(1, cost / here.residuals.length);
  const status = (record?.promised ?? promised) < negligible ? 'converged' : 'stalled';
  const ended: Descent = { ...state, ...(record && { x: record.station.x, station: record.station }), status };
  if (record?.idle === PATIENCE) return ended;
  // Where a Jacobian costs many evaluations, a bold step that fails is cheaper than a timid one that succeeds.
  const first = (here.follow ? 1e-3 : 0.1) * cost;
  const step = stepsFrom(here, Math.max(state.damping || first, 1e-15 * steepest, 1e-9), tolerance);
  if (!step) return ended;
  const gains = [...state.gains, step.gain].slice(-GAINS_KEPT);
  const crawling = !record && gains.length === GAINS_KEPT && total(gains) < Math.max(tolerance, OUTRUN * (cost - hope));
  return {
    x: step.x,
    damping: step.damping,
    gains,
    iterations: state.iterations + 1,
    ...(record && { station, record }),
    status: crawling ? status : 'running',
  };
}

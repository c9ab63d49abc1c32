// Follows a posterior outward from a mode: one parameter is stepped, and the others are fitted again. A minor mode may be
// only a ledge, behind a low rim, on the side of a deeper one that no start has found.
import { zeros } from '../../../numerics/lists.js';
import { descend, type Objective, startDescent } from '../../minimizer/levenberg-marquardt.js';
import type { LeastSquares } from '../../surface.js';
import type { BaseTask } from '../state.js';
import type { Walker } from '../trace.js';
import type { Slice } from './slice-of-work.js';

export interface ScanTask extends BaseTask {
  kind: 'scan';
  x: number[];
  /** The parameter, and its next step. */
  k: number;
  step: number;
  /** The scan ends below this log density. */
  floor: number;
  best: Walker | null;
}

/** In the unbounded coordinates. */
export const STEP = { growth: 1.5, most: 0.4 };
const REACH = 2.6;
/** A fit ends after so many Jacobians, or once χ² falls by less than this. */
const [MOST_ITERATIONS, TOLERANCE] = [4, 2];
/** The parameter is held to this share of its step. */
const HELD = 1 / 30;

/** The best point with parameter k a step further. */
function stepped(squares: LeastSquares, { x, k, step }: Pick<ScanTask, 'x' | 'k' | 'step'>) {
  const weight = 1 / (HELD * step);
  const stack = (residuals: Float64Array, at: number[]) => [...residuals, ...at, weight * (at[k] - x[k] - step)];
  const residuals = (at: number[]) => stack(squares.both(at).residuals, at);
  const objective: Objective = {
    residuals,
    linearise(at) {
      const here = squares.linearise(at);
      const columns = here.columns.map((own, j) => [...own, ...zeros(x.length).with(j, 1), j === k ? weight : 0]);
      return { residuals: stack(here.residuals, at), columns, stiffness: zeros(x.length), at: residuals };
    },
  };
  let descent = { ...startDescent(x), damping: 1 };
  do descent = descend(objective, descent, TOLERANCE);
  while (
    descent.status === 'running' &&
    descent.iterations < MOST_ITERATIONS &&
    (descent.gains.at(-1) ?? 0) > TOLERANCE
  );
  return descent.x;
}

export function advanceScan(task: ScanTask, slice: Slice): Partial<ScanTask> {
  const [{ k, floor }, { moving }] = [task, slice];
  const { squares } = moving;
  let { x, step, best } = task;
  while (squares && slice.open()) {
    const next = stepped(squares, { x, k, step });
    const logDensity = moving.value(next);
    if (logDensity > (best?.logDensity ?? floor)) best = { x: next, logDensity };
    const stuck = (next[k] - x[k]) / step < 0.5;
    if (!(logDensity > floor) || stuck || Math.sign(step) * next[k] > REACH) return { best, done: true };
    [x, step] = [next, Math.sign(step) * Math.min(STEP.growth * Math.abs(step), STEP.most)];
  }
  return { x, step, best, done: !squares };
}

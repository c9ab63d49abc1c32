import { zeros } from '../../numerics/lists.js';
import { draftHolds, draftOf } from '../draft.js';
import { invert, normalMatrix } from '../matrices.js';
import type { Evaluations } from '../results.js';
import { noEvaluations } from '../surface.js';
import type { Posterior } from '../target.js';
import { type Descent, descend, type Station, startDescent } from './levenberg-marquardt.js';
import { Misfit } from './misfit.js';
import { costAt, guideAt, objectiveOf, type Shaping, steadied } from './objective.js';
import { coefficientsOf, occamFactor } from './occam.js';
import { type Choice, chooseStart, SOFTENING } from './starts.js';

/** Where one or more descents ended. */
export interface Basin {
  x: number[];
  cost: number;
  /** Standard deviations of the coordinates there, prior included. */
  widths: number[];
  starts: number;
  status: Descent['status'];
  /** What the descent had learnt of the integral over a random history's coefficients. */
  station?: Station;
}

type Stages = Record<'search' | 'polish', (Shaping & { tolerance: number; iterations: number })[]>;

/**
 * A search goes from a start to a mode of the posterior density; a polish from there to the least χ². Either may begin
 * on the draft, and its last stage then goes on at the project's own accuracy.
 */
const STAGES: Stages = {
  search: [
    { pull: 1, soften: SOFTENING, tolerance: 3, iterations: 25 },
    { pull: 1, tolerance: 0.03, iterations: 60 },
    { pull: 1, tolerance: 0.03, iterations: 60 },
  ],
  polish: [
    { pull: 0.2, tolerance: 3e-3, iterations: 100 },
    { pull: 0.003, tolerance: 1e-3, iterations: 600 },
    { pull: 0.003, tolerance: 1e-3, iterations: 600 },
  ],
};
/**
 * With a random history the blob is first matched to the data's mean, and an iteration is worth many steps. Only that
 * first stage is on the draft: a history has the freedom to fit the draft's errors.
 */
const WANDERING: Stages = {
  search: [
    { pull: 1, soften: SOFTENING, held: true, annealed: true, tolerance: 30, iterations: 20 },
    { pull: 1, annealed: true, probes: 8, tolerance: 8, iterations: 15 },
    { pull: 1, probes: 24, tolerance: 1.5, iterations: 20 },
  ],
  polish: [{ pull: 0.03, probes: 32, tolerance: 0.1, iterations: 30 }],
};
/** Modes further than this above the best, in χ², carry no weight and will not overtake it. */
export const CONTENDING = 25;
/** A minimum of the draft is not worth finding exactly if it costs this many times the best, and this much more. */
const HOPELESS = { times: 1.05, more: 60 };
/** A polish asks again whether the draft holds after this many steps. */
const ITERATIONS_PER_CHECK = 30;

export interface DescentTask {
  kind: 'descent';
  done: boolean;
  evaluations: Evaluations;
  goal: keyof typeof STAGES;
  stage: number;
  /** Which start to choose, until the descent has begun. */
  progress: Descent | Choice;
  /** Where a descent with a random history began. */
  origin?: number[];
  /** Whether the steps since the last check were on the draft. */
  drafted?: boolean;
  starts: number;
  /** The least cost that earlier rounds found. */
  best?: number;
  /** Null until it is done, and if the model could not be evaluated. */
  basin: Basin | null;
}

const fresh = () => ({ kind: 'descent' as const, done: false, evaluations: noEvaluations(), stage: 0, basin: null });

export function searchTask(index: number, random: number[], best?: number): DescentTask {
  return { ...fresh(), goal: 'search', progress: { index, random }, starts: 1, best };
}

/** A search from a point that `starts` starts had reached under another model. */
export function renewedTask({ x, starts }: Pick<Basin, 'x' | 'starts'>): DescentTask {
  return { ...fresh(), goal: 'search', progress: startDescent(x), starts };
}

export function polishTask({ x, starts, station }: Basin): DescentTask {
  return { ...fresh(), goal: 'polish', progress: startDescent(x, station), starts };
}

function basinAt(
  posterior: Posterior,
  task: DescentTask,
  { x, status, station }: Descent,
  evaluations: Evaluations,
): Basin | null {
  if (status === 'failed') return null;
  const squares = costAt(objectiveOf(posterior, { pull: task.goal === 'search' ? 1 : 0 }, evaluations), x);
  const coefficients = coefficientsOf(posterior);
  const exact = new Misfit(posterior, evaluations);
  const guide = coefficients.length ? guideAt(posterior, x, exact.residuals(x), evaluations) : posterior;
  const { columns } = new Misfit(steadied(guide), evaluations).linearise(x);
  const covariance = invert(normalMatrix(columns, zeros(x.length).fill(1)));
  const cost = squares + (coefficients.length ? occamFactor(coefficients.map((k) => columns[k])).cost : 0);
  if (!covariance || cost === Infinity) return null;
  return {
    x,
    cost,
    widths: covariance.map((row, k) => Math.sqrt(row[k])),
    starts: task.starts,
    status,
    ...(station && { station }),
  };
}

/**
 * Works for about `seconds`, and takes at least one step. A step can cost a millisecond or a minute, so the clock
 * decides where a slice ends. The steps are the same wherever that is.
 */
export function advanceDescent(posterior: Posterior, task: DescentTask, seconds = 1): DescentTask {
  const deadline = performance.now() + 1000 * seconds;
  const evaluations = { ...task.evaluations };
  const { stage, goal } = task;
  const draft = draftOf(posterior);
  let { progress } = task;
  while (!('x' in progress)) {
    const chosen = chooseStart(draft, progress, evaluations);
    progress = Array.isArray(chosen) ? startDescent(chosen) : chosen;
    if (performance.now() >= deadline) return { ...task, evaluations, progress };
  }

  let descent = progress;
  const holds = () => {
    evaluations.values += 2;
    return draftHolds(posterior, descent.x);
  };
  const checkDue = () => descent.iterations % ITERATIONS_PER_CHECK === 0;
  const wanders = coefficientsOf(posterior).length > 0;
  const stages = (wanders ? WANDERING : STAGES)[goal];
  const [settings, last] = [stages[stage], stages.length - 1];
  const mayDraft = () => (wanders ? settings.held === true : stage < last && (goal === 'search' || holds()));
  const drafted = checkDue() ? mayDraft() : task.drafted;
  const next = settings.held ? { ...task, origin: task.origin ?? descent.x } : task;
  const objective = objectiveOf(drafted ? draft : posterior, { ...settings, origin: next.origin }, evaluations);
  const going = () => descent.status === 'running' && descent.iterations < settings.iterations;
  const hope = settings.soften ? Infinity : (task.best ?? Infinity) + CONTENDING;
  do descent = descend(objective, descent, settings.tolerance, hope);
  while (going() && !checkDue() && performance.now() < deadline);

  if (going()) return { ...next, evaluations, progress: descent, drafted };
  const promising = () =>
    task.best === undefined ||
    costAt(objectiveOf(draft, settings, evaluations), descent.x) < HOPELESS.times * task.best + HOPELESS.more;
  const unfinished = () =>
    settings.annealed || (drafted && draft !== posterior && (goal === 'polish' || (promising() && !holds())));
  if (stage + 1 < last || unfinished())
    return { ...task, evaluations, drafted, stage: stage + 1, progress: startDescent(descent.x, descent.station) };
  return {
    ...task,
    evaluations,
    drafted,
    progress: descent,
    done: true,
    basin: basinAt(posterior, task, descent, evaluations),
  };
}

/** Best first, with descents that ended within a standard deviation of a better one counted as that one. */
export function mergeBasins(basins: readonly Basin[]): Basin[] {
  const distinct: Basin[] = [];
  for (const basin of basins.toSorted((a, b) => a.cost - b.cost)) {
    const same = distinct.find(({ x, widths }) => x.every((value, k) => Math.abs(value - basin.x[k]) < widths[k]));
    if (same) same.starts += basin.starts;
    else distinct.push({ ...basin });
  }
  return distinct;
}

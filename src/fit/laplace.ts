// Laplace's approximation to the evidence. In the coordinates x where every prior is the standard normal, a mode holds
//
//   ln Z = ln L(x) − |x|²/2 − ln det(1 + JᵀJ) / 2,    J = ∂residuals / ∂x
//
// With a random history, x is the mode of the other parameters once the coefficients are integrated out.
import { clamp, dot, range, total, zeros } from '../numerics/lists.js';
import { logSumExp } from '../numerics/special.js';
import { renormalised } from './derived/normalisation.js';
import { requireSameParameters } from './draws.js';
import { cholesky, invert, normalMatrix, solveLower } from './matrices.js';
import type { Basin } from './minimizer/descent-task.js';
import { descend, startDescent } from './minimizer/levenberg-marquardt.js';
import { objectiveOf, steadied } from './minimizer/objective.js';
import { coefficientsOf, occamFactor } from './minimizer/occam.js';
import { isPortable } from './posterior.js';
import { allowedShare } from './refusals.js';
import type { FitResult } from './results.js';
import { bestOf } from './standing.js';
import { linearise, noEvaluations } from './surface.js';
import { coordinatesOf, type Posterior, thetaAt } from './target.js';

/** What `laplaceEvidence` gives. */
export interface LaplaceEvidence {
  logZ: number;
  /** The approximation's usual error, with that of the prior's normalisation. */
  error: number;
  /** ln Z if each normal and log-normal prior were three times as wide. A history's coefficients keep theirs. */
  logZWider: number;
  /** How many distinct modes were added up. */
  modes: number;
}

/** Above the errors that docs/causes.md lists, since a posterior can be further from a Gaussian than those are. */
const USUAL_ERROR = 2;
export const WIDER = 3;
/** Minima further than this above the best, in χ², hold under 1% of the evidence unless they are far wider. */
const CONTENDING = 10;
const MOST_MODES = 4;
/** A least χ² may lie on a bound, where x is infinite. The way back to the mode begins no further out than this. */
const REACH = 4;
/** With a random history a step costs a hundred times more, and the cost is known less well. */
const CLIMB = { plain: { steps: 40, tolerance: 0.03 }, wandering: { steps: 4, tolerance: 0.5 } };

interface Mode {
  /** The coordinates but for the coefficients, and their standard deviations. */
  centre: number[];
  widths: number[];
  logZ: number;
  logZWider: number;
}

/** To the posterior's mode beside a least χ², or the rest of the way to one that a search has nearly reached. */
function climb(posterior: Posterior, { x: from, station }: Ending): number[] {
  const coefficients = coefficientsOf(posterior);
  const { steps, tolerance } = coefficients.length ? CLIMB.wandering : CLIMB.plain;
  const objective = objectiveOf(posterior, { pull: 1, probes: 24 }, noEvaluations());
  const scale = coordinatesOf(posterior).map((one) => one.scale);
  const bounded = (k: number) => Number.isFinite(from[k] > 0 ? scale[k].high : scale[k].low);
  let descent = startDescent(
    from.map((x, k) => (bounded(k) ? clamp(x, -REACH, REACH) : x)),
    station,
  );
  while (descent.status === 'running' && descent.iterations < steps) descent = descend(objective, descent, tolerance);
  return descent.status === 'failed' ? from : descent.x;
}

/**
 * ln of the mean of N(x; 0, s²) / N(x; 0, 1) over a Gaussian posterior with mean m and covariance C. With a = 1 − 1/s²,
 * that is a mᵀ(1 − aC)⁻¹m / 2 − ln det(1 − aC) / 2 − ln s for each coordinate. The data only narrow a prior, so C ≤ 1.
 */
function widening(mean: number[], covariance: number[][]): number {
  const a = 1 - 1 / WIDER ** 2;
  const lower = mean.length ? cholesky(covariance.map((row, i) => row.map((c, j) => Number(i === j) - a * c))) : null;
  if (!lower) return 0;
  const whitened = solveLower(lower, mean);
  return (a * dot(whitened, whitened)) / 2 - total(lower.map((row, k) => Math.log(WIDER * row[k])));
}

function modeAt(posterior: Posterior, x: number[]): Mode[] {
  const { columns } = linearise(steadied(posterior), x);
  const covariance = invert(normalMatrix(columns, zeros(x.length).fill(1)));
  const logZ = posterior.likelihood.value(thetaAt(posterior, x)) - (dot(x, x) + occamFactor(columns).cost) / 2;
  if (!covariance || !Number.isFinite(logZ)) return [];
  const coefficients = coefficientsOf(posterior);
  const others = range(x.length).filter((k) => !coefficients.includes(k));
  const normal = others.filter((k) => !coordinatesOf(posterior)[k].scale.flat);
  const gain = widening(
    normal.map((k) => x[k]),
    normal.map((i) => normal.map((j) => covariance[i][j])),
  );
  const widths = others.map((k) => Math.sqrt(covariance[k][k]));
  return [{ centre: others.map((k) => x[k]), widths, logZ, logZWider: logZ + gain }];
}

/** Two descents seldom stop at one point of a curved valley, and it must not count twice. */
const overlap = (a: Pick<Mode, 'centre' | 'widths'>, centre: number[]) =>
  a.centre.every((value, k) => Math.abs(value - centre[k]) < 3 * a.widths[k]);

/** Where a descent ended, in the unbounded coordinates. */
export type Ending = Pick<Basin, 'x' | 'cost' | 'station'>;

/** Summed over the modes that are distinct, under the same normalised prior as `sample` uses. */
function summed(posterior: Posterior, found: Mode[], seed: number): LaplaceEvidence | null {
  const modes: Mode[] = [];
  for (const mode of found.toSorted((a, b) => b.logZ - a.logZ))
    if (!modes.some((better) => overlap(better, mode.centre))) modes.push(mode);
  if (modes.length === 0) return null;
  const sum = (key: 'logZ' | 'logZWider') => logSumExp(modes.map((mode) => mode[key]));
  const allowed = isPortable(posterior) ? allowedShare(posterior) : { share: 1, error: 0 };
  const integral = { logZ: sum('logZ') - Math.log(allowed.share), error: Math.hypot(USUAL_ERROR, allowed.error) };
  const evidence = renormalised(posterior, integral, seed);
  return evidence && { ...evidence, logZWider: evidence.logZ + sum('logZWider') - sum('logZ'), modes: modes.length };
}

/** ln Z from the modes beside the best of these points. */
export function evidenceNear(posterior: Posterior, endings: Ending[], seed: number): LaplaceEvidence | null {
  const coefficients = coefficientsOf(posterior);
  const order = endings.toSorted((a, b) => a.cost - b.cost).slice(0, MOST_MODES);
  const found: Mode[] = [];
  for (const ending of order.filter(({ cost }) => cost < order[0].cost + CONTENDING)) {
    const centre = ending.x.filter((_, k) => !coefficients.includes(k));
    if (!found.some((mode) => overlap(mode, centre))) found.push(...modeAt(posterior, climb(posterior, ending)));
  }
  return summed(posterior, found, seed);
}

/**
 * ln Z from a fit, by Laplace's approximation at each of its distinct modes. A fit that was stopped gives the value at its
 * best point so far, which is usually too low. Null where the model cannot be evaluated.
 */
export function laplaceEvidence(posterior: Posterior, fit: FitResult): LaplaceEvidence | null {
  requireSameParameters(posterior.problem, fit);
  const pointOf = (parameters = {}) => Array.from(posterior.fromParameters(parameters));
  if (!fit.finished) return summed(posterior, modeAt(posterior, pointOf(bestOf(fit))), fit.seed);
  const endings = fit.minima.map(({ cost, parameters }) => ({ cost, x: pointOf(parameters) }));
  return evidenceNear(posterior, endings, fit.seed);
}

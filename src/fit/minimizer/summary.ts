import { createLikelihood } from '../likelihood.js';
import { dot, invert, normalMatrix, total } from '../linear.js';
import { isPortable } from '../posterior.js';
import type { Evaluations, FitResult, FittedParameter } from '../results.js';
import { coordinatesOf, locate, type Posterior, thetaAt } from '../target.js';
import type { Basin } from './descent-task.js';
import { confirmations, type Search } from './search.js';

/** χ², by dataset too, and ln L at a point. */
export function goodnessAt(posterior: Posterior, x: readonly number[]) {
  const { likelihood } = posterior;
  const theta = thetaAt(posterior, x);
  const datasets = likelihood.datasets(theta).map(({ name, chi2, model }) => ({ name, chi2, points: model.length }));
  const logLikelihood = Math.max(likelihood.value(theta), -Number.MAX_VALUE);
  const chi2 = Math.min(total(datasets.map((dataset) => dataset.chi2)), Number.MAX_VALUE);
  return { datasets, chi2, logLikelihood, points: likelihood.points };
}

/**
 * Errors from the curvature on each prior's natural scale, where a bound does not flatten it. A flat prior adds the
 * precision of its own width, which keeps the errors finite along a direction that the data leave free.
 */
function estimateErrors(posterior: Posterior, x: readonly number[]) {
  const coordinates = coordinatesOf(posterior);
  const point = locate(posterior, x);
  const jacobian = posterior.likelihood.jacobian(thetaAt(posterior, x));
  const columns = jacobian.columns.map((slopes, k) => slopes.map((slope) => slope * point[k].dValue));
  const priorPrecision = coordinates.map(({ scale }) => (scale.flat ? 12 : 1));
  const covariance =
    invert(normalMatrix(columns, priorPrecision)) ??
    point.map((_, i) => point.map((_, j) => (i === j ? 1 / priorPrecision[i] : 0)));
  const widths = covariance.map((row, k) => Math.sqrt(row[k]));

  const parameters = point.map(({ value, dValue }, k): FittedParameter => {
    const { min, max } = coordinates[k];
    const error = widths[k] * dValue;
    // On a bound means far nearer to it than the parameter could move with the others held still.
    const near = (0.02 * dValue) / Math.sqrt(dot(columns[k], columns[k]) + priorPrecision[k]);
    const bounded = (bound: number, given?: number) => given !== undefined && Math.abs(value - bound) < near;
    const prior = posterior.problem.free[k];
    const atBound = bounded(min, prior.min) ? 'min' : bounded(max, prior.max) ? 'max' : null;
    return { value, error, unit: prior.unit, atBound, unconstrained: covariance[k][k] * priorPrecision[k] > 0.3 };
  });
  return {
    parameters,
    correlation: covariance.map((row, i) => row.map((value, j) => (i === j ? 1 : value / (widths[i] * widths[j])))),
  };
}

/** How many standard deviations χ² lies above its expectation (Wilson & Hilferty 1931). */
function excess(chi2: number, freedom: number): number {
  const variance = 2 / (9 * freedom);
  return (Math.cbrt(chi2 / freedom) - 1 + variance) / Math.sqrt(variance);
}

export function misfitWarnings(chi2: number, points: number, free: number): string[] {
  const freedom = points - free;
  if (freedom <= 0) return [`There are ${points} points for ${free} free parameters: fix some, or add data.`];
  if (excess(chi2, freedom) < 3.1) return [];
  return [
    `χ² = ${chi2.toFixed(1)} is too high for ${freedom} degrees of freedom, so the errors are too small. ` +
      'Look at the residuals; free more of the model, or give the datasets a systematic or a fitted scatter.',
  ];
}

/** The most that the solver's error could move the fit, in standard deviations, at which to warn and to refuse. */
const SOLVER_SHIFT = { warn: 1, refuse: 3 };

/**
 * The minima, each with the distance between its residuals and those at `high`. A descent can find a far tail where
 * the flux is mostly solver error, so a minimum that moves is ranked by its cost at `high`.
 */
function audited(posterior: Posterior, minima: readonly Basin[]): (Basin & { shift?: number })[] {
  if (!isPortable(posterior) || posterior.problem.accuracy === 'high') return [...minima];
  const high = createLikelihood(posterior.problem, { accuracy: 'high' });
  const checked = minima.map((basin) => {
    const theta = thetaAt(posterior, basin.x);
    const [found, exact] = [posterior.likelihood.residuals(theta), high.residuals(theta)];
    const errors = found.map((residual, i) => residual - exact[i]);
    const shift = Math.sqrt(dot(errors, errors));
    const correction = shift > SOLVER_SHIFT.warn ? dot(exact, exact) - dot(found, found) : 0;
    return { ...basin, shift, cost: Math.min(basin.cost + correction, Number.MAX_VALUE) };
  });
  return checked.sort((a, b) => a.cost - b.cost);
}

const solverAdvice = (shift: number) =>
  `the solver's error here amounts to ${shift.toPrecision(2)} standard deviations. Fit again with accuracy: high.`;

function verdictOf(search: Search, basins: readonly Basin[], shift: number): { converged: boolean; verdict: string } {
  const failure = (verdict: string) => ({ converged: false, verdict: `Not converged: ${verdict}` });
  if (!search.minima) return failure('the fit was stopped before it ended. This is the best point so far.');
  if (basins[0].status === 'running') {
    return failure(
      'χ² was still falling at the last step. Start again from these values, or fix a parameter that the data leave free.',
    );
  }
  if (basins[0].status !== 'converged') {
    return failure(
      'the descent stalled where χ² still has a slope. Try accuracy: high, or start again from these values.',
    );
  }
  if (shift > SOLVER_SHIFT.refuse) return failure(solverAdvice(shift));
  return {
    converged: true,
    verdict: `Converged: ${confirmations(basins)} of ${search.started} starts reached this minimum.`,
  };
}

export function summariseFit(posterior: Posterior, search: Search, evaluations: Evaluations): FitResult {
  const basins: ReturnType<typeof audited> = search.minima ? audited(posterior, search.minima) : search.modes;
  const x = basins[0]?.x ?? Array.from(posterior.start);
  const names = [...posterior.names];
  const goodness = goodnessAt(posterior, x);
  const { parameters, correlation } = estimateErrors(posterior, x);

  const warnings = misfitWarnings(goodness.chi2, goodness.points, names.length);
  parameters.forEach(({ atBound }, k) => {
    if (atBound)
      warnings.push(`${names[k]} is at its ${atBound}, so its error is only a guide. Widen its prior, or fix it.`);
  });
  const shift = basins[0]?.shift ?? 0;
  if (shift > SOLVER_SHIFT.warn && shift <= SOLVER_SHIFT.refuse) warnings.push(`Take care: ${solverAdvice(shift)}`);
  const loose = names.filter((_, k) => parameters[k].unconstrained);
  if (loose.length)
    warnings.push(`The data hardly constrain ${loose.join(', ')}. Sample the posterior for honest intervals.`);
  if (search.minima && confirmations(basins) < 2) {
    warnings.push('Only one start reached this minimum, so a better one may exist. Try more starts, or another seed.');
  }
  const rivals = basins.filter(({ cost }) => cost < basins[0].cost + 4).length - 1;
  if (rivals > 0) {
    warnings.push(
      `${rivals} other ${rivals > 1 ? 'minima fit' : 'minimum fits'} within Δχ² = 4, which these errors ignore. Sample the posterior.`,
    );
  }

  return {
    ...verdictOf(search, basins, shift),
    warnings,
    ...goodness,
    names,
    parameters: Object.fromEntries(names.map((name, k) => [name, parameters[k]])),
    correlation,
    minima: basins.map((basin) => ({
      chi2: goodnessAt(posterior, basin.x).chi2,
      cost: basin.cost,
      starts: basin.starts,
      parameters: posterior.toParameters(basin.x),
    })),
    starts: search.started,
    seed: search.seed,
    evaluations,
  };
}

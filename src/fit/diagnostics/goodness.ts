import { total } from '../../numerics/lists.js';
import { type Posterior, thetaAt } from '../target.js';

/** χ², by dataset too, and ln L at a point. */
export function goodnessAt(posterior: Posterior, x: readonly number[]) {
  const { likelihood } = posterior;
  const theta = thetaAt(posterior, x);
  const datasets = likelihood.datasets(theta).map(({ name, chi2, model }) => ({ name, chi2, points: model.length }));
  const logLikelihood = Math.max(likelihood.value(theta), -Number.MAX_VALUE);
  const chi2 = Math.min(total(datasets.map((dataset) => dataset.chi2)), Number.MAX_VALUE);
  return { datasets, chi2, logLikelihood, points: likelihood.points };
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
      'Look at the residuals; free more of the model, or give the datasets flicker, a systematic or a fitted scatter.',
  ];
}

import { normalCdf } from '../../numerics/special.js';
import type { Prior } from '../problem.js';
import type { SampledParameter } from '../results.js';

/** The part of the prior next to a bound that is searched for a pile. */
const RIM = 0.02;

/** Compares one parameter's draws, in the unbounded coordinate, with its prior. */
export function againstPrior(
  prior: Prior,
  draws: readonly number[],
  ess: number,
): Pick<SampledParameter, 'repeatsPrior' | 'atBound'> {
  // Under the prior these are uniform on 0..1.
  const levels = draws.map(normalCdf).toSorted((a, b) => a - b);
  const distance = levels.reduce((most, level, i) => Math.max(most, Math.abs(level - (i + 0.5) / levels.length)), 0);
  const piled = (inRim: (level: number) => boolean) =>
    levels.filter(inRim).length / levels.length > 3 * RIM + 0.3 / Math.sqrt(ess + 1);
  const low = prior.min !== undefined && piled((level) => level < RIM);
  const high = prior.max !== undefined && piled((level) => level > 1 - RIM);
  // The Kolmogorov-Smirnov distance of 400 independent draws of the prior itself exceeds 0.1 once in 1,500.
  return { repeatsPrior: distance < 0.1, atBound: low ? 'min' : high ? 'max' : null };
}

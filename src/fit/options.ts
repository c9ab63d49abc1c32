import { InputError } from '../numerics/input-error.js';
import { SAMPLERS, type SamplerName } from './results.js';
import { type SamplingSettings, walkersOf } from './sampler/state.js';
import type { Target } from './target.js';

/** What decides the result of `minimize`. */
export interface FitOptions {
  /** Default 1. */
  seed?: number;
  /** Starts of the minimizer. Default: 16, and up to 64 until three of them agree on the best minimum. */
  starts?: number;
}

/** What decides the draws of `sample`. */
export interface SampleOptions extends FitOptions {
  /** Default `auto`. */
  sampler?: SamplerName;
  /** Groups of walkers, which R-hat compares. Default 4. */
  chains?: number;
  /** The effective sample size to reach, in the bulk and the tails of every parameter. Default 400; at least 5 a walker. */
  ess?: number;
  /** Give up after about this many evaluations of the model, a gradient counting 3 and a Jacobian 7. Default 5 million. */
  maxEvaluations?: number;
}

export function checkCount(name: string, value: number, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const span = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  throw new InputError(`${name} is ${String(value)}.`, `Give a whole number ${span}.`);
}

export function fitSettings({ seed = 1, starts }: FitOptions): { seed: number; starts?: number } {
  return {
    seed: checkCount('seed', seed, 0),
    starts: starts === undefined ? undefined : checkCount('starts', starts, 1, 1e5),
  };
}

export function samplingSettings(target: Target, options: SampleOptions): SamplingSettings {
  if (
    typeof target?.logDensity !== 'function' ||
    !target.start?.length ||
    !Array.from(target.start).every(Number.isFinite)
  ) {
    throw new InputError(
      'This cannot be sampled.',
      'Pass createPosterior(project), or an object with a finite start and a logDensity.',
    );
  }
  const { sampler = 'auto', chains = 4, ess = 400, maxEvaluations = 5e6 } = options;
  if (!SAMPLERS.includes(sampler))
    throw new InputError(`There is no sampler called ${sampler}.`, `Choose from ${SAMPLERS.join(', ')}.`);
  if (sampler === 'nuts-only' && !target.gradient)
    throw new InputError('NUTS needs a gradient.', 'Give the target one, or use the default sampler.');
  const walkers = walkersOf(target, sampler) * checkCount('chains', chains, 2, 1000);
  return {
    ...fitSettings(options),
    sampler,
    chains,
    // Walkers that never move seem to be worth a draw or two each, and their chains agree because they began alike.
    ess: Math.max(checkCount('ess', ess, 1, 1e6), 5 * walkers),
    maxEvaluations: checkCount('maxEvaluations', maxEvaluations, 1),
  };
}

const FIT_OPTIONS = ['seed', 'starts', 'workers', 'seconds', 'signal', 'onProgress'];
const KNOWN = { minimize: FIT_OPTIONS, sample: [...FIT_OPTIONS, 'sampler', 'chains', 'ess', 'maxEvaluations'] };

/** A warning for each key that the function does not know: a misspelt option would otherwise do nothing in silence. */
export function unknownOptions(name: keyof typeof KNOWN, options: object): string[] {
  return Object.keys(options)
    .filter((key) => !KNOWN[name].includes(key))
    .map((key) => `${name} has no option "${key}", and ignored it. Its options are ${KNOWN[name].join(', ')}.`);
}

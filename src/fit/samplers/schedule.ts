import { clamp, total } from '../../numerics/lists.js';
import type { Sampling, SamplingSettings } from './sampling.js';
import { ratesOf } from './tuning.js';

/** A chart has about d² coefficients, and each wants some independent points. */
export function firstRoundWork({ maxEvaluations }: SamplingSettings, dimensions: number): number {
  return Math.min(1500 + 15 * dimensions ** 2, 0.05 * maxEvaluations);
}

/** The work of one move of every walker. */
export function sweepWork({ settings, tuning, walkers }: Sampling): number {
  return walkers.flat().length / (settings.sampler === 'ensemble' ? 1 : total(ratesOf(tuning)));
}

/** Sets the next round to cost about `work`, and to store a draw for about every `spacing` of it. */
export function sized(sampling: Sampling, work: number, spacing: number): Sampling {
  const walkers = sampling.walkers.flat().length;
  const sweeps = work / sweepWork(sampling);
  const wanted =
    clamp(work / Math.max(spacing, 1), Math.max(400, 12 * walkers), Math.max(3000, 40 * walkers)) / walkers;
  const thin = Math.max(1, Math.round(sweeps / wanted));
  return { ...sampling, thin, steps: Math.max(4, Math.round(sweeps / thin)) };
}

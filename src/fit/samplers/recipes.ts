// What each sampler is made of.

import type { SamplerName } from '../results.js';
import { isPosterior, type Target } from '../target.js';
import { localMoves, type Shares } from './moves/table.js';

/**
 * The share of the default's work that goes to moves which use nothing learnt, however slow they look in the bulk.
 * With a quarter, the winding horn of bench/verdicts.mjs had too few Laplace jumps, and one run in four was wrong.
 */
const UNLEARNT = { posterior: 0.25, other: 0.5 };

/** Whether its runs are single chains that learn transport maps. The others are ensembles, which learn nothing. */
export const learns = (sampler: SamplerName): boolean => sampler !== 'ensemble' && sampler !== 'smc';

export const walkersOf = (sampler: SamplerName, dimensions: number): number =>
  learns(sampler) ? 1 : Math.max(16, 2 * dimensions + 4);

/** The moves that a run starts with. `conditional` is whether some coordinates are stiff. */
export function movesOf(sampler: SamplerName, target: Target, conditional = false): Shares {
  if (sampler === 'ensemble') return { stretch: 0.25, 'differential evolution': 0.75 };
  if (sampler === 'smc') return { 'differential evolution': 0.5, ...localMoves(target, 0.5) };
  if (sampler === 'nuts-only') return { 'NUTS in a map': 1 };
  const learnt: Shares = {
    independence: 1,
    'Crank-Nicolson': 1,
    ...(conditional && { 'conditional independence': 2, 'conditional Crank-Nicolson': 2 }),
  };
  const sum = Object.values(learnt).reduce((a, b) => a + b);
  const share = UNLEARNT[isPosterior(target) ? 'posterior' : 'other'];
  return { ...learnt, ...localMoves(target, (sum * share) / (1 - share)) };
}

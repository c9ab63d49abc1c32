import { isPosterior, type Target } from '../../target.js';
import { differentialEvolution, stretch } from './ensemble.js';
import { delayedAcceptance, hamiltonianStep } from './hamiltonian.js';
import { laplaceJump } from './laplace-jump.js';
import { manifoldTrajectory } from './manifold.js';
import { mappedNuts, mappedStep, plainNuts } from './mapped.js';
import type { Outcome, Setting, Walker } from './move.js';
import { sliceStep } from './slice.js';

export interface Move {
  apply(setting: Setting, walker: Walker, scale: number): Outcome;
  /** A first guess at the work of one call. */
  work: number;
  /** For a move with a step size: its first value, its limits, and the acceptance that warm-up steers it toward. */
  scale?: { start: number; min: number; max: number; goal: number };
  /** Whether it uses what the run has learnt. Such moves compete for work, and the others keep a fixed share. */
  learnt?: true;
}

/** No one stride suits every part of a posterior, so each call draws its own from a range. */
const varied = ({ random }: Setting, stride: number) => Math.min(0.95, stride * 2 ** (2 * random.uniform() - 1));

const table = {
  independence: { apply: (setting, walker) => mappedStep(setting, walker, 1), work: 1, learnt: true },
  'Crank-Nicolson': {
    apply: (setting, walker, scale) => mappedStep(setting, walker, varied(setting, scale)),
    work: 1,
    scale: { start: 0.3, min: 1e-9, max: 0.7, goal: 0.25 },
    learnt: true,
  },
  'NUTS in a map': { apply: mappedNuts, work: 80, learnt: true },
  HMC: { apply: hamiltonianStep, work: 40, scale: { start: 0.1, min: 1e-3, max: 1, goal: 0.7 }, learnt: true },
  'delayed acceptance': { apply: delayedAcceptance, work: 2, learnt: true },
  'manifold HMC': { apply: manifoldTrajectory, work: 80, scale: { start: 0.25, min: 0.003, max: 1, goal: 0.75 } },
  'plain NUTS': { apply: plainNuts, work: 80 },
  'Laplace jump': { apply: (setting, walker) => laplaceJump(setting, walker), work: 40 },
  slice: { apply: (setting, walker) => sliceStep(setting, walker), work: 5 },
  stretch: { apply: stretch, work: 1 },
  'differential evolution': { apply: differentialEvolution, work: 1 },
} satisfies Record<string, Move>;

export type MoveName = keyof typeof table;
export const MOVES: Record<MoveName, Move> = table;

/** Shares of the work, in any unit. */
export type Shares = Partial<Record<MoveName, number>>;

/** The moves that need nothing learnt and no other walker, with shares that add up to `share`. */
export function localMoves(target: Target, share: number): Shares {
  if (isPosterior(target)) return { 'manifold HMC': share };
  if (!target.gradient || target.start.length === 1) return { slice: share };
  return { 'Laplace jump': 0.7 * share, 'plain NUTS': 0.15 * share, slice: 0.15 * share };
}

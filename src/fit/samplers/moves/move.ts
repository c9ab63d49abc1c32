import type { Examples } from '../../emulator/examples.js';
import type { Random } from '../../random.js';
import type { Surface } from '../../surface.js';
import type { Frame } from '../../transport/frames.js';
import type { Defended } from '../proposals.js';
import type { Space } from './hamiltonian.js';

export interface Walker {
  x: number[];
  logDensity: number;
  /** The log density of any stiff coordinates under their conditional Laplace approximation, which is dear to find. */
  logConditional?: number;
}

/** What moves work with. Each keeps the target exactly, whatever it is given: a poor proposal only costs time. */
export interface Setting {
  surface: Surface;
  random: Random;
  /** For the moves that use what a run has learnt. */
  proposals?: Defended;
  /** For a posterior's learnt moves and HMC. */
  space?: Space;
  /** In warm-up, where the learnt moves leave what they find, for an emulator to learn from. */
  examples?: Examples;
  /** For the ensemble's moves: the points to take directions from, the walker's own left out. */
  ensemble?: { others: readonly number[][]; frames: Frame[] };
  /** For the moves that use nothing learnt: they then keep the target cut down to this region. */
  inside?: (walker: Walker) => boolean;
}

export interface Outcome {
  walker: Walker;
  /** The probability with which it was accepted. */
  acceptance: number;
  divergent?: boolean;
}

/** The Metropolis-Hastings rule: the proposal is accepted with the probability min(1, exp(logRatio)). */
export function metropolis(random: Random, walker: Walker, proposal: Walker, logRatio: number): Outcome {
  const acceptance = Math.min(1, Math.exp(logRatio)) || 0;
  return { walker: random.uniform() < acceptance ? proposal : walker, acceptance };
}

export function provided<T>(part: T | undefined): T {
  if (part === undefined) throw new Error('A move was planned without what it needs.');
  return part;
}

import type { Evaluations } from '../results.js';

/** What every task of a sampler has. */
export interface BaseTask {
  done: boolean;
  evaluations: Evaluations;
  random: number[];
}

/** A slice of a task ends at the first step after this much work: up to about a second of the flare model. */
export const SLICE = 500;

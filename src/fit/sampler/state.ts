// What a posterior in the making consists of. All of it is plain JSON.
import type { Accuracy } from '../../model/source.js';
import { coefficientsOf } from '../minimizer/occam.js';
import type { Discard, Evaluations, SamplerName, TailTest } from '../results.js';
import type { Target } from '../target.js';
import type { Guide } from './histories/guide.js';
import type { Chart } from './kernel/chart.js';
import type { Emulator } from './kernel/emulator.js';
import type { Basis, Example } from './kernel/examples.js';
import type { Component } from './kernel/mixture.js';
import type { Tuned } from './kernel/tuning.js';
import type { Evidence } from './tasks/evidence.js';
import type { Reading } from './tasks/probe.js';
import type { Trace, Walker } from './trace.js';

export interface SamplingSettings {
  seed: number;
  sampler: SamplerName;
  chains: number;
  ess: number;
  maxEvaluations: number;
  /** Of the search for modes, if the user gave a number. */
  starts?: number;
}

/** All that the moves know. It does not change in a round, so every walker is a Markov chain of its own. */
export interface Kernel {
  chart: Chart;
  guide: Guide | null;
  basis: Basis | null;
  emulator: Emulator | null;
  /** These two are in the chart. */
  mixture: Component[];
  partners: number[][];
  tuning: Tuned[];
}

/** A chain is a group of walkers. Chains take the two learners in turn, so that R-hat compares two kernels. */
export const LEARNERS = 2;
/** Each walker must forget its start, which with a random history takes long. */
export const walkersOf = (target: Target, sampler: SamplerName): number =>
  sampler === 'smc' ? 16 : sampler === 'auto' && coefficientsOf(target).length ? 4 : 8;

export interface Learner {
  /** Null until it has learnt from its `survey`. */
  kernel: Kernel | null;
  survey: Reading[];
  /** Its walkers' draws in the last few rounds, the newest first. */
  past: number[][][];
  examples: Example[];
  /** ln L at some draws of the last round. */
  heights: number[];
  /** The power of the likelihood, which is 1 but in SMC's tempering, and ln Z at that power. */
  beta: number;
  logZ: number;
}

export type Stage =
  'searching' | 'scanning' | 'surveying' | 'learning' | 'warm-up' | 'sampling' | 'checking' | 'finished';

/** Between two rounds. */
export interface Sampling {
  settings: SamplingSettings;
  stage: Stage;
  /** Rounds merged so far, which also names each round's random streams. */
  round: number;
  /** Set once the project's own accuracy has been found too low. */
  accuracy?: Accuracy;
  /** Whether the moves are made on the model's draft, which they are until it is found too coarse. */
  drafted?: boolean;
  /** Laplace approximations at the modes that the search found. */
  modes: Component[];
  learners: Learner[];
  /** By chain. */
  walkers: Walker[][];
  /** The work of the next round of moves, and that of a walker between two of its stored draws. */
  work: number;
  spacing: number;
  /** The rounds of warm-up that must still be run, at least. */
  warmUps: number;
  /** That of the next round of warm-up: see `Setting`. */
  strictness: number;
  /** The draws that count, and the work that went into them. Discarded ones stay, with no work, until there are new. */
  traces: Trace[];
  traceWork: number;
  /** How many looks in a row have found that those draws mix well enough. */
  passes: number;
  discarded: Discard[];
  /** The tests of those draws, once made, and how often tests have failed. */
  tails: TailTest[];
  missedMode: { expected: number; found: number } | null;
  failedChecks: number;
  /** The work still needed, once it can be estimated. */
  needed: number | null;
  evidence: Evidence | null;
  solverError: number | null;
}

/** What every task of a sampler has. */
export interface BaseTask {
  done: boolean;
  evaluations: Evaluations;
  random: number[];
}

/** What all the tasks of a round read. A worker is sent it once. */
export interface Shared {
  accuracy?: Accuracy;
  drafted?: boolean;
  learners: Pick<Learner, 'kernel' | 'beta'>[];
}

export function blankSampling(settings: SamplingSettings): Sampling {
  return {
    settings,
    stage: 'searching',
    round: 0,
    modes: [],
    learners: [],
    walkers: [],
    work: 0,
    spacing: 1,
    warmUps: 0,
    strictness: 1,
    traces: [],
    traceWork: 0,
    passes: 0,
    discarded: [],
    tails: [],
    missedMode: null,
    failedChecks: 0,
    needed: null,
    evidence: null,
    solverError: null,
  };
}

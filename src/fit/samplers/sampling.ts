import { range } from '../../numerics/lists.js';
import { type Mixing, mixingOf } from '../diagnostics/convergence.js';
import type { Discard, SamplerName, TailTest } from '../results.js';
import type { Mixture } from '../transport/mixture.js';
import type { AccuracyTask } from './accuracy.js';
import type { AscentTask } from './ascent.js';
import type { ChainTask, Run } from './chain.js';
import type { BridgeTask, Evidence } from './evidence.js';
import type { ModeTask } from './mode-check.js';
import type { TemperTask } from './smc.js';
import type { TailTask } from './tails.js';
import { coordinateTraces, type Trace } from './trace.js';

export type SamplingTask = AscentTask | TemperTask | ChainTask | TailTask | ModeTask | BridgeTask | AccuracyTask;

export interface SamplingSettings {
  seed: number;
  sampler: SamplerName;
  chains: number;
  ess: number;
  maxEvaluations: number;
  /** Of the search for modes, if the user gave a number. */
  starts?: number;
}

/** A sampling job between rounds. The runs share the `modes`, and the rounds' lengths. */
export interface Sampling {
  settings: SamplingSettings;
  stage: 'searching' | 'tempering' | 'warm-up' | 'sampling' | 'checking' | 'finished';
  /** Rounds merged so far, which also names each round's random streams. */
  round: number;
  /** Laplace approximations at the modes that the search found. */
  modes: Mixture;
  runs: Run[];
  /** The next round: its stored steps, the work of each walker between them, and whether the runs learn first. */
  steps: number;
  spacing: number;
  refit: boolean;
  /** The rounds of warm-up that must still be run, at least. */
  warmUps: number;
  /** The draws that count, and the work that went into them. Discarded ones stay, with no work, until there are new. */
  traces: Trace[];
  traceWork: number;
  /** The work of the rounds of warm-up that did not yet mix well. */
  warmUpWork: number;
  /** How many looks in a row have found that those draws mix well enough. */
  passes: number;
  discarded: Discard[];
  /** The tests of those draws, once made, and how often tests have failed. */
  tails: TailTest[];
  missedMode: { expected: number; found: number } | null;
  failedChecks: number;
  /** The work still needed, once it can be estimated. */
  needed: number | null;
  /** Each SMC run's own ln Z, from its weights. */
  temperedLogZ: number[];
  evidence: Evidence | null;
  solverError: number | null;
}

export const RHAT_LIMIT = 1.01;

/** The name under which the log density is watched, after the parameters. */
export const LOG_DENSITY = 'the log density';

/** Of each coordinate, and then of the log density unless that is flat. */
export function mixingByCoordinate(traces: readonly Trace[]): Mixing[] {
  const [{ draws, logDensity }] = traces;
  const flat = traces.every((trace) => trace.logDensity.every((value) => Math.abs(value - logDensity[0]) < 1e-9));
  return range(draws[0].length + (flat ? 0 : 1)).map((k) => mixingOf(coordinateTraces(traces, k)));
}

/** By what factor the draws must grow for this coordinate to converge: at most 1 if it has. R-hat − 1 falls as 1/n. */
export function shortfall({ rhat, essBulk, essTail }: Mixing, ess: number): number {
  if (rhat === null) return 1000;
  const rhatFactor = (rhat - 1) / (RHAT_LIMIT - 1);
  return Math.max(
    ess / Math.max(Math.min(essBulk, essTail), 1),
    rhat < RHAT_LIMIT ? Math.min(1, rhatFactor) : rhatFactor + 1e-9,
  );
}

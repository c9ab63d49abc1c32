import type { Chart } from '../atlas/chart.js';
import type { Geography } from '../atlas/geography.js';
import { type Mixing, mixingOf } from '../diagnostics/convergence.js';
import type { Sounding } from '../emulator/emulator.js';
import type { SamplerName } from '../results.js';
import type { ChainTask } from './chain.js';
import type { AccuracyTask, BridgeTask, Evidence } from './checks.js';
import type { EnsembleTask } from './ensemble.js';
import type { Walker } from './moves.js';
import type { TemperTask } from './smc.js';
import { coordinateTraces, type Trace } from './trace.js';
import type { Tuned } from './tuning.js';

export type SamplingTask = ChainTask | EnsembleTask | TemperTask | BridgeTask | AccuracyTask;

export interface SamplingSettings {
  seed: number;
  sampler: SamplerName;
  chains: number;
  ess: number;
  maxEvaluations: number;
}

/** A sampling job between rounds. */
export interface Sampling {
  settings: SamplingSettings;
  stage: 'tempering' | 'warm-up' | 'sampling' | 'checking' | 'finished';
  /** Rounds merged so far, which also names each round's random streams. */
  round: number;
  /** Each run's walkers. */
  walkers: Walker[][];
  anchors: Geography;
  geography: Geography;
  /** The newest first. */
  patches: Chart[];
  tuning: Tuned[];
  /** Earlier paths that no longer count as draws, to fit the next atlas to along with the new ones. */
  memory: number[][][];
  /** What the emulator learns from. Absent if there is to be none. */
  soundings?: Sounding[];
  /** Whether a round in `traces` found much of the posterior where its emulator expected none. */
  surprised?: boolean;
  /** The next round: stored steps, and moves of each walker between them. */
  steps: number;
  thin: number;
  /** The draws that count, and the work that went into them. Empty until warm-up has ended. */
  traces: Trace[];
  traceWork: number;
  /** Whether the next round's draws replace these, which then count as warm-up. */
  restart: boolean;
  /** The work still needed, once it can be estimated. */
  needed: number | null;
  /** Each SMC run's own ln Z, from its weights. */
  temperedLogZ: number[];
  evidence: Evidence | null;
  solverError: number | null;
}

/** Walkers in each run of NUTS's warm-up and of SMC: enough to hold several modes until their weights are known. */
export const EXPLORERS = 6;

export const RHAT_LIMIT = 1.01;

export function mixingByCoordinate(traces: readonly Trace[]): Mixing[] {
  return traces[0].draws[0].map((_, k) => mixingOf(coordinateTraces(traces, k)));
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

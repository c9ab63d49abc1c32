// Every result is plain data that survives JSON: where a number does not exist it is null, never NaN.
import type { Derived } from '../model/simulation-types.js';
import type { ModelChecks } from './diagnostics/model-checks.js';

/** Evaluations that gave NaN or met a limit of the solver, and so counted as impossible, with the last one's cause. */
export interface Failures {
  count: number;
  cause: string | null;
}

/** Calls to the model: values alone, values with a gradient, and Jacobians, where one of a few columns counts as a fraction. */
export interface Evaluations {
  values: number;
  gradients: number;
  jacobians: number;
  /** Gradients of an emulator, if one was used. A thousand count as a value. */
  emulated?: number;
  /** @internal Carried along by tasks. A result has them on their own. */
  failures?: Failures;
}

/** A free parameter at the best fit. */
export interface FittedParameter {
  value: number;
  /** One standard deviation, from the curvature at the minimum. Where the data say nothing it is the prior's. */
  error: number;
  unit: string;
  /** The bound that the best value lies on. */
  atBound: 'min' | 'max' | null;
  /** Whether the error is nearly as wide as the prior. */
  unconstrained: boolean;
}

export interface Minimum {
  chi2: number;
  /** What is minimised: χ², plus the terms of fitted variances, of normal and log-normal priors and of random histories. */
  cost: number;
  /** How many starts ended here. */
  starts: number;
  parameters: Record<string, number>;
}

/** What `minimize` gives. Read `converged` and `warnings` first. */
export interface FitResult {
  converged: boolean;
  /** False for a fit that was stopped. Its parameters are then the best point so far, where errors mean little. */
  finished: boolean;
  /** How the fit ended, in plain words, and what to do if it did not converge. */
  verdict: string;
  warnings: string[];
  /** Those of the `warnings` that say where the best fit uses the model outside its range. */
  rangeWarnings: string[];
  /** Of the data alone. */
  chi2: number;
  points: number;
  /** ln L at the best fit, with its normalisation. */
  logLikelihood: number;
  /**
   * Null without a random history. Its `count` coefficients are integrated out: the data fix as much as `fixed` of
   * them, and `logLikelihood` is that of the other parameters alone.
   */
  coefficients: { count: number; fixed: number; logLikelihood: number } | null;
  names: string[];
  parameters: Record<string, FittedParameter>;
  /** In the order of `names`. */
  correlation: number[][];
  datasets: { name: string; chi2: number; points: number }[];
  /** Distinct minima, best first. A fit that was stopped has those at which a start had ended. */
  minima: Minimum[];
  starts: number;
  seed: number;
  evaluations: Evaluations;
  failures: Failures;
  /** Whether the model describes the data. Null until the fit has ended. */
  checks: ModelChecks | null;
}

export const SAMPLERS = ['auto', 'smc', 'ensemble', 'nuts-only'] as const;
export type SamplerName = (typeof SAMPLERS)[number];

export interface Quantiles {
  q025: number;
  q16: number;
  median: number;
  q84: number;
  q975: number;
}

/** A free parameter's posterior, and how well its draws have mixed. */
export interface SampledParameter extends Quantiles {
  mean: number;
  sd: number;
  unit: string;
  /** Rank-normalised split R-hat across the chains. Null with too few draws, or a chain that never moved. */
  rhat: number | null;
  /** The smaller of the bulk and tail effective sample sizes. */
  ess: number;
  essBulk: number;
  essTail: number;
  /** Integrated autocorrelation time, in stored steps. Null if nothing moved. */
  autocorrelationTime: number | null;
  /** Whether the posterior only repeats the prior. */
  repeatsPrior: boolean;
  /** The bound that the posterior piles up against. */
  atBound: 'min' | 'max' | null;
}

/** One chain: a group of walkers. Every chain of a result has as many draws. */
export interface Chain {
  /** `draws[i][k]` is parameter k in its own unit. Draw i is of walker `i % walkers`. */
  draws: number[][];
  /** Up to a constant, in the sampler's unbounded coordinates. */
  logDensity: number[];
  /** 1 for a single chain. */
  walkers: number;
  /** Indices of the draws whose trajectory diverged. */
  divergent: number[];
  acceptance: number;
  /** Indices of the walkers that hardly move. */
  stuckWalkers: number[];
}

/** A separate island of the posterior. */
export interface Mode {
  /** Its share of the draws, and the standard error of that share. */
  weight: number;
  error: number;
  median: Record<string, number>;
}

/** What one kind of move did while the kept draws were made. */
export interface MoveReport {
  name: string;
  calls: number;
  acceptance: number;
  /** Its share of the work. */
  share: number;
}

/** Draws that were made and not kept, with the trajectories that diverged among them. */
export interface Discard {
  reason: 'warm-up' | 'slow mixing' | 'short tail' | 'missed mode' | 'solver error' | 'earlier version';
  draws: number;
  divergences: number;
}

/** The test of one tail of a parameter, or of the log density. */
export interface TailTest {
  name: string;
  side: 'lower' | 'upper';
  /** The share of the posterior that the draws lack in this tail. A large one is usually underestimated.
   * Null if the draws gave no cause for a direct test. */
  missing: number | null;
  /** `untested` if the test's walkers could hardly move. */
  outcome: 'passed' | 'short' | 'untested';
}

/** What `sample` gives. Read `converged` and `warnings` first. */
export interface SampleResult {
  converged: boolean;
  /** False for a run that was stopped. */
  finished: boolean;
  /** How the run ended, in plain words. If it did not converge: the slow parameter and what to do. */
  verdict: string;
  warnings: string[];
  /** Those of the `warnings` that say where the best point, or much of the posterior, is outside the model's range. */
  rangeWarnings: string[];
  sampler: SamplerName;
  seed: number;
  names: string[];
  /** Empty, like `chains`, for a run that was stopped during warm-up. */
  parameters: Record<string, SampledParameter>;
  chains: Chain[];
  /** Heaviest first. */
  modes: Mode[];
  divergences: number;
  /** ln Z and its standard error. Null unless the run has converged. */
  evidence: { logZ: number; error: number } | null;
  /** The best point seen, by the minimizer or among the draws. Null for a target that has no data. */
  best: { parameters: Record<string, number>; chi2: number; logLikelihood: number; points: number } | null;
  /** The scatter of ln L between this accuracy and `high` over some draws. Null until the run has finished. */
  solverError: number | null;
  evaluations: Evaluations;
  /** The work still needed, as a multiple of the work done: 0 once converged, null while it cannot be told. */
  remaining: number | null;
  moves: MoveReport[];
  discarded: Discard[];
  /** Empty until the draws mix well enough to be tested. */
  tails: TailTest[];
  failures: Failures;
  /** Whether the model describes the data. Null for a target that has none, and until the run has finished. */
  checks: ModelChecks | null;
}

/** Pointwise quantiles of a prediction over the draws. */
export type Band = Record<keyof Quantiles, number[]>;

/** A quantity that follows from the parameters, over the draws of a posterior or the errors of a fit. */
export interface DerivedEstimate extends Derived, Quantiles {
  /** At the best fit, or the median of a posterior. */
  value: number;
  /** Half the width of the 68% interval. */
  error: number;
}

// Every result is plain data that survives JSON: where a number does not exist it is null, never NaN.
import type { Derived } from '../model/simulation-types.js';

/** Calls to the model: values alone, values with a gradient, and Jacobians, where one of a few columns counts as a fraction. */
export interface Evaluations {
  values: number;
  gradients: number;
  jacobians: number;
}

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
  /** What is minimised: χ², plus the terms of fitted variances and of normal and log-normal priors. */
  cost: number;
  /** How many starts ended here. */
  starts: number;
  parameters: Record<string, number>;
}

export interface FitResult {
  converged: boolean;
  /** How the fit ended, in plain words, and what to do if it did not converge. */
  verdict: string;
  warnings: string[];
  /** Of the data alone. */
  chi2: number;
  points: number;
  /** ln L at the best fit, with its normalisation. */
  logLikelihood: number;
  names: string[];
  parameters: Record<string, FittedParameter>;
  /** In the order of `names`. */
  correlation: number[][];
  datasets: { name: string; chi2: number; points: number }[];
  /** Distinct minima, best first. */
  minima: Minimum[];
  starts: number;
  seed: number;
  evaluations: Evaluations;
}

export const SAMPLERS = ['nuts', 'ensemble', 'smc'] as const;
export type SamplerName = (typeof SAMPLERS)[number];

export interface Quantiles {
  q025: number;
  q16: number;
  median: number;
  q84: number;
  q975: number;
}

export interface SampledParameter extends Quantiles {
  mean: number;
  sd: number;
  unit: string;
  /** Rank-normalised split R-hat across independent runs. Null with too few draws, or a run that never moved. */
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

/** One independent run: a chain, an ensemble or an SMC population. Every run of a result has as many draws. */
export interface Chain {
  /** `draws[i][k]` is parameter k in its own unit. Draw i is of walker `i % walkers`. */
  draws: number[][];
  /** Up to a constant, in the sampler's unbounded coordinates. */
  logDensity: number[];
  /** 1 for NUTS. */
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

export interface SampleResult {
  converged: boolean;
  /** How the run ended, in plain words. If it did not converge: the slow parameter and what to do. */
  verdict: string;
  warnings: string[];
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

// Leave-one-out cross-validation by Pareto-smoothed importance sampling, as R's loo package does it.

import { mean, sampleVariance } from 'simple-statistics';
import { dot, range, total } from '../../numerics/lists.js';
import { logSumExp } from '../../numerics/special.js';

/** Above this shape of the weights' tail, a point's estimate is not to be trusted. */
export const PARETO_K_LIMIT = 0.7;

/**
 * The generalised Pareto distribution, with the quantiles σ ((1 − p)^−k − 1) / k, of some ascending excesses.
 * θ = −k/σ is averaged over a grid by its profile likelihood, and k is then drawn toward 0.5 as if by ten more points.
 */
function fitPareto(excesses: readonly number[]): { k: number; sigma: number } {
  const n = excesses.length;
  const size = 30 + Math.floor(Math.sqrt(n));
  const quartile = excesses[Math.floor(n / 4 + 0.5) - 1];
  const grid = range(size).map((j) => 1 / excesses[n - 1] + (1 - Math.sqrt(size / (j + 0.5))) / (3 * quartile));
  const shapeAt = (theta: number) => mean(excesses.map((excess) => Math.log1p(-theta * excess)));
  const profile = grid.map((theta) => n * (Math.log(-theta / shapeAt(theta)) - shapeAt(theta) - 1));
  const logSum = logSumExp(profile);
  const theta = dot(
    grid,
    profile.map((value) => Math.exp(value - logSum)),
  );
  return { k: (n * shapeAt(theta) + 5) / (n + 10), sigma: -shapeAt(theta) / theta };
}

/**
 * ln p(point | the other points), from the point's log likelihood under each draw, and the shape k of the weights'
 * tail. The weights are 1/likelihood, the largest replaced by quantiles of a Pareto fit. k is Infinity if there is none.
 */
export function leaveOut(logLikelihoods: readonly number[]): { elpd: number; k: number } {
  const sorted = logLikelihoods.toSorted((a, b) => b - a);
  const draws = sorted.length;
  const logWeights = sorted.map((value) => sorted[draws - 1] - value);
  const length = Math.ceil(Math.min(0.2 * draws, 3 * Math.sqrt(draws)));
  const first = draws - length;
  const cutoff = Math.exp(logWeights[first - 1]);
  const { k, sigma } =
    length < 5
      ? { k: Number.NaN, sigma: 0 }
      : fitPareto(logWeights.slice(first).map((value) => Math.exp(value) - cutoff));
  for (let i = 0; i < length && Number.isFinite(k); i++) {
    const quantile = (sigma * Math.expm1(-k * Math.log1p(-(i + 0.5) / length))) / k;
    logWeights[first + i] = Math.min(0, Math.log(cutoff + quantile));
  }
  const elpd = logSumExp(logWeights.map((value, i) => value + sorted[i])) - logSumExp(logWeights);
  // A point that no parameter touches has equal weights, and needs no smoothing.
  return { elpd, k: Number.isFinite(k) ? k : sorted[0] - sorted[draws - 1] < 1e-6 ? 0 : Infinity };
}

/** A sum over points, with the standard error √(n var) that their scatter gives it. */
export function sumWithError(terms: number[]): { sum: number; error: number } {
  return { sum: total(terms), error: terms.length > 1 ? Math.sqrt(terms.length * sampleVariance(terms)) : 0 };
}

import { mean, quantileSorted, sampleVariance } from 'simple-statistics';
import { column, range, total } from '../../numerics/lists.js';
import { normalQuantile } from '../../numerics/special.js';

/** One quantity's values, by chain, then by walker, then by step. All series are as long. */
export type Traces = number[][][];

export interface Mixing {
  rhat: number | null;
  essBulk: number;
  essTail: number;
}

/** Takes apart a chain's draws, stored a step at a time, into one series for each walker. */
export function byWalker<T>(draws: readonly T[], walkers: number): T[][] {
  return range(walkers).map((w) => range(Math.floor(draws.length / walkers)).map((step) => draws[step * walkers + w]));
}

const transform = (traces: Traces, f: (value: number) => number): Traces =>
  traces.map((run) => run.map((series) => series.map(f)));
/** `flat` is ten times slower. */
const joined = (series: readonly number[][]) => ([] as number[]).concat(...series);
const valuesOf = (traces: Traces) => joined(traces.flat());
const ascending = (traces: Traces) => new Float64Array(valuesOf(traces)).sort();

/** How many of the sorted values lie below this one. */
function countBelow(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function halves(traces: Traces): Traces {
  const half = Math.floor(traces[0][0].length / 2);
  return traces.flatMap((run) => [
    run.map((series) => series.slice(0, half)),
    run.map((series) => series.slice(-half)),
  ]);
}

/** Each value replaced by the normal quantile of its rank; ties share their mean rank. */
function rankNormalised(traces: Traces, sorted = ascending(traces)): Traces {
  const scores = new Float64Array(sorted.length);
  for (let first = 0, last = 0; first < sorted.length; first = ++last) {
    while (sorted[last + 1] === sorted[first]) last++;
    scores[first] = normalQuantile(((first + last) / 2 + 5 / 8) / (sorted.length + 1 / 4));
  }
  return transform(traces, (value) => scores[countBelow(sorted, value)]);
}

/** Nested R-hat: each chain's walkers are pooled, since one walker's series may be short. */
function potentialScaleReduction(traces: Traces): number {
  const runs = traces.map(joined);
  const within = mean(runs.map((run) => sampleVariance(run)));
  return Math.sqrt(1 - 1 / runs[0].length + sampleVariance(runs.map((run) => mean(run))) / within);
}

function autocovariance(series: readonly number[]): (lag: number) => number {
  const centre = total(series) / series.length;
  const centred = new Float64Array(series).map((value) => value - centre);
  return (lag) => {
    let sum = 0;
    for (let i = lag; i < centred.length; i++) sum += centred[i] * centred[i - lag];
    return sum / centred.length;
  };
}

/** Geyer's (1992) initial monotone sequence. Differences between the series count as correlation. */
function separateSize(traces: Traces): number {
  const all = halves(traces).flat();
  const steps = all[0].length;
  if (steps < 2) return 0;
  const covariances = all.map(autocovariance);
  const pooled = (lag: number) => mean(covariances.map((at) => at(lag)));
  const within = (pooled(0) * steps) / (steps - 1);
  const variance = pooled(0) + sampleVariance(all.map((series) => mean(series)));
  if (!(variance > 0)) return 0;
  const correlation = (lag: number) => (lag === 0 ? 1 : 1 - (within - pooled(lag)) / variance);
  let time = -1;
  for (let lag = 0, pair = Infinity; lag + 1 < steps; lag += 2) {
    pair = Math.min(pair, correlation(lag) + correlation(lag + 1));
    if (pair <= 0) break;
    time += 2 * pair;
  }
  const draws = all.length * steps;
  return draws / Math.max(time, 1 / Math.log10(draws));
}

/**
 * The effective sample size. An ensemble's walkers can drift together, as between modes, which each one's own series
 * understates. The series of their mean shows it, but is noisier, so it counts only where it is a fifth lower.
 */
export function effectiveSize(traces: Traces): number {
  const separate = separateSize(traces);
  if (traces[0].length === 1 || separate === 0) return separate;
  const means = traces.map((run) => [run[0].map((_, step) => total(column(run, step)) / run.length)]);
  const together = (separateSize(means) * sampleVariance(valuesOf(traces))) / sampleVariance(valuesOf(means));
  return Math.min(separate, 1.25 * together || separate);
}

/** Rank-normalised split R-hat, and bulk and tail effective sample sizes (Vehtari et al. 2021). */
export function mixingOf(traces: Traces): Mixing {
  if (traces[0][0].length < 4) return { rhat: null, essBulk: 0, essTail: 0 };
  const sorted = ascending(traces);
  const list = Array.from(sorted);
  const [low, median, high] = [0.05, 0.5, 0.95].map((p) => quantileSorted(list, p));
  const bulk = rankNormalised(traces, sorted);
  const folded = rankNormalised(transform(traces, (value) => Math.abs(value - median)));
  const rhat = Math.max(potentialScaleReduction(halves(bulk)), potentialScaleReduction(halves(folded)));
  const tails = [
    transform(traces, (value) => Number(value <= low)),
    transform(traces, (value) => Number(value >= high)),
  ];
  return {
    rhat: rhat < 1e6 ? rhat : null,
    essBulk: effectiveSize(bulk),
    essTail: Math.min(...tails.map(effectiveSize)),
  };
}

/** The integrated autocorrelation time as emcee defines it: Sokal's window, at five times the estimate. */
export function autocorrelationTime(walkers: readonly number[][]): number | null {
  const moving = walkers.filter((series) => series.some((value) => value !== series[0])).map(autocovariance);
  if (moving.length === 0) return null;
  const variances = moving.map((at) => at(0));
  let time = 1;
  for (let lag = 1; lag < walkers[0].length; lag++) {
    time += 2 * mean(moving.map((at, w) => at(lag) / variances[w]));
    if (lag >= 5 * time) break;
  }
  return time;
}

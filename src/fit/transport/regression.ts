import { clamp, dot, range } from '../../numerics/lists.js';
import { solveUpper } from '../matrices.js';

/** The rise in 2 ln L that a term must bring. Of two hundred useless terms, about one passes by chance. */
const TERM_PRICE = 8;
/** A term that brings this many times its price is real, however correlated the points are. */
const BEYOND_DOUBT = 30;

/** `dot` for typed arrays alone. Sharing one function with plain arrays made the whole fit three times slower. */
function overlap(a: Float64Array, b: Float64Array): number {
  let [even, odd] = [a.length % 2 ? a[a.length - 1] * b[a.length - 1] : 0, 0];
  for (let n = 1; n < a.length; n += 2) {
    even += a[n - 1] * b[n - 1];
    odd += a[n] * b[n];
  }
  return even + odd;
}

/** How many successive values of a chain are worth one independent one, from their correlation at lag 1. */
function redundancy(series: Float64Array): number {
  const correlation = clamp(overlap(series.subarray(1), series) / overlap(series, series) || 0, 0, 0.97);
  return (1 + correlation) / (1 - correlation);
}

/** The terms that a regression may use, each as a column of its values times the roots of the points' weights. */
export interface Design {
  terms: number[][];
  columns: Float64Array[];
  roots: Float64Array;
  norms: number[];
  overlaps: (term: number) => number[];
}

/** A term is a product of `factors`, or one of `linear` if it has a single factor. The first must be the constant. */
export function designOf(
  terms: number[][],
  linear: Float64Array[],
  factors: Float64Array[],
  weights: Float64Array,
): Design {
  const roots = weights.map(Math.sqrt);
  const columns = terms.map((term) => {
    const values = roots.slice();
    for (const factor of term) {
      const source = term.length === 1 ? linear[factor] : factors[factor];
      for (let n = 0; n < values.length; n++) values[n] *= source[n];
    }
    return values;
  });
  const cache: number[][] = [];
  const overlaps = (t: number) => (cache[t] ??= columns.map((other, u) => cache[u]?.[t] ?? overlap(columns[t], other)));
  return { terms, columns, roots, overlaps, norms: columns.map((values) => overlap(values, values)) };
}

/**
 * Weighted least squares on the terms made of the `given` coordinates, by forward selection: the first `forced` of
 * them, then those that pay, best first. `shrinkage` is the misfit over that of the forced terms alone.
 */
export function regress(
  { terms, columns, roots, overlaps, norms }: Design,
  values: Float64Array,
  given: readonly number[],
  forced: number,
) {
  const size = norms[0];
  const response = values.map((value, n) => value * roots[n]);
  const allowed = range(terms.length).filter((t) => terms[t].every((factor) => given.includes(factor)));
  const norm = allowed.map((t) => norms[t]);
  const pull = allowed.map((t) => overlap(columns[t], response));
  // A Cholesky factorisation of the overlaps that grows by a column for each chosen term.
  const factors: number[][] = allowed.map(() => []);
  const chosen: number[] = [];
  const projections: number[] = [];
  const whole = overlap(response, response);
  let misfit = whole;
  const choose = (a: number) => {
    const pivot = Math.sqrt(Math.max(norm[a], 1e-13 * norms[allowed[a]]));
    const projection = pull[a] / pivot;
    const row = overlaps(allowed[a]);
    const earlier = [...factors[a]];
    allowed.forEach((t, b) => {
      const entry = b === a ? pivot : (row[t] - dot(earlier, factors[b])) / pivot;
      factors[b].push(entry);
      norm[b] -= entry * entry;
      pull[b] -= entry * projection;
    });
    misfit = Math.max(misfit - projection * projection, 1e-13 * whole);
    chosen.push(a);
    projections.push(projection);
  };
  const solve = () => {
    const coefficients = solveUpper(
      chosen.map((a) => factors[a]),
      projections,
    );
    const left = response.slice();
    chosen.forEach((a, c) => {
      const term = columns[allowed[a]];
      for (let n = 0; n < left.length; n++) left[n] -= coefficients[c] * term[n];
    });
    return { coefficients, left };
  };

  for (let a = 0; a < forced; a++) choose(a);
  const forcedMisfit = misfit;
  let repeats: number | undefined;
  while (chosen.length < size / 4) {
    const gains = norm.map((value, b) => (value > 1e-8 * norms[allowed[b]] ? (pull[b] * pull[b]) / value : 0));
    const best = Math.max(...gains);
    const worth = ((size - chosen.length) * best) / misfit / TERM_PRICE;
    if (!(worth > 1)) break;
    if (worth < BEYOND_DOUBT) repeats ??= redundancy(solve().left);
    if (worth < (repeats ?? 1)) break;
    choose(gains.indexOf(best));
  }
  const { coefficients, left } = solve();
  return {
    terms: chosen.map((a) => terms[allowed[a]]),
    coefficients,
    residuals: left.map((value, n) => value / roots[n]),
    shrinkage: misfit / forcedMisfit,
    /** The variance that the terms which were not forced explain. */
    explained: (forcedMisfit - misfit) / size,
  };
}

import { clamp, dot, range, total } from '../../numerics/lists.js';
import { solveUpper } from '../matrices.js';
import { type Polynomial, saturate } from './chart.js';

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

export type Dictionary = ReturnType<typeof dictionary>;

/** Every term that a shift may use, as a weighted column: 1, the coordinates, their products and their cubes. */
export function dictionary(v: Float64Array[], weights: number[]) {
  const seen = v.map((values) => values.map(saturate));
  const products = range(v.length).flatMap((i) => [...range(i + 1).map((j) => [j, i]), [i, i, i]]);
  const terms = [[], ...range(v.length).map((i) => [i]), ...products];
  const roots = Float64Array.from(weights, Math.sqrt);
  const columns = terms.map((term) => {
    const values = roots.slice();
    for (const factor of term) {
      const source = term.length === 1 ? v[factor] : seen[factor];
      for (let n = 0; n < values.length; n++) values[n] *= source[n];
    }
    return values;
  });
  const cache: number[][] = [];
  const overlaps = (t: number) => (cache[t] ??= columns.map((other, u) => cache[u]?.[t] ?? overlap(columns[t], other)));
  return { terms, columns, overlaps, seen, weights, norms: columns.map((values) => overlap(values, values)) };
}

/** Least squares of one coordinate on some others: all linear terms, then the products that pay, best first. */
export function regress({ terms, columns, overlaps, norms }: Dictionary, target: number, given: number[]) {
  const size = norms[0];
  const allowed = range(terms.length).filter((t) => terms[t].every((factor) => given.includes(factor)));
  const norm = allowed.map((t) => norms[t]);
  const pull = allowed.map((t) => overlaps(target + 1)[t]);
  // A Cholesky factorisation of the overlaps that grows by a column for each chosen term.
  const factors: number[][] = allowed.map(() => []);
  const chosen: number[] = [];
  const projections: number[] = [];
  let misfit = norms[target + 1];
  const choose = (a: number) => {
    const pivot = Math.sqrt(Math.max(norm[a], 1e-13 * size));
    const projection = pull[a] / pivot;
    const row = overlaps(allowed[a]);
    const earlier = [...factors[a]];
    allowed.forEach((t, b) => {
      const entry = b === a ? pivot : (row[t] - dot(earlier, factors[b])) / pivot;
      factors[b].push(entry);
      norm[b] -= entry * entry;
      pull[b] -= entry * projection;
    });
    misfit = Math.max(misfit - projection * projection, 1e-13 * size);
    chosen.push(a);
    projections.push(projection);
  };
  const solve = () => {
    const coefficients = solveUpper(
      chosen.map((a) => factors[a]),
      projections,
    );
    const residuals = columns[target + 1].slice();
    chosen.forEach((a, c) => {
      const values = columns[allowed[a]];
      for (let n = 0; n < residuals.length; n++) residuals[n] -= coefficients[c] * values[n];
    });
    return { terms: chosen.map((a) => terms[allowed[a]]), coefficients, residuals };
  };

  for (let a = 0; a <= given.length; a++) choose(a);
  const linearMisfit = misfit;
  let repeats: number | undefined;
  while (chosen.length < size / 4) {
    const gains = norm.map((value, b) => (value > 1e-8 * size ? (pull[b] * pull[b]) / value : 0));
    const best = Math.max(...gains);
    const worth = ((size - chosen.length) * best) / misfit / TERM_PRICE;
    if (!(worth > 1)) break;
    if (worth < BEYOND_DOUBT) repeats ??= redundancy(solve().residuals);
    if (worth < (repeats ?? 1)) break;
    choose(gains.indexOf(best));
  }
  // Akaike's final prediction error: new points scatter more than the fitted ones.
  const variance = (misfit / size) * ((size + chosen.length) / Math.max(size - chosen.length, 1));
  return { solve, variance, straightening: linearMisfit / misfit };
}

/**
 * ln σ of weighted residuals, in those of the given coordinates and their squares that it clearly depends on, by Fisher
 * scoring. The squares matter toward a bound, where the unbounded coordinates stretch a ridge of even width.
 */
export function fitSpread(
  { seen, weights, norms }: Dictionary,
  residuals: Float64Array,
  given: number[],
  variance: number,
): Polynomial {
  const size = norms[0];
  const features = given.flatMap((k, j) => [
    { term: [j], values: seen[k], variance: 1, slope: 0 },
    { term: [j, j], values: seen[k].map((value) => value * value), variance: 2, slope: 0 },
  ]);
  const squares = Array.from(residuals, (value) => value * value);
  const unscaled = total(squares);
  const excess = new Float64Array(squares.length);
  for (let pass = 0; pass < 10 && given.length; pass++) {
    const average = total(squares) / size;
    let noise = 0;
    for (let n = 0; n < excess.length; n++) {
      excess[n] = squares[n] / average - weights[n];
      noise += (excess[n] * excess[n]) / weights[n];
    }
    const scores = features.map((feature) => overlap(excess, feature.values) / Math.sqrt(feature.variance));
    const best = scores.reduce((top, score, j) => (Math.abs(score) > Math.abs(scores[top]) ? j : top), 0);
    if (!(scores[best] ** 2 > TERM_PRICE * noise * redundancy(excess))) break;
    const feature = features[best];
    const step = clamp(scores[best] / (2 * size), -0.25, 0.25) / Math.sqrt(feature.variance);
    feature.slope += step;
    for (let n = 0; n < squares.length; n++) squares[n] *= Math.exp(-2 * step * feature.values[n]);
  }
  const used = features.filter(({ slope }) => slope !== 0);
  const level = Math.log((variance * total(squares)) / unscaled) / 2;
  return { terms: [[], ...used.map(({ term }) => term)], coefficients: [level, ...used.map(({ slope }) => slope)] };
}

// Straightens bent ridges, and evens out funnels. With the coordinates y in order of their widths, each is a polynomial in
// the wider ones plus a multiple of its new coordinate: yᵢ = Pᵢ(y₁ … yᵢ₋₁) + sᵢ exp(aᵢ · y) vᵢ.
import { reserve, shelve } from '../../../numerics/arena.js';
import { type Address, kernels } from '../../../numerics/kernels.js';
import { column, dot, range, zeros } from '../../../numerics/lists.js';
import { cholesky, normalMatrix, regress, solveLower, solveUpper } from '../../matrices.js';

export interface Bend {
  /** For each coordinate: the coefficients of the first so many terms, s, and the first so many of a. */
  coefficients: number[][];
  widths: number[];
  tapers: number[][];
}

/** Terms are cubic in the widest five coordinates, and quadratic in the widest fourteen. */
const degreeOf = (j: number) => (j < 5 ? 3 : j < 14 ? 2 : 0);

/** After the constant, each term is an earlier one, its `parent`, times a coordinate j. Those of j are from `firstOf(j)` on. */
const [PARENTS, FIRSTS] = (() => {
  const [parents, degrees, first] = [[0], [0], [1]];
  for (let j = 0; degreeOf(j); j++) {
    for (let t = 0; t < parents.length; t++) {
      if (degrees[t] >= degreeOf(j)) continue;
      parents.push(t);
      degrees.push(degrees[t] + 1);
    }
    first.push(parents.length);
  }
  return [parents, first];
})();
const firstOf = (j: number) => FIRSTS[Math.min(j, FIRSTS.length - 1)];

function termsOf(y: readonly number[]): number[] {
  const terms = [1];
  for (const [i, value] of y.entries())
    for (let t = firstOf(i); t < firstOf(i + 1); t++) terms.push(terms[PARENTS[t]] * value);
  return terms;
}

export function straighten({ coefficients, widths, tapers }: Bend, y: readonly number[]): number[] {
  const terms = termsOf(y);
  return y.map((own, i) => (own - dot(coefficients[i], terms)) / widths[i] / Math.exp(dot(tapers[i], y)));
}

const tables = new WeakMap<Bend, Float64Array>();

/** As the kernels read it: for each coordinate its width and three counts, and then its taper, coefficients and terms' parents. */
function tableOf(bend: Bend): Float64Array {
  const table =
    tables.get(bend) ??
    Float64Array.from(
      bend.widths.flatMap((width, i) => {
        const lists = [bend.tapers[i], bend.coefficients[i], PARENTS.slice(firstOf(i), firstOf(i + 1))];
        return [width, ...lists.map(({ length }) => length), ...lists.flat()];
      }),
    );
  tables.set(bend, table);
  return table;
}

/** The way from v to y and back, between arrays in the kernels' memory. It lasts as long as the enclosing `scoped`. */
export function bending(bend: Bend) {
  const d = bend.widths.length;
  const [table, work] = [shelve(tableOf(bend)), reserve(2 * d + 2 * PARENTS.length)];
  return {
    /** Gives `logTaper`. */
    forward: (y: Address, v: Address): number => kernels.bendForward(d, y, v, table, work),
    /** Turns a gradient in y into one in v, with that of `logTaper` added, at the last point of `forward`. */
    pull: (gradient: Address, y: Address, v: Address): void =>
      kernels.bendBack(d, gradient, y, v, work, PARENTS.length),
  };
}

/** The part of ln |∂y/∂v| that changes. */
export function logTaper({ tapers }: Bend, y: readonly number[]): number {
  let sum = 0;
  for (const taper of tapers) sum += dot(taper, y);
  return sum;
}

export const noBend = (size: number): Bend => ({
  coefficients: range(size).map(() => []),
  widths: zeros(size).fill(1),
  tapers: range(size).map(() => []),
});

/** A term is kept if it lowers χ² by this much. Draws are not independent, so chance alone gives several, and in a funnel more. */
const SIGNIFICANT = { even: 12, tapered: 100 };

/** A width may follow so many of the widest coordinates, each of which changes it by so many e-folds in a standard deviation. */
const TAPER = { follows: 3, least: 0.4, passes: 3 };

/** By least squares, with the terms made orthonormal in their order. `lower` is the factor of their products. */
function fitPolynomial(design: number[][], own: number[], lower: number[][], least: number) {
  const parts = solveLower(
    lower,
    lower.map((_, t) => dot(design[t], own)),
  );
  const noise = (dot(own, own) - dot(parts, parts)) / own.length;
  const kept = parts.map((part) => (part * part > least * noise ? part : 0));
  const width = Math.sqrt((dot(own, own) - dot(kept, kept)) / own.length) || 1;
  return { width, coefficients: solveUpper(lower, kept).slice(0, kept.findLastIndex(Boolean) + 1) };
}

const factorOf = (design: number[][]) => cholesky(normalMatrix(design, zeros(design.length).fill(1)));

/** The points have the mean 0 and the variance 1. */
export function fitBend(points: readonly number[][], tapered = false): Bend {
  const size = points[0].length;
  const rows = points.map((y) => termsOf(y.slice(0, -1)));
  const design = rows[0].map((_, t) => column(rows, t));
  const lower = points.length > 5 * design.length ? factorOf(design) : null;
  if (!lower) return noBend(size);
  const fits = range(size).map((i) => {
    const [own, wider] = [column(points, i), points.map((y) => [...y.slice(0, Math.min(i, TAPER.follows)), 1])];
    const even = { ...fitPolynomial(design, own, lower.slice(0, firstOf(i)), SIGNIFICANT.even), taper: zeros(0) };
    let fit = even;
    for (let pass = 0; tapered && pass < TAPER.passes; pass++) {
      const { coefficients } = fit;
      const logOffsets = rows.map((terms, n) => [Math.log(Math.abs(own[n] - dot(coefficients, terms)) + 1e-9)]);
      const slopes = column(regress(wider, logOffsets, {}), 0).slice(0, -1);
      const taper = slopes.map((slope) => (Math.abs(slope) > TAPER.least ? slope : 0));
      if (!taper.some(Boolean)) return even;
      const weights = points.map((y) => Math.exp(-dot(taper, y)));
      const weighted = (values: number[]) => values.map((value, n) => value * weights[n]);
      const terms = design.slice(0, firstOf(i)).map(weighted);
      const factor = factorOf(terms);
      if (factor) fit = { ...fitPolynomial(terms, weighted(own), factor, SIGNIFICANT.tapered), taper };
    }
    return fit;
  });
  return {
    coefficients: fits.map(({ coefficients }) => coefficients),
    widths: fits.map(({ width }) => width),
    tapers: fits.map(({ taper }) => taper),
  };
}

// Given the other parameters, the coefficients z of random histories are close to Gaussian. A guide is that Gaussian, as a
// change of coordinates from z to numbers w that are nearly standard normal whatever the others are.
//
// What the data fix is not z but the curve times its amplitude, whose spline coefficients c give z = W c. So ln L is taken
// to be b·c − cᵀGc/2, with a constant G, and a pull b that is a polynomial in the others. With the exact prior,
//
//   G + WᵀW = L Lᵀ,    c = L⁻ᵀ (L⁻¹ b + w).
//
// That centres what the data fix and leaves the rest uncentred (Murray & Adams 2010, NIPS 23, 1732), with no funnel in either.
// G is not really constant: a larger blob hides quick changes. So w has widths of its own, which are power laws.
import { innovations } from '../../../model/histories/random.js';
import { along, clamp, dot, total, type Vector, zeros } from '../../../numerics/lists.js';
import { cholesky, combination, solveLower, solveUpper } from '../../matrices.js';
import { coordinatesOf, type Target } from '../../target.js';

/** One history. Its time scale and amplitude are found by their places among the outer parameters, or are not free. */
export interface Wanderer {
  count: number;
  spacing: number;
  timescale: { place: number } | { value: number };
  amplitude: number | null;
}

/** The indices of the coefficients, a history after another, and of the other parameters. */
export interface Layout {
  inner: number[];
  outer: number[];
  histories: Wanderer[];
}

export interface Guide extends Layout {
  /** The outer parameters are standardised by these, on their priors' natural scales. */
  centre: number[];
  scale: number[];
  gram: number[][];
  /** b for each of the `termsOf` that it has. */
  pulls: number[][];
  /** Orthonormal directions in w, and the logarithm of the width along each, for the first terms likewise. */
  widths?: { basis: number[][]; logs: number[][] };
}

export const picked = (values: Vector, indices: readonly number[]): number[] => indices.map((index) => values[index]);

/** Products level off beyond so many standard deviations, where no draw has shown them. */
const REACH = 3;

/** 1, the standardised parameters, and their products in pairs. */
export function termsOf({ centre, scale }: Pick<Guide, 'centre' | 'scale'>, natural: number[]): number[] {
  const v = natural.map((y, k) => (y - centre[k]) / scale[k]);
  const seen = v.map((own) => clamp(own, -REACH, REACH) + Math.tanh(own - clamp(own, -REACH, REACH)));
  return [1, ...v, ...seen.flatMap((a, i) => seen.slice(0, i + 1).map((b) => a * b))];
}

/** The outer parameters, from their unbounded coordinates. */
export const located = (target: Target, layout: Layout, outer: Vector) =>
  layout.outer.map((index, k) => coordinatesOf(target)[index].at(outer[k]));

/** W, by the three numbers of each row that end on its diagonal. */
export function whitening({ histories }: Layout, values: { value: number }[]): number[][] {
  return histories.flatMap(({ count, spacing, timescale, amplitude }) => {
    const rows = innovations(spacing, 'place' in timescale ? values[timescale.place].value : timescale.value, count);
    return amplitude === null ? rows : rows.map((row) => row.map((weight) => weight / values[amplitude].value));
  });
}

export const whitened = (rows: number[][], c: readonly number[]): number[] =>
  rows.map(([far, near, own], i) => own * c[i] + near * (c[i - 1] ?? 0) + far * (c[i - 2] ?? 0));

/** Wᵀ g: a slope in z, as one in c. */
export const slopeInCurve = (rows: number[][], g: Vector): number[] =>
  rows.map((row, i) => row[2] * g[i] + (rows[i + 1]?.[1] * g[i + 1] || 0) + (rows[i + 2]?.[0] * g[i + 2] || 0));

export function curveOf(rows: number[][], z: readonly number[]): number[] {
  const c: number[] = [];
  for (const [i, [far, near, own]] of rows.entries())
    c.push((z[i] - near * (c[i - 1] ?? 0) - far * (c[i - 2] ?? 0)) / own);
  return c;
}

/** Where rounding defeats it, its numbers are NaN, and no step goes there. */
export function gaussianOf(guide: Guide, values: { value: number }[], b: number[]) {
  const rows = whitening(guide, values);
  const precision = guide.gram.map((row) => [...row]);
  for (const [i, row] of rows.entries())
    for (let j = Math.max(2 - i, 0); j < 3; j++)
      for (let k = Math.max(2 - i, 0); k < 3; k++) precision[i - 2 + j][i - 2 + k] += row[j] * row[k];
  const lower = cholesky(precision) ?? precision.map((row) => row.fill(Number.NaN));
  const middle = solveLower(lower, b);
  return {
    lower,
    /** ln |∂z/∂w|. */
    logVolume: total(rows.map((row, i) => Math.log(row[2] / lower[i][i]))),
    z: (w: readonly number[]) => whitened(rows, solveUpper(lower, along(middle, 1, w))),
    w: (z: readonly number[]) => along(combination(lower, curveOf(rows, z)), -1, middle),
    /** A slope in z, as one in w. */
    slope: (g: Vector) => solveLower(lower, slopeInCurve(rows, g)),
  };
}

/** Slopes through the guide are differences over this. They only steer, and bias nothing. */
const NUDGE = 1e-6;

export type Conditional = ReturnType<typeof conditionalOf>;

/** The change of coordinates at these outer parameters. */
export function conditionalOf(target: Target, guide: Guide, outer: readonly number[]) {
  const { inner, histories, pulls, widths } = guide;
  const values = located(target, guide, outer);
  const natural = values.map(({ y }) => y);
  const terms = termsOf(guide, natural);
  const b = combination(pulls, terms);
  const here = gaussianOf(guide, values, b);

  const logWidths = widths ? combination(widths.logs, terms) : zeros(inner.length);
  const widened = (w: readonly number[], power = 1) => w.map((own, i) => own * Math.exp(power * logWidths[i]));
  const turned = (w: number[]) => widths?.basis.map((direction) => dot(direction, w)) ?? w;
  const plain = (w: readonly number[]) => (widths ? combination(widths.basis, widened(w)) : w);

  /** From the gradient in x of a function f, that of f + `logVolume` in the outer parameters and in w. */
  function pull(w: readonly number[], gradient: Vector): { outer: number[]; w: number[] } {
    const slope = picked(gradient, inner);
    const inPlain = here.slope(slope);
    const [inB, inW] = [solveUpper(here.lower, inPlain), widened(turned(inPlain))];
    const inLogs = inW.map((value, i) => value * w[i] + 1);
    const byTerm = pulls.map((own, term) => dot(own, inB) + dot(widths?.logs[term] ?? [], inLogs));
    const through = natural.map(
      (y, k) => (values[k].dy * dot(byTerm, along(termsOf(guide, natural.with(k, y + NUDGE)), -1, terms))) / NUDGE,
    );
    const held = plain(w);
    const heightOf = (gaussian: typeof here) => dot(slope, gaussian.z(held)) + gaussian.logVolume;
    const places = histories.flatMap(({ timescale, amplitude }) => [
      'place' in timescale ? timescale.place : null,
      amplitude,
    ]);
    for (const k of new Set(places.filter((place) => place !== null))) {
      const nudged = located(target, guide, outer.with(k, outer[k] + NUDGE));
      through[k] += (heightOf(gaussianOf(guide, nudged, b)) - heightOf(here)) / NUDGE;
    }
    return { outer: along(through, 1, picked(gradient, guide.outer)), w: inW };
  }
  return {
    logVolume: here.logVolume + total(logWidths),
    x(w: readonly number[]): number[] {
      const [parts, x] = [[...outer, ...here.z(plain(w))], zeros(outer.length + inner.length)];
      for (const [k, index] of [...guide.outer, ...inner].entries()) x[index] = parts[k];
      return x;
    },
    w: (x: Vector) => widened(turned(here.w(picked(x, inner))), -1),
    pull,
  };
}

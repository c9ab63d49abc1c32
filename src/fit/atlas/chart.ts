import { along, dot, range, zeros } from '../../numerics/lists.js';
import { logGamma } from '../../numerics/special.js';
import { cholesky, solveLower, solveUpper } from '../matrices.js';
import { normals, type Random } from '../random.js';

/** Σ coefficient × Π factors, where a factor is an earlier coordinate's place in the chart's order. */
export interface Polynomial {
  terms: number[][];
  coefficients: number[];
}

/**
 * A triangular map that straightens one region of a density (Parno & Marzouk 2018). Coordinates are standardised and
 * taken in `order`. Each is then v = shift(earlier) + z × exp(spread(earlier)), and z is close to a standard normal.
 * With linear terms alone this is a dense metric.
 */
export interface Chart {
  order: number[];
  centre: number[];
  scale: number[];
  rows: { linear: number[]; shift: Polynomial; spread: Polynomial }[];
}

/** Degrees of freedom of the Student-t in z. A proposal with lighter tails than its target leaves chains stuck there. */
const TAILS = 10;
const REACH = 3.5;

/** Polynomials see coordinates through this, which levels off beyond the points they were fitted to. */
export function saturate(v: number): number {
  return Math.abs(v) <= REACH ? v : Math.sign(v) * (REACH + Math.tanh(Math.abs(v) - REACH));
}

/** The standardised coordinates of the point last mapped, plain and saturated. Fitting maps millions of points. */
const v: number[] = [];
const seen: number[] = [];

function evaluate({ terms, coefficients }: Polynomial): number {
  let sum = 0;
  for (let t = 0; t < terms.length; t++) {
    const term = terms[t];
    let product = coefficients[t];
    for (let f = 0; f < term.length; f++) product *= seen[term[f]];
    sum += product;
  }
  return sum;
}

function expected({ linear, shift }: Chart['rows'][number]): number {
  let sum = evaluate(shift);
  for (let j = 0; j < linear.length; j++) sum += linear[j] * v[j];
  return sum;
}

/** Adds `weight` × the polynomial's gradient in v to `into`. */
function addSlopes({ terms, coefficients }: Polynomial, weight: number, into: number[]): void {
  terms.forEach((term, t) => {
    term.forEach((factor, skipped) => {
      const rest = term.reduce((product, other, i) => (i === skipped ? product : product * seen[other]), 1);
      const levelling = 1 - Math.max(0, Math.abs(seen[factor]) - REACH) ** 2;
      into[factor] += weight * coefficients[t] * rest * levelling;
    });
  });
}

/** z for the first `count` coordinates of the order, and ln |∂x/∂z| for them. */
export function toLatent(chart: Chart, x: readonly number[], count = x.length): { z: number[]; logVolume: number } {
  const z: number[] = [];
  let logVolume = 0;
  for (let i = 0; i < count; i++) {
    const row = chart.rows[i];
    const logWidth = evaluate(row.spread);
    v[i] = (x[chart.order[i]] - chart.centre[i]) / chart.scale[i];
    seen[i] = saturate(v[i]);
    z.push((v[i] - expected(row)) * Math.exp(-logWidth));
    logVolume += logWidth + Math.log(chart.scale[i]);
  }
  return { z, logVolume };
}

/** The inverse of `toLatent`. Coordinates beyond the end of z are put at their expected place. */
export function fromLatent(chart: Chart, z: readonly number[]): number[] {
  const x = zeros(chart.order.length);
  chart.rows.forEach((row, i) => {
    v[i] = expected(row) + (i < z.length ? z[i] * Math.exp(evaluate(row.spread)) : 0);
    seen[i] = saturate(v[i]);
    x[chart.order[i]] = chart.centre[i] + chart.scale[i] * v[i];
  });
  return x;
}

const constants: number[] = [];

function logStudent(z: readonly number[]): number {
  const n = z.length;
  constants[n] ??= logGamma((TAILS + n) / 2) - logGamma(TAILS / 2) - (n / 2) * Math.log(TAILS * Math.PI);
  return constants[n] - ((TAILS + n) / 2) * Math.log1p(dot(z, z) / TAILS);
}

/** A Student-t vector. With `given`, it shares that vector's hidden scale, as a Crank-Nicolson step needs. */
export function drawStudent(random: Random, length: number, given: readonly number[] = []): number[] {
  const chi = normals(random, TAILS + given.length);
  const scale = Math.sqrt((TAILS + dot(given, given)) / dot(chi, chi));
  return normals(random, length).map((value) => value * scale);
}

/** The chart's density at x, or its marginal for the first `count` coordinates. */
export function logChart(chart: Chart, x: readonly number[], count = x.length): number {
  const { z, logVolume } = toLatent(chart, x, count);
  return logStudent(z) - logVolume;
}

/** The chart's derivatives at x. */
export function differentiate(chart: Chart, x: readonly number[]) {
  const { z, logVolume } = toLatent(chart, x);

  const volumeSlopes = zeros(x.length);
  const zSlopes = chart.rows.map(({ linear, shift, spread }, i) => {
    const narrowness = Math.exp(-evaluate(spread));
    const row = x.map((_, j) => (j < i ? -linear[j] : Number(j === i)) * narrowness);
    addSlopes(shift, -narrowness, row);
    addSlopes(spread, -z[i], row);
    addSlopes(spread, 1, volumeSlopes);
    return row;
  });
  return {
    logVolume,
    /** The gradient of `logChart` in x. */
    score(): number[] {
      const pull = -(TAILS + z.length) / (TAILS + dot(z, z));
      const inV = zSlopes.reduce(
        (sum, row, i) => along(sum, pull * z[i], row),
        volumeSlopes.map((slope) => -slope),
      );
      return x.map((_, k) => inV[chart.order.indexOf(k)] / chart.scale[chart.order.indexOf(k)]);
    },
    /** The gradient in z of f + `logVolume`, from the gradient of f in x. */
    pullBack: (gradient: readonly number[]) =>
      solveUpper(
        zSlopes,
        chart.order.map((k, i) => gradient[k] * chart.scale[i] + volumeSlopes[i]),
      ),
  };
}

/** The linear chart of a normal density, or null if the covariance is singular. */
export function normalChart(mean: readonly number[], covariance: number[][], order = range(mean.length)): Chart | null {
  const scale = order.map((k) => Math.sqrt(covariance[k][k]));
  const lower = cholesky(order.map((a, i) => order.map((b, j) => covariance[a][b] / (scale[i] * scale[j]))));
  if (!lower) return null;
  const inverseColumns = order.map((_, j) => solveLower(lower, zeros(order.length).with(j, 1)));
  const rows = order.map((_, i) => ({
    linear: range(i).map((j) => -inverseColumns[j][i] * lower[i][i]),
    shift: { terms: [], coefficients: [] },
    spread: { terms: [[]], coefficients: [Math.log(lower[i][i])] },
  }));
  return { order, centre: order.map((k) => mean[k]), scale, rows };
}

import { dot, range, zeros } from '../../numerics/lists.js';
import { logGamma } from '../../numerics/special.js';
import { cholesky, solveLower } from '../matrices.js';
import { normals, type Random } from '../random.js';

/** Σ coefficient × Π factors, where a factor is an earlier coordinate's place in the map's order. */
export interface Polynomial {
  terms: number[][];
  coefficients: number[];
}

/**
 * A triangular transport map, which straightens one region of a density (Parno & Marzouk 2018). Coordinates are
 * standardised and taken in `order`. Each is then v = shift(earlier) + z × exp(spread(earlier)), and the vector z is
 * close to a Student-t with `freedom` degrees of freedom. With linear terms alone this is a dense metric.
 */
export interface TransportMap {
  order: number[];
  centre: number[];
  scale: number[];
  rows: { linear: number[]; shift: Polynomial; spread: Polynomial }[];
  freedom: number;
}

/** Even a normal density gets these tails: a proposal with lighter ones than its target leaves chains stuck there. */
export const MOST_FREEDOM = 16;
const REACH = 3.5;

/** Polynomials see coordinates through this, which levels off beyond the points they were fitted to. */
export function saturate(v: number): number {
  return Math.abs(v) <= REACH ? v : Math.sign(v) * (REACH + Math.tanh(Math.abs(v) - REACH));
}

/** The standardised coordinates of the point last mapped, plain, saturated and as z. Fitting maps millions of points. */
let [v, seen, latent] = [new Float64Array(0), new Float64Array(0), new Float64Array(0)];

function reserve(count: number): void {
  if (v.length < count) [v, seen, latent] = [new Float64Array(count), new Float64Array(count), new Float64Array(count)];
}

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

function expected({ linear, shift }: TransportMap['rows'][number]): number {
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

/** Fills those three and gives ln |∂x/∂z|. */
function mapPoint({ rows, order, centre, scale }: TransportMap, x: readonly number[]): number {
  const count = x.length;
  reserve(count);
  let volume = 1;
  let logVolume = 0;
  for (let i = 0; i < count; i++) {
    const logWidth = evaluate(rows[i].spread);
    v[i] = (x[order[i]] - centre[i]) / scale[i];
    seen[i] = saturate(v[i]);
    latent[i] = (v[i] - expected(rows[i])) * Math.exp(-logWidth);
    logVolume += logWidth;
    // One logarithm serves several rows.
    volume *= scale[i];
    if (i % 8 === 7 || i === count - 1) {
      logVolume += Math.log(volume);
      volume = 1;
    }
  }
  return logVolume;
}

/** z at x, and ln |∂x/∂z|. */
export function toLatent(map: TransportMap, x: readonly number[]): { z: number[]; logVolume: number } {
  const logVolume = mapPoint(map, x);
  return { z: range(x.length).map((i) => latent[i]), logVolume };
}

/** The inverse of `toLatent`. Coordinates beyond the end of z are put at their expected place. */
export function fromLatent(map: TransportMap, z: readonly number[]): number[] {
  const x = zeros(map.order.length);
  reserve(x.length);
  map.rows.forEach((row, i) => {
    v[i] = expected(row) + (i < z.length ? z[i] * Math.exp(evaluate(row.spread)) : 0);
    seen[i] = saturate(v[i]);
    x[map.order[i]] = map.centre[i] + map.scale[i] * v[i];
  });
  return x;
}

const constants = new Map<number, number>();

/** The log density of a Student-t vector of n coordinates, whose squared length is `squares`. */
export function logStudent(squares: number, n: number, freedom: number): number {
  const key = n * (MOST_FREEDOM + 1) + freedom;
  let constant = constants.get(key);
  if (constant === undefined) {
    constant = logGamma((freedom + n) / 2) - logGamma(freedom / 2) - (n / 2) * Math.log(freedom * Math.PI);
    constants.set(key, constant);
  }
  return constant - ((freedom + n) / 2) * Math.log1p(squares / freedom);
}

/** A Student-t vector for the map. With `given`, it shares that vector's hidden scale, as a Crank-Nicolson step needs. */
export function drawStudent({ order, freedom }: TransportMap, random: Random, given: readonly number[] = []): number[] {
  const chi = normals(random, freedom + given.length);
  const scale = Math.sqrt((freedom + dot(given, given)) / dot(chi, chi));
  return normals(random, order.length).map((value) => value * scale);
}

/** The map's log density at x. */
export function logMapDensity(map: TransportMap, x: readonly number[]): number {
  const logVolume = mapPoint(map, x);
  let squares = 0;
  for (let i = 0; i < x.length; i++) squares += latent[i] * latent[i];
  return logStudent(squares, x.length, map.freedom) - logVolume;
}

/** ln |∂x/∂z| at x, and the gradient in z of f + ln |∂x/∂z| from the gradient of f in x: one sweep back through the rows. */
export function pullBack(map: TransportMap, x: readonly number[], gradient: readonly number[]) {
  const { z, logVolume } = toLatent(map, x);
  const slopes = map.order.map((k, i) => gradient[k] * map.scale[i]);
  for (let i = x.length - 1; i >= 0; i--) {
    const { linear, shift, spread } = map.rows[i];
    for (let j = 0; j < i; j++) slopes[j] += slopes[i] * linear[j];
    addSlopes(shift, slopes[i], slopes);
    slopes[i] *= Math.exp(evaluate(spread));
    addSlopes(spread, slopes[i] * z[i] + 1, slopes);
  }
  return { logVolume, gradient: slopes };
}

/** The linear map of a mean and a covariance, or null if the covariance is singular. */
export function linearMap(mean: readonly number[], covariance: number[][]): TransportMap | null {
  const order = range(mean.length);
  const scale = order.map((k) => Math.sqrt(covariance[k][k]));
  const lower = cholesky(order.map((a, i) => order.map((b, j) => covariance[a][b] / (scale[i] * scale[j]))));
  if (!lower) return null;
  const inverseColumns = order.map((_, j) => solveLower(lower, zeros(order.length).with(j, 1)));
  const rows = order.map((_, i) => ({
    linear: range(i).map((j) => -inverseColumns[j][i] * lower[i][i]),
    shift: { terms: [], coefficients: [] },
    spread: { terms: [[]], coefficients: [Math.log(lower[i][i])] },
  }));
  return { order, centre: order.map((k) => mean[k]), scale, rows, freedom: MOST_FREEDOM };
}

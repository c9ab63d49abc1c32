import { dot, range, total, zeros } from '../../numerics/lists.js';
import { linearMap, logStudent, MOST_FREEDOM, saturate, type TransportMap, toLatent } from './map.js';
import { designOf, regress } from './regression.js';

/** Points with weights that add up to the number of independent points they are worth. */
export interface Cloud {
  points: number[][];
  weights: number[];
}

/** Trying every coordinate in every place costs the fifth power of the dimension. Beyond this they are ranked once. */
const MOST_REORDERED = 12;
/** A row whose ln σ has more variance than this is fitted again with the weights 1/σ². */
const UNEVEN = 0.05;

export function moments({ points, weights }: Cloud): { mean: number[]; covariance: number[][] } {
  const size = total(weights);
  const d = points[0].length;
  const mean = zeros(d);
  const covariance = mean.map(() => zeros(d));
  points.forEach((point, n) => {
    for (let i = 0; i < d; i++) mean[i] += (weights[n] / size) * point[i];
  });
  points.forEach((point, n) => {
    for (let i = 0; i < d; i++) {
      const row = covariance[i];
      const factor = (weights[n] / size) * (point[i] - mean[i]);
      for (let j = 0; j <= i; j++) row[j] += factor * (point[j] - mean[j]);
    }
  });
  for (let i = 0; i < d; i++) for (let j = 0; j < i; j++) covariance[j][i] = covariance[i][j];
  return { mean, covariance };
}

export function fitLinearMap(cloud: Cloud): TransportMap | null {
  const { mean, covariance } = moments(cloud);
  return linearMap(mean, covariance);
}

/** Regressions of a standardised coordinate on others: of its mean, and of the logarithm of what that leaves. */
function rowFitter(v: Float64Array[], weights: Float64Array) {
  const seen = v.map((values) => values.map(saturate));
  const all = range(v.length);
  const shiftTerms = (of: readonly number[]) => [
    [],
    ...of.map((i) => [i]),
    ...of.flatMap((i, place) => [...of.slice(0, place + 1).map((j) => [j, i]), [i, i, i]]),
  ];
  const shifts = designOf(shiftTerms(all), v, seen, weights);
  // The squares matter toward a bound, where the unbounded coordinates stretch a ridge of even width.
  const spreads = designOf([[], ...all.flatMap((i) => [[i], [i, i]])], seen, seen, weights);
  const size = shifts.norms[0];

  return (k: number, given: readonly number[], reweightings: number) => {
    let design = shifts;
    for (let pass = 0; ; pass++) {
      const shift = regress(design, v[k], given, 1 + given.length);
      // Least squares on ln |r| wastes some information, but a funnel's few widest points cannot rule it.
      const logs = shift.residuals.map((value) => Math.log(Math.abs(value) + 1e-12));
      const spread = regress(spreads, logs, given, 1);
      if (pass === reweightings || spread.explained < UNEVEN) {
        // Akaike's final prediction error: new points scatter more than the fitted ones.
        const inflation = (size + shift.terms.length) / Math.max(size - shift.terms.length, 1);
        const squares = spread.residuals.map((value) => Math.exp(2 * value));
        spread.coefficients[0] += Math.log((inflation * dot(squares, weights)) / size) / 2;
        return { shift, spread, gain: spread.explained - Math.log(shift.shrinkage) / 2 };
      }
      // Without these weights the mean is no better known in a neck than at the mouth, and misses the neck.
      const precisions = weights.map((weight, n) => weight * Math.exp(2 * (spread.residuals[n] - logs[n])));
      const factor = size / total([...precisions]);
      design = designOf(
        shiftTerms(given),
        v,
        seen,
        precisions.map((value) => value * factor),
      );
    }
  };
}

/**
 * A curved map for the cloud, with the `last` coordinates at the end. Its order is found unless one is given. Its
 * polynomials go on for `reach` times the usual distance before they level off.
 */
export function fitMap(
  cloud: Cloud,
  last: readonly number[],
  knownOrder: readonly number[] = [],
  reach = 1,
): TransportMap | null {
  const { mean, covariance } = moments(cloud);
  const scale = covariance.map((row, k) => reach * Math.sqrt(row[k]));
  if (!scale.every((value) => value > 0)) return null;
  const v = mean.map((centre, k) => new Float64Array(cloud.points.map((point) => (point[k] - centre) / scale[k])));
  const fitRow = rowFitter(v, Float64Array.from(cloud.weights));

  // From the back: each place goes to the coordinate that gains most, in log density, from curved terms in the rest.
  const order = [...knownOrder];
  let left = range(mean.length).filter((k) => !order.includes(k));
  while (left.length) {
    const pool = left.some((k) => last.includes(k)) ? left.filter((k) => last.includes(k)) : left;
    const ranked = pool
      .map((k) => ({ k, merit: fitRow(k, left.toSpliced(left.indexOf(k), 1), 0).gain - 1e-6 * scale[k] }))
      .toSorted((a, b) => a.merit - b.merit);
    order.unshift(...ranked.slice(-Math.max(1, left.length - MOST_REORDERED)).map(({ k }) => k));
    left = left.filter((k) => !order.includes(k));
  }

  const placed = (terms: number[][]) => terms.map((term) => term.map((factor) => order.indexOf(factor)));
  const rows = order.map((k, i) => {
    const { shift, spread } = fitRow(k, order.slice(0, i), 3);
    // The constant comes first, then the i linear terms.
    const terms = placed(shift.terms);
    return {
      linear: range(i).map((j) => shift.coefficients[terms.findIndex((term) => term.length === 1 && term[0] === j)]),
      shift: { terms: terms.toSpliced(1, i), coefficients: shift.coefficients.toSpliced(1, i) },
      spread: { terms: placed(spread.terms), coefficients: spread.coefficients },
    };
  });
  const sound = rows.every(({ linear, shift, spread }) =>
    Number.isFinite(total([...linear, ...shift.coefficients, ...spread.coefficients])),
  );
  if (!sound) return null;
  return { order, centre: order.map((k) => mean[k]), scale: order.map((k) => scale[k]), rows, freedom: MOST_FREEDOM };
}

/** The map with every width multiplied by `factor`. */
export function widened(map: TransportMap, factor: number): TransportMap {
  const rows = map.rows.map(({ spread, ...row }) => ({
    ...row,
    spread: { ...spread, coefficients: spread.coefficients.with(0, spread.coefficients[0] + Math.log(factor)) },
  }));
  return { ...map, rows };
}

function squaredRadii(map: TransportMap, { points }: Cloud): number[] {
  return points.map((x) => toLatent(map, x).z).map((z) => dot(z, z));
}

/** The weights (ν + d) / (ν + |z|²), with which least squares is a step of EM for a Student-t. */
export function downweighted(cloud: Cloud, map: TransportMap): Cloud {
  const { freedom, order } = map;
  const radii = squaredRadii(map, cloud);
  return {
    ...cloud,
    weights: cloud.weights.map((weight, n) => (weight * (freedom + order.length)) / (freedom + radii[n])),
  };
}

/** The map with the degrees of freedom, and the width to go with them, under which the cloud is likeliest. */
export function withTails(map: TransportMap | null, cloud: Cloud): TransportMap | null {
  if (!map) return null;
  const d = map.order.length;
  const radii = squaredRadii(map, cloud);
  const average = (of: (radius: number) => number) => dot(radii.map(of), cloud.weights) / total(cloud.weights);
  const fits = [MOST_FREEDOM, 8, 4, 2, 1].map((freedom) => {
    let variance = 1;
    for (let i = 0; i < 6; i++) {
      const weight = (radius: number) => 1 / (freedom + radius / variance);
      variance = average((radius) => weight(radius) * radius) / average(weight) / d;
    }
    const score = average((radius) => logStudent(radius / variance, d, freedom)) - (d / 2) * Math.log(variance);
    return { freedom, variance, score };
  });
  const { freedom, variance } = fits.reduce((a, b) => (b.score > a.score ? b : a));
  return variance > 0 && variance < Infinity ? { ...widened(map, Math.sqrt(variance)), freedom } : null;
}

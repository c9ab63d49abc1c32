import { range, total, zeros } from '../../numerics/lists.js';
import { type Chart, normalChart } from './chart.js';
import { dictionary, fitSpread, regress } from './regression.js';

/** Points with weights that add up to the number of independent points they are worth. */
export interface Cloud {
  points: number[][];
  weights: number[];
}

/** Trying every coordinate in every place costs the fifth power of the dimension: about 0.1 s a chart here. */
const MOST_REORDERED = 16;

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

export function fitLinearChart(cloud: Cloud): Chart | null {
  const { mean, covariance } = moments(cloud);
  return normalChart(mean, covariance);
}

/** A curved chart for the cloud, with the `stiff` coordinates last. Its order is found unless one is given. */
export function fitChart(cloud: Cloud, stiff: readonly number[], knownOrder: readonly number[] = []): Chart | null {
  const { mean, covariance } = moments(cloud);
  const scale = covariance.map((row, k) => Math.sqrt(row[k]));
  if (!scale.every((value) => value > 0)) return null;
  const v = mean.map((centre, k) => new Float64Array(cloud.points.map((point) => (point[k] - centre) / scale[k])));
  const words = dictionary(v, cloud.weights);

  // From the back: each place goes to the coordinate that products of the remaining ones explain best.
  const order = [...knownOrder];
  let left = range(mean.length).filter((k) => !order.includes(k));
  while (left.length) {
    const pool = left.some((k) => stiff.includes(k)) ? left.filter((k) => stiff.includes(k)) : left;
    const merit = pool.map((k) =>
      left.length > MOST_REORDERED
        ? -scale[k]
        : regress(
            words,
            k,
            left.filter((j) => j !== k),
          ).straightening -
          1e-6 * scale[k],
    );
    const last = pool[Math.max(0, merit.indexOf(Math.max(...merit)))];
    order.unshift(last);
    left = left.filter((k) => k !== last);
  }

  const rows = order.map((k, i) => {
    const given = order.slice(0, i);
    const { solve, variance } = regress(words, k, given);
    const { terms, coefficients, residuals } = solve();
    // The constant comes first, then the linear terms in the coordinates' own order.
    const places = terms.map((term) => term.map((factor) => order.indexOf(factor)));
    return {
      linear: range(i).map((j) => coefficients[places.findIndex((term) => term.length === 1 && term[0] === j)]),
      shift: { terms: places.toSpliced(1, i), coefficients: coefficients.toSpliced(1, i) },
      spread: fitSpread(words, residuals, given, variance),
    };
  });
  const sound = rows.every(({ linear, shift, spread }) =>
    Number.isFinite(total([...linear, ...shift.coefficients, ...spread.coefficients])),
  );
  return sound ? { order, centre: order.map((k) => mean[k]), scale: order.map((k) => scale[k]), rows } : null;
}

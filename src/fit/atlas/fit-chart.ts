import { clamp, dot, range, solveUpper, total, zeros } from '../linear.js';
import { type Chart, normalChart, type Polynomial, saturate } from './chart.js';

/** Points with weights that add up to the number of independent points they are worth. */
export interface Cloud {
  points: number[][];
  weights: number[];
}

/** The rise in 2 ln L that a term must bring. Of a hundred useless terms, about one passes by chance. */
const TERM_PRICE = 7;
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

/** Every term that a shift may use, as a weighted column: 1, the coordinates, their products and their cubes. */
function dictionary(v: Float64Array[], weights: number[]) {
  const d = v.length;
  const seen = v.map((values) => values.map(saturate));
  const products = range(d).flatMap((i) => [...range(i + 1).map((j) => [j, i]), [i, i, i]]);
  const terms = [[], ...range(d).map((i) => [i]), ...products];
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
  const overlaps = (t: number) => (cache[t] ??= columns.map((other, u) => cache[u]?.[t] ?? dot(columns[t], other)));
  return { terms, columns, overlaps, seen, roots, norms: columns.map((values) => dot(values, values)) };
}

/** Least squares of one coordinate on some others: all linear terms, then the products that pay, best first. */
function regress({ terms, overlaps, norms }: ReturnType<typeof dictionary>, target: number, given: number[]) {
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

  range(given.length + 1).forEach(choose);
  const linearMisfit = misfit;
  while (chosen.length < size / 4) {
    const gains = norm.map((value, b) => (value > 1e-8 * size ? (pull[b] * pull[b]) / value : 0));
    const best = Math.max(...gains);
    if (!(((size - chosen.length) * best) / misfit > TERM_PRICE)) break;
    choose(gains.indexOf(best));
  }
  return {
    chosen: chosen.map((a) => allowed[a]),
    coefficients: solveUpper(
      chosen.map((a) => factors[a]),
      projections,
    ),
    // Akaike's final prediction error: new points scatter more than the fitted ones.
    variance: (misfit / size) * ((size + chosen.length) / Math.max(size - chosen.length, 1)),
    straightening: linearMisfit / misfit,
  };
}

/** ln σ as a straight line in the earlier coordinates that it clearly depends on, by Fisher scoring. */
function fitSpread(squares: number[], seen: Float64Array[], weights: number[], variance: number): Polynomial {
  const size = total(weights);
  const slopes = zeros(seen.length);
  let scaled = squares;
  let level = 0;
  for (let pass = 0; pass < 5 && seen.length; pass++) {
    const average = total(scaled) / size;
    const excess = scaled.map((square, n) => square / average - weights[n]);
    const scores = seen.map((values) => dot(excess, values));
    const best = scores.reduce((top, score, j) => (Math.abs(score) > Math.abs(scores[top]) ? j : top), 0);
    if (
      !(
        scores[best] ** 2 >
        1.5 *
          TERM_PRICE *
          dot(
            excess,
            excess.map((value, n) => value / weights[n]),
          )
      )
    )
      break;
    const step = clamp(scores[best] / (2 * size), -0.3, 0.3);
    slopes[best] += step;
    scaled = scaled.map((square, n) => square * Math.exp(-2 * step * seen[best][n]));
    level = Math.log(total(scaled) / total(squares));
  }
  const used = range(seen.length).filter((j) => slopes[j] !== 0);
  return {
    terms: [[], ...used.map((j) => [j])],
    coefficients: [(Math.log(variance) + level) / 2, ...used.map((j) => slopes[j])],
  };
}

/** A curved chart for the cloud, with the `stiff` coordinates last. Its order is found unless one is given. */
export function fitChart(cloud: Cloud, stiff: number[], knownOrder?: number[]): Chart | null {
  const { mean, covariance } = moments(cloud);
  const scale = covariance.map((row, k) => Math.sqrt(row[k]));
  if (!scale.every((value) => value > 0)) return null;
  const v = mean.map((centre, k) => Float64Array.from(cloud.points, (point) => (point[k] - centre) / scale[k]));
  const words = dictionary(v, cloud.weights);

  // From the back: each place goes to the coordinate that products of the remaining ones explain best.
  const order = knownOrder ?? [];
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
    const { chosen, coefficients, variance } = regress(words, k, given);
    const residuals = words.columns[k + 1].slice();
    const linear = zeros(i);
    const shift: Polynomial = { terms: [], coefficients: [] };
    chosen.forEach((t, c) => {
      const values = words.columns[t];
      for (let n = 0; n < residuals.length; n++) residuals[n] -= coefficients[c] * values[n];
      const term = words.terms[t].map((factor) => order.indexOf(factor));
      if (term.length === 1) linear[term[0]] = coefficients[c];
      else {
        shift.terms.push(term);
        shift.coefficients.push(coefficients[c]);
      }
    });
    const squares = Array.from(residuals, (value) => value * value);
    return {
      linear,
      shift,
      spread: fitSpread(
        squares,
        given.map((j) => words.seen[j]),
        cloud.weights,
        variance,
      ),
    };
  });
  const sound = rows.every(({ linear, shift, spread }) =>
    Number.isFinite(total([...linear, ...shift.coefficients, ...spread.coefficients])),
  );
  return sound
    ? { order, centre: order.map((k) => mean[k]), scale: order.map((k) => scale[k]), rows, stiff: stiff.length }
    : null;
}

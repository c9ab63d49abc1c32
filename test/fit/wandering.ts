// A random history that is seen through a smoothing, with noise. Its marginal likelihood is known in closed form.
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { createRandom, normals, seedState } from '../../src/fit/random.js';
import { posteriorOf } from '../../src/fit/target.js';
import { range } from '../../src/numerics/lists.js';

const [COUNT, POINTS] = [30, 45];
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** White noise passed twice through an exponential filter, with a variance near 1. */
function curve(timescale, z) {
  const kept = Math.exp(-Math.sqrt(3) / timescale);
  const [lost, both] = [1 - kept ** 2, 1 + kept ** 2];
  const c = [z[0], (2 * kept * z[0] + lost * z[1]) / both];
  for (let k = 2; k < COUNT; k++)
    c.push(2 * kept * c[k - 1] - kept ** 2 * c[k - 2] + Math.sqrt(lost ** 3 / both) * z[k]);
  return c;
}

/** The curve fades over `width` twice, as it does by escape and by light crossing. */
export function model([swing, timescale, width, ...z]) {
  const kept = Math.exp(-1 / width);
  let [light, later] = [0, 0];
  const seen = curve(timescale, z).map((value) => {
    light += (1 - kept) * (value - light);
    return (later += (1 - kept) * (light - later));
  });
  return range(POINTS).map((i) => swing * seen[Math.floor((i * COUNT) / POINTS)]);
}

export const HYPER = [
  { name: 'swing', unit: '', value: 1, prior: 'log-uniform', min: 0.05, max: 200 },
  { name: 'h.timescale', unit: '', value: 3, prior: 'log-uniform', min: 1, max: 30 },
  { name: 'width', unit: '', value: 1, prior: 'log-uniform', min: 0.8, max: 1.3 },
];

export function observed(seed, truth) {
  const random = createRandom(seedState(seed));
  return model([...truth, ...normals(random, COUNT)]).map((value) => value + random.normal());
}

const responses = (hyper) => range(COUNT).map((k) => model([...hyper, ...range(COUNT).map((j) => Number(j === k))]));

export function wandering(data) {
  const free = [
    ...HYPER,
    ...range(COUNT).map((k) => ({ name: `h.z${k + 1}`, unit: '', value: 0, prior: 'normal', mean: 0, sigma: 1 })),
  ];
  const residuals = (theta) => Float64Array.from(model(theta), (value, i) => data[i] - value);
  const value = (theta) => -sum(residuals(theta).map((r) => r * r)) / 2;
  let known = { key: '', columns: [] };
  const columnsAt = (theta) => {
    const [base, hyper] = [residuals(theta), Array.from(theta.slice(0, 3))];
    if (known.key !== hyper.join()) known = { key: hyper.join(), columns: responses(hyper) };
    return [
      ...hyper.map((own, k) => residuals(theta.with(k, own * (1 + 1e-7))).map((r, i) => (r - base[i]) / (1e-7 * own))),
      ...known.columns.map((column) => Float64Array.from(column).map((one) => -one)),
    ];
  };
  const slopeOf = (theta, weights) =>
    Float64Array.from(columnsAt(theta), (slopes) => sum(slopes.map((slope, i) => slope * weights[i])));
  const history = { op: 'history', history: { shape: 'random', spacing: 1, coefficients: COUNT }, inputs: [] };
  return posteriorOf(
    { free, parameters: { h: { text: '', expression: history } }, datasets: [], flares: [] },
    {
      points: POINTS,
      failures: { count: 0, cause: null },
      value,
      ofData: value,
      gradient: (theta) => ({
        value: value(theta),
        gradient: slopeOf(
          theta,
          residuals(theta).map((r) => -r),
        ),
      }),
      residuals,
      both: (theta) => ({ value: value(theta), residuals: residuals(theta) }),
      jacobian: (theta, only = range(free.length)) => ({
        residuals: residuals(theta),
        columns: columnsAt(theta).filter((_, k) => only.includes(k)),
      }),
      slopeOf,
      datasets: (theta) => [{ name: 'toy', chi2: -2 * value(theta), model: model(theta) }],
    },
  );
}

/** ln N(data; 0, 1 + R Rᵀ) for the responses R, less the constant that the likelihood leaves out. */
export function marginal(data, hyper) {
  const response = new Matrix(responses(hyper));
  const factor = new CholeskyDecomposition(response.transpose().mmul(response).add(Matrix.eye(POINTS)));
  const y = Matrix.columnVector(data);
  return -y.dot(factor.solve(y)) / 2 - sum(factor.lowerTriangularMatrix.diag().map(Math.log));
}

// The benchmark's posterior by plain importance sampling, which uses no chain, map or emulator, beside a sampler's.
// ln t_D0 is cut into cells. In each the rest, u, are drawn by randomize-then-optimize: with J the Jacobian at the least χ²
// and (JᵀJ)⁻¹ = L Lᵀ, Newton's method solves Lᵀ Jᵀ r(u) = z for a Student-t z. The density of u is that of z × |det ∂z/∂u|.
// usage: node bench/reference-tails.mjs [RESULT.json...]     (of flarefit sample --json, or a run folder's result.json)
import { readFileSync } from 'node:fs';
import { CholeskyDecomposition, determinant, inverse, Matrix, solve } from 'ml-matrix';
import { createRandom, normals, seedState } from '../dist/fit/random.js';
import { createPosterior, loadProject } from '../dist/index.js';
import { logGamma } from '../dist/numerics/special.js';

const [CELLS, DRAWS, FREEDOM] = [40, 250, 20];

const { problem, likelihood, names } = createPosterior(await loadProject('test/fixtures/benchmark/flare.yaml'));
const slow = names.indexOf('t_D0');
const rest = problem.free.toSpliced(slow, 1);
const sum = (values) => values.reduce((a, b) => a + b, 0);
/** A parameter's value at u, ∂value/∂u, and the logarithm of its prior density in u. */
function at({ name, min, max }, u) {
  const [value, slope] = name === 't0' ? [u, 1] : name === 't_A0' ? [1 / u, -1 / u ** 2] : [Math.exp(u), Math.exp(u)];
  const density = name === 't0' ? 1 / (max - min) : Math.abs(slope) / value / Math.log(max / min);
  return { value, slope, logPrior: value > min && value < max ? Math.log(density) : -Infinity };
}
const thetaOf = (u, time) => Float64Array.from(rest.map((prior, k) => at(prior, u[k]).value).toSpliced(slow, 0, time));

/** The residuals as a column, and a row of their slopes for each u. */
function linearised(u, time) {
  const { residuals, columns } = likelihood.jacobian(thetaOf(u, time));
  const slopes = columns.toSpliced(slow, 1).map((column, k) => column.map((c) => c * at(rest[k], u[k]).slope));
  return { residuals: Matrix.columnVector(residuals), slopes: new Matrix(slopes) };
}

/** Gauss-Newton steps at one t_D0. */
function leastSquares(from, time) {
  let u = from;
  for (let i = 0; ; i++) {
    const { residuals, slopes } = linearised(u, time);
    const covariance = inverse(slopes.mmul(slopes.transpose()));
    if (i === 7) {
      const symmetric = Matrix.add(covariance, covariance.transpose()).mul(0.5);
      const lower = new CholeskyDecomposition(symmetric).lowerTriangularMatrix;
      return { u, time, chi2: residuals.norm() ** 2, lower, whitening: lower.transpose().mmul(slopes) };
    }
    const step = covariance.mmul(slopes.mmul(residuals)).to1DArray();
    u = u.map((value, k) => value - 0.7 * step[k]);
  }
}

/** The u that gives z, with ln |det ∂z/∂u|, or null if Newton's method does not reach it. */
function solved({ whitening }, from, time, z) {
  let u = from;
  for (let i = 0; i < 8; i++) {
    const { residuals, slopes } = linearised(u, time);
    const error = whitening.mmul(residuals).sub(Matrix.columnVector(z));
    const derivative = whitening.mmul(slopes.transpose());
    const logSlope = Math.log(Math.abs(determinant(derivative)));
    if (!Number.isFinite(logSlope + error.norm())) return null;
    const step = solve(derivative, error).to1DArray();
    u = u.map((value, k) => value - step[k]);
    // The step just taken squares this error.
    if (error.norm() < 0.1) return { u, logSlope };
  }
  return null;
}

const NEAR_BEST = { B_rad: 0.172, R_rad_start: 4.07e15, beam_obj: 28.1, L_inj: 9e37, t_A0: 11500, T_esc_acc: 3.4 };
Object.assign(NEAR_BEST, { TStop_Acc: 1.48e5, T_esc_rad: 2.86, t0: 60000.01 });
const { min, max } = problem.free[slow];
const width = Math.log(max / min) / CELLS;
const first = leastSquares(
  rest.map(({ name }) => ({ t0: NEAR_BEST.t0, t_A0: 1 / NEAR_BEST.t_A0 })[name] ?? Math.log(NEAR_BEST[name])),
  max,
);
const edges = [first];
// From the top of the prior down, until the likelihood has fallen by e¹⁰. The ridge is nearly straight in the rate 1/t_D0.
while (edges.length <= CELLS && edges.at(-1).chi2 < Math.min(...edges.map(({ chi2 }) => chi2)) + 20) {
  const [last, before] = [edges.at(-1), edges.at(-2)];
  const time = last.time * Math.exp(-width);
  const guess = last.u.map((own, k) => own + (before ? Math.exp(width) * (own - before.u[k]) : 0));
  edges.push(leastSquares(guess, time));
}
const random = createRandom(seedState(1));
const d = rest.length;
const logConstant = logGamma((FREEDOM + d) / 2) - logGamma(FREEDOM / 2) - (d / 2) * Math.log(FREEDOM * Math.PI);
const draws = [];
let unsolved = 0;
for (let cell = 1; cell < edges.length; cell++) {
  const [above, below] = [edges[cell - 1], edges[cell]];
  for (let i = 0; i < DRAWS; i++) {
    const time = below.time * Math.exp(width * random.uniform());
    const share = (1 / time - 1 / above.time) / (1 / below.time - 1 / above.time);
    const scale = Math.sqrt(FREEDOM / sum(normals(random, FREEDOM).map((z) => z * z)));
    const z = normals(random, d).map((value) => value * scale);
    const offset = above.lower.mmul(Matrix.columnVector(z)).to1DArray();
    const guess = above.u.map((own, k) => own + share * (below.u[k] - own) + offset[k]);
    const { u, logSlope } = solved(above, guess, time, z) ?? {};
    if (!u) {
      unsolved++;
      continue;
    }
    const logProposal = logConstant - ((FREEDOM + d) / 2) * Math.log1p(sum(z.map((v) => v * v)) / FREEDOM) + logSlope;
    const logPrior = sum(rest.map((prior, k) => at(prior, u[k]).logPrior)) - Math.log(CELLS * DRAWS);
    const theta = thetaOf(u, time);
    if (logPrior > -Infinity) draws.push({ theta, logWeight: likelihood.value(theta) + logPrior - logProposal });
  }
}

const top = draws.reduce((most, { logWeight }) => Math.max(most, logWeight), -Infinity);
const weights = draws.map(({ logWeight }) => Math.exp(logWeight - top));
const ess = sum(weights) ** 2 / sum(weights.map((w) => w * w));
console.log(
  `${draws.length} draws worth ${ess.toFixed(0)}, ${unsolved} unsolved; ln Z ${(top + Math.log(sum(weights))).toFixed(3)} ± ${(ess ** -0.5).toFixed(3)}`,
);
const below = (k, value) => sum(weights.filter((_, i) => draws[i].theta[k] < value)) / sum(weights);
for (const path of process.argv.slice(2)) {
  const file = JSON.parse(readFileSync(path, 'utf8'));
  const { parameters, evidence } = file.result ?? file;
  console.log(
    `${path}: ln Z ${evidence?.logZ.toFixed(3)} ± ${evidence?.error.toFixed(3)}. The reference's share below each quantile:`,
  );
  for (const [k, name] of names.entries()) {
    const shares = ['q025', 'q16', 'median', 'q84', 'q975'].map((key) =>
      (100 * below(k, parameters[name][key])).toFixed(1).padStart(6),
    );
    console.log(name.padEnd(12) + shares.join(''));
  }
}

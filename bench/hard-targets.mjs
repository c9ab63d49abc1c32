// Densities with exact answers, of the shapes that mislead samplers. Each has a `start`, a `gradient`, its `logZ`, and
// `levels`: a map from a draw to numbers that are exactly uniform on 0..1, in which every tail is judged. Those
// with a neck also have `drawAt`: an exact draw, given the first of its levels.
import { logGamma, logSumExp, normalCdf, normalQuantile } from '../dist/numerics/special.js';

const LOG_2PI = Math.log(2 * Math.PI);
const logNormal = (x, mean, sd) => -0.5 * ((x - mean) / sd) ** 2 - Math.log(sd) - LOG_2PI / 2;
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** x0 is standard normal, and each other coordinate normal about bend(x0) with the width size × exp(rate × x0). */
function horn(d, { rate, size = 1, bend = () => [0, 0] }) {
  const given = (x0) => [...bend(x0), size * Math.exp(rate * x0)];
  return {
    start: Array(d).fill(0.1),
    logZ: 0,
    given,
    withDimensions: (more) => horn(more, { rate, size, bend }),
    gradient(x) {
      const [centre, slope, sd] = given(x[0]);
      const gradient = [-x[0]];
      let value = logNormal(x[0], 0, 1);
      for (let i = 1; i < d; i++) {
        const z = (x[i] - centre) / sd;
        value += logNormal(x[i], centre, sd);
        gradient[0] += (z * slope) / sd + rate * (z * z - 1);
        gradient.push(-z / sd);
      }
      return { value, gradient };
    },
    levels: (x) => [x[0], (x[1] - given(x[0])[0]) / given(x[0])[2]].map(normalCdf),
    drawAt(level, random) {
      const [centre, , sd] = given(normalQuantile(level));
      return [normalQuantile(level), ...Array.from({ length: d - 1 }, () => centre + sd * random.normal())];
    },
  };
}

/** The same density in coordinates reflected so that its axis lies along none of them. */
function reflected({ start, logZ, gradient, levels, drawAt }) {
  const normal = start.map((_, k) => Math.sqrt(k + 1));
  const reflect = (x) => {
    const along = (2 * sum(normal.map((n, k) => n * x[k]))) / sum(normal.map((n) => n * n));
    return normal.map((n, k) => x[k] - along * n);
  };
  const turned = (x) => {
    const at = gradient(reflect(x));
    return { value: at.value, gradient: reflect(at.gradient) };
  };
  return {
    start,
    logZ,
    gradient: turned,
    levels: (x) => levels(reflect(x)),
    drawAt: (level, random) => reflect(drawAt(level, random)),
  };
}

/** The logarithm of a density's integral and its distribution function, by the midpoint rule. */
function tabulated(logDensity, low, high, cells = 20000) {
  const step = (high - low) / cells;
  const logs = Array.from({ length: cells }, (_, i) => logDensity(low + (i + 0.5) * step));
  const logSum = logSumExp(logs);
  let below = 0;
  const cumulative = logs.map((value) => (below += Math.exp(value - logSum)));
  const cdf = (x) => cumulative[Math.min(cells - 1, Math.max(0, Math.floor((x - low) / step)))];
  const quantile = (level) => low + step * cumulative.findIndex((share) => share >= level);
  return { logZ: logSum + Math.log(step), cdf, quantile };
}

/** Centred group means: x = (ln τ, μ, θ…), with θ ~ N(μ, τ), y ~ N(θ, σ), μ ~ N(0, 1), and `prior` on ln τ. */
function hierarchy(ys, sigmas, prior) {
  // Given τ the rest is normal, and integrates in closed form.
  const given = (u) => {
    const sds = sigmas.map((sigma) => Math.hypot(sigma, Math.exp(u)));
    return { sds, precision: 1 + sum(sds.map((sd) => sd ** -2)), pull: sum(ys.map((y, j) => y / sds[j] ** 2)) };
  };
  const { logZ, cdf, quantile } = tabulated(
    (u) => {
      const { sds, precision, pull } = given(u);
      return (
        prior(u)[0] + sum(ys.map((y, j) => logNormal(y, 0, sds[j]))) + (pull ** 2 / precision - Math.log(precision)) / 2
      );
    },
    -25,
    8,
  );
  return {
    start: [0, 0, ...ys.map((y) => y / 10)],
    logZ,
    gradient(x) {
      const [tau, [logPrior, slope]] = [Math.exp(x[0]), prior(x[0])];
      const gradient = [slope, -x[1]];
      let value = logPrior + logNormal(x[1], 0, 1);
      ys.forEach((y, j) => {
        const z = (x[j + 2] - x[1]) / tau;
        value += logNormal(x[j + 2], x[1], tau) + logNormal(y, x[j + 2], sigmas[j]);
        gradient[0] += z * z - 1;
        gradient[1] += z / tau;
        gradient.push(-z / tau + (y - x[j + 2]) / sigmas[j] ** 2);
      });
      return { value, gradient };
    },
    levels: (x) => [cdf(x[0])],
    drawAt(level, random) {
      const u = quantile(level);
      const { sds, precision, pull } = given(u);
      const mu = pull / precision + random.normal() / Math.sqrt(precision);
      const shrunk = sds.map((sd) => Math.exp(u) / sd);
      return [u, mu, ...ys.map((y, j) => mu + (y - mu) * shrunk[j] ** 2 + sigmas[j] * shrunk[j] * random.normal())];
    },
  };
}
const halfCauchy = (u) => [Math.log(2 / Math.PI) + u - Math.log1p(Math.exp(2 * u)), -Math.tanh(u)];

/** A Student-t in d dimensions with 1 or 2 degrees of freedom, or with `separate` a product of d of them. */
function student(d, freedom, separate) {
  const n = separate ? 1 : d;
  const constant = logGamma((freedom + n) / 2) - logGamma(freedom / 2) - (n / 2) * Math.log(freedom * Math.PI);
  const logDensity = (squares) => constant - ((freedom + n) / 2) * Math.log1p(squares / freedom);
  const cdf = (t) => 0.5 + (freedom === 1 ? Math.atan(t) / Math.PI : t / (2 * Math.sqrt(2 + t * t)));
  return {
    start: Array(d).fill(0.1),
    logZ: 0,
    gradient(point) {
      const x = Array.from(point);
      const all = sum(x.map((v) => v * v));
      return {
        value: separate ? sum(x.map((v) => logDensity(v * v))) : logDensity(all),
        gradient: x.map((v) => (-(freedom + n) * v) / (freedom + (separate ? v * v : all))),
      };
    },
    levels: (x) => [x[0], x[1]].map(cdf),
  };
}

/** A standard normal, and a second mode with this weight and width at `centre`. */
function distantMode(centre, weight, sd) {
  const parts = [
    { weight: 1 - weight, centre: centre.map(() => 0), sd: 1 },
    { weight, centre, sd },
  ];
  return {
    start: centre.map(() => 0.1),
    logZ: 0,
    gradient(x) {
      const logs = parts.map(
        (part) => Math.log(part.weight) + sum(part.centre.map((c, k) => logNormal(x[k], c, part.sd))),
      );
      const value = logSumExp(logs);
      const pull = (k) =>
        sum(parts.map((part, i) => (Math.exp(logs[i] - value) * (part.centre[k] - x[k])) / part.sd ** 2));
      return { value, gradient: centre.map((_, k) => pull(k)) };
    },
    levels: (x) => [sum(parts.map((part) => part.weight * normalCdf((x[0] - part.centre[0]) / part.sd)))],
  };
}

const SCHOOLS = { y: [28, 8, -3, 7, -1, 1, 18, 12], sigma: [15, 10, 16, 11, 9, 11, 10, 18] };
const fifth = (values) => values.map((value) => value / 5);

export const HARD_TARGETS = {
  funnel: horn(5, { rate: 1.5 }),
  'funnel-10': horn(10, { rate: 1.5 }),
  'turned-funnel': reflected(horn(4, { rate: 1.2 })),
  schools: hierarchy(fifth(SCHOOLS.y), fifth(SCHOOLS.sigma), halfCauchy),
  groups: hierarchy([0.4, -0.9, 1.3, 0.1], [1, 1, 1, 1], (u) => [logNormal(u, -0.5, 1.5), -(u + 0.5) / 1.5 ** 2]),
  horn: horn(3, { rate: 1.2, size: 0.15, bend: (x) => [x * x, 2 * x] }),
  'wavy-horn': horn(4, { rate: -1, size: 0.1, bend: (x) => [Math.sin(2 * x), 2 * Math.cos(2 * x)] }),
  student: student(6, 2, false),
  cauchys: student(4, 1, true),
  'far-mode': distantMode([9, -9, 9, 9], 0.06, 1),
  'narrow-mode': distantMode([6, 3, 0, -2], 0.1, 0.3),
  'cubic-horn': horn(3, { rate: -1.3, size: 0.2, bend: (x) => [x ** 3 / 3, x * x] }),
  // Nothing in the samplers was chosen with these two in view. Keep it so.
  'turned-horn': reflected(horn(3, { rate: 0.9, size: 0.2, bend: (x) => [Math.exp(x / 2), Math.exp(x / 2) / 2] })),
  'six-groups': hierarchy([2.1, -0.3, 0.8, -1.4, 0.2, 0.5], [0.7, 1.5, 1, 2, 0.8, 1.2], halfCauchy),
};

/** `wrong` if a converged run's share of draws in a tail is off by 3 standard errors at 400 draws, or ln Z by 4 of its own. */
export function judge({ levels, logZ }, { converged, chains, evidence }) {
  const draws = chains.flatMap((chain) => chain.draws).map(levels);
  const pulls = (draws[0] ?? []).flatMap((_, k) =>
    [0.025, 0.1, 0.5, 0.9, 0.975].map((level) => {
      const share = draws.filter((draw) => draw[k] < level).length / draws.length;
      return Math.abs(share - level) / Math.sqrt((level * (1 - level)) / 400);
    }),
  );
  const pull = Math.max(...pulls);
  const logZPull = evidence ? (evidence.logZ - logZ) / evidence.error : 0;
  const wrong = pull > 3 || Math.abs(logZPull) > 4;
  return { pull, logZPull, verdict: converged ? (wrong ? 'wrong' : 'right') : 'unconverged' };
}

export const targetOf = ({ start, gradient }) => ({ start, gradient, logDensity: (x) => gradient(x).value });

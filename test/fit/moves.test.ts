// In the samplers the moves cover for each other, so each must also keep the target when it is alone.
import { expect, test } from 'vitest';
import { createRandom, normals, seedState } from '../../src/fit/random.js';
import { firstGuide } from '../../src/fit/sampler/histories/first-guide.js';
import { plainChart, Space } from '../../src/fit/sampler/kernel/chart.js';
import { createNetwork } from '../../src/fit/sampler/kernel/network.js';
import { anchorAt, corrected, released } from '../../src/fit/sampler/moves/correction.js';
import { MOVES } from '../../src/fit/sampler/moves/table.js';
import { confinedTo } from '../../src/fit/sampler/tasks/tails.js';
import { linearise, noEvaluations, surfaceOf } from '../../src/fit/surface.js';
import { thetaAt } from '../../src/fit/target.js';
import { column, range, total } from '../../src/numerics/lists.js';
import { regression } from './targets.js';
import { model, wandering } from './wandering.js';

/** Exact draws stay exact under any number of correct moves. Gives the largest change in a feature's mean, in σ. */
function drift(apply, exact, features, { draws = 2500, scale = 0.6 } = {}) {
  const pairs = range(draws).map(() => {
    const { x, setting } = exact();
    let walker = setting.space.place({ x, logDensity: setting.surface.value(x) });
    for (let i = 0; i < 3; i++) ({ walker } = apply(setting, walker, scale));
    return [x, walker.x];
  });
  expect(pairs.filter(([from, to]) => String(from) !== String(to)).length / draws).toBeGreaterThan(0.15);
  const changes = pairs.map(([from, to]) => features(to).map((value, k) => value - features(from)[k]));
  const pulls = changes[0].map((_, k) => column(changes, k)).map((own) => total(own) / Math.hypot(...own) || 0);
  return Math.max(...pulls.map(Math.abs));
}
const LIMIT = 3.5;

/** All that it has learnt is wrong, and reaches well past the priors' walls. */
function poorKernel(chart, random) {
  const d = chart.outer.length;
  const round = (size) => plainChart(range(d)).matrix.map((row) => row.map((one) => one * size));
  const mixture = [
    { weight: 0.7, centre: range(d).fill(0.4), lower: round(1.2) },
    { weight: 0.3, centre: range(d).fill(-0.6), lower: round(0.5) },
  ];
  const network = createNetwork(
    range(d + 1).map(() => normals(random, 3).map((one) => one / 2)),
    random,
    2,
  );
  const emulator = { frame: chart, network, level: 0, steps: [0.5, 0.3] };
  return { chart, mixture, emulator, partners: range(6).map(() => normals(random, d)), basis: null, guide: null };
}

function poorCase(picks, tail, shear) {
  const priors = [
    { prior: 'normal', mean: 0, sigma: 1, min: -1.5, value: 0 },
    { prior: 'log-uniform', min: 0.3, max: 2, value: 1 },
  ];
  const posterior = regression(priors, (_, b) => b[1] * Math.exp(b[0] / 2) - b[0] ** 2 / 3, [0], [0.6], 0.4);
  const random = createRandom(seedState(1));
  const chart = {
    outer: [0, 1],
    picks,
    shear,
    centre: new Space(posterior, { ...plainChart([0, 1]), picks }).whiten([0.2, 0.1]),
    matrix: [
      [0.8, 0],
      [-0.2, 0.4],
    ],
    inverse: [
      [1.25, 0],
      [0.625, 2.5],
    ],
    logDeterminant: Math.log(0.32),
    bend: { coefficients: [[0.1], [-0.2, 0.1, 0.3]], widths: [1.1, 0.8], tapers: [[], [0.4]] },
  };
  const free = {
    surface: surfaceOf(posterior, noEvaluations()),
    random,
    kernel: poorKernel(chart, random),
    space: new Space(posterior, chart),
  };
  const setting = tail ? confinedTo(free, tail) : free;
  // By rejection from the prior.
  return function exact() {
    const x = normals(random, 2);
    const [residual] = posterior.likelihood.residuals(thetaAt(posterior, x));
    return Math.log(random.uniform()) < -(residual ** 2) / 2 && setting.surface.value(x) > -Infinity
      ? { x, setting }
      : exact();
  };
}
const moments = ([a, b]) => [a, b, a * a, b * b, a * b];
const PLAIN = Object.keys(MOVES).filter((name) => name !== 'guided HMC');

test.each(PLAIN)('%s keeps the target between walls, with a poor kernel', (name) => {
  expect(drift(MOVES[name].apply, poorCase([0, 0]), moments)).toBeLessThan(LIMIT);
});

test.each(['delayed acceptance', 'independence', 'NUTS'])('%s keeps it on the axis of a rate', (name) => {
  expect(drift(MOVES[name].apply, poorCase([0, 1]), moments, { scale: name === 'NUTS' ? 0.4 : 6 })).toBeLessThan(LIMIT);
});

test.each(['delayed acceptance', 'independence', 'NUTS'])('%s keeps it in a sheared chart', (name) => {
  const random = createRandom(seedState(7));
  const made = createNetwork([[0.5], [0], [0]], random, 1);
  const network = { ...made, layers: made.layers.map((weights) => weights.map((one) => one + 0.3 * random.normal())) };
  const shear = { centre: [0, 0], scales: [1, 0], moved: [1], units: [0.2], network };
  const scale = name === 'NUTS' ? 0.4 : 6;
  expect(drift(MOVES[name].apply, poorCase([0, 0], undefined, shear), moments, { scale })).toBeLessThan(LIMIT);
});

test.each(['delayed acceptance', 'manifold HMC', 'Laplace jump', 'slice'])(
  '%s keeps a tail that it is confined to',
  (name) => {
    const exact = poorCase([0, 0], { k: 0, sign: 1, edge: 0.8 });
    expect(drift(MOVES[name].apply, exact, moments, { draws: 1000 })).toBeLessThan(LIMIT);
  },
);

test('the harness fails a move that leaves out the volume of the chart', () => {
  const careless = (setting, from, scale) => MOVES.independence.apply(setting, { ...from, logVolume: 0 }, scale);
  expect(drift(careless, poorCase([0, 0]), moments)).toBeGreaterThan(LIMIT);
});

test.each([
  ['is exact with the correction', corrected, (pull) => pull < LIMIT],
  ['is wrong without it', (_setting, _from, to) => to, (pull) => pull > LIMIT],
])('a walk on a poor draft %s', (_, correct, holds) => {
  const onDraft = (given, from, scale) => {
    const exact = given.surface;
    const setting = {
      ...given,
      exact,
      surface: { ...exact, value: (x) => exact.value(x) + Math.sin(2 * x[0]) + x[1] },
    };
    const anchor = anchorAt(setting, from);
    const end = range(3).reduce(
      (at) => MOVES['random walk'].apply(setting, at, scale).walker,
      setting.space.place(released(anchor)),
    );
    const { x } = correct(setting, anchor, end);
    return { walker: setting.space.place({ x, logDensity: exact.value(x) }) };
  };
  expect(drift(onDraft, poorCase([0, 0]), moments, { draws: 1500 })).toSatisfy(holds);
});

test('guided HMC keeps a history between walls, with a poor guide', () => {
  const random = createRandom(seedState(2));
  const first = wandering(range(45).fill(0));
  const start = Array.from(first.start, (x, k) => (k < 3 ? x : random.normal()));
  const guide = firstGuide(first, start, linearise(first, start));
  guide.pulls = guide.pulls.map((pull) => pull.map(() => random.normal() / 20));
  guide.widths = {
    basis: plainChart(range(30)).matrix,
    logs: range(4).map(() => normals(random, 30).map((one) => one / 50)),
  };
  expect(guide.histories).toMatchObject([{ amplitude: 0, timescale: { place: 1 } }]);
  const kernel = { ...poorKernel(plainChart(guide.outer), random), guide };
  // A draw from the prior is an exact draw from the posterior of the data that are simulated from it.
  function exact() {
    const x = normals(random, 33);
    if (x[0] > -0.5) return exact();
    const posterior = wandering(model([...thetaAt(first, x)]).map((value) => value + random.normal()));
    const [surface, space] = [surfaceOf(posterior, noEvaluations()), new Space(posterior, kernel.chart, guide)];
    return { x, setting: confinedTo({ surface, random, kernel, space }, { k: 0, sign: -1, edge: 0.5 }) };
  }
  const features = (x) => [...moments(x), x[2], x[3] ** 2, total(x.slice(3).map((z) => z * z))];
  expect(drift(MOVES['guided HMC'].apply, exact, features, { draws: 400, scale: 0.25 })).toBeLessThan(LIMIT);
});

import { expect, test } from 'vitest';
import { createNetwork } from '../../src/fit/emulator/network.js';
import { createRandom, seedState } from '../../src/fit/random.js';
import { spaceOf } from '../../src/fit/samplers/moves/hamiltonian.js';
import { sliceStep } from '../../src/fit/samplers/moves/slice.js';
import { MOVES } from '../../src/fit/samplers/moves/table.js';
import { noEvaluations, surfaceOf } from '../../src/fit/surface.js';
import { thetaAt } from '../../src/fit/target.js';
import { fitMixture } from '../../src/fit/transport/fit-mixture.js';
import { frameOf, frameOfMap, framesOf, OWN } from '../../src/fit/transport/frames.js';
import { fromLatent, pullBack, toLatent } from '../../src/fit/transport/map.js';
import { range, total } from '../../src/numerics/lists.js';
import { regression } from './targets.js';

const row = (linear, shift, spread) => ({
  linear,
  shift: { terms: [[], [0, 0], [0, 0, 0]].slice(0, shift.length), coefficients: shift },
  spread: { terms: [[], [0]].slice(0, spread.length), coefficients: spread },
});
/** Overlapping maps that fit the target below badly, one with each order. */
const MAPS = [
  {
    weight: 0.7,
    map: {
      freedom: 4,
      order: [0, 1],
      centre: [0.5, 0],
      scale: [1.2, 0.7],
      rows: [row([], [0], [0]), row([0.3], [0.1, 0.2, -0.02], [-0.2, 0.2])],
    },
  },
  {
    weight: 0.3,
    map: {
      freedom: 4,
      order: [1, 0],
      centre: [0.3, -0.6],
      scale: [0.8, 0.9],
      rows: [row([], [0], [0]), row([-0.4], [0], [0.1, -0.1])],
    },
  },
];
const slope = (f, x, k) => (f(x.with(k, x[k] + 1e-6)) - f(x.with(k, x[k] - 1e-6))) / 2e-6;

test.each([[[0.2, -0.4]], [[5.2, 3]]])('a map inverts and differentiates at %j', (x) => {
  const { map } = MAPS[0];
  const { z } = toLatent(map, x);
  const lifted = (at) =>
    3 * fromLatent(map, at)[0] - fromLatent(map, at)[1] + toLatent(map, fromLatent(map, at)).logVolume;
  for (const k of [0, 1]) {
    expect(fromLatent(map, z)[k]).toBeCloseTo(x[k], 12);
    expect(pullBack(map, x, [3, -1]).gradient[k]).toBeCloseTo(slope(lifted, z, k), 6);
  }
});

/** Exact draws stay exact under any number of correct moves. Gives the largest change in a feature's mean, in σ. */
function drift(name, setting, exact, features, { draws = 2500, moves = 3, apply = MOVES[name].apply } = {}) {
  const pairs = range(draws).map(() => {
    const x = exact();
    let walker = { x, logDensity: setting.surface.value(x) };
    for (let i = 0; i < moves; i++) walker = apply(setting, walker, 0.6).walker;
    return [x, walker.x];
  });
  expect(pairs.filter(([from, to]) => from !== to).length / draws).toBeGreaterThan(0.25);
  const changes = pairs.map(([from, to]) => features(to).map((value, k) => value - features(from)[k]));
  const pulls = changes[0].map(
    (_, k) => total(changes.map((own) => own[k])) / Math.sqrt(total(changes.map((own) => own[k] ** 2))),
  );
  return Math.max(...pulls.map(Math.abs));
}

/** Under `parametrisation`, the learnt moves work in that frame. Its maps and metric reach well past the priors' walls. */
function poorSetting(parametrisation = { stiff: [], powers: [null, null] }) {
  const priors = [
    { prior: 'normal', mean: 0, sigma: 1, min: -1.5, value: 0 },
    { prior: 'log-uniform', min: 0.3, max: 2, value: 1 },
  ];
  const posterior = regression(priors, (_, b) => b[1] * Math.exp(b[0] / 2) - b[0] ** 2 / 3, [0], [0.6], 0.4);
  const random = createRandom(seedState(1));
  const size = parametrisation.powers.length;
  const frame = frameOf(posterior, parametrisation);
  const centre = frame.to([0.2, 0.1]).z;
  const lower = [
    [0.8, 0],
    [-0.2, 0.4],
  ].slice(0, size);
  const space = spaceOf(posterior, { ...parametrisation, centre, lower: lower.map((line) => line.slice(0, size)) });
  // It takes ln L to be a tilted parabola, which it is not. With a stiff coordinate, its last output guesses that.
  const network = createNetwork([size, 3, 3], random);
  const emulator = { network, centre: [0, 0.5, 10], scale: [8, 8, 8], directions: size, step: 0.5 };
  if (size === 2) emulator.centre[2] = -0.3;
  const own = parametrisation.powers.every((power) => power === null);
  const map = { order: range(size), centre, scale: [0.9, 0.5], rows: MAPS[0].map.rows.slice(0, size), freedom: 8 };
  const proposals = { frame: own ? OWN : frame, whole: own ? MAPS : [{ weight: 1, map }], emulator };
  const ensemble = { others: range(6).map(() => [random.normal(), random.normal()]), frames: framesOf(posterior) };
  // By rejection from the prior.
  const exact = () => {
    const x = [random.normal(), random.normal()];
    const [residual] = posterior.likelihood.residuals(thetaAt(posterior, x));
    return Math.log(random.uniform()) < -(residual ** 2) / 2 ? x : exact();
  };
  return { setting: { surface: surfaceOf(posterior, noEvaluations()), random, proposals, space, ensemble }, exact };
}
const moments = ([a, b]) => [a, b, a * a, b * b, a * b];

// In the samplers the moves cover for each other, so each must also keep the target when it is alone.
test.each(Object.keys(MOVES))('%s alone keeps the target, with poor proposals', (name) => {
  const { setting, exact } = poorSetting();
  expect(drift(name, setting, exact, moments)).toBeLessThan(3.5);
});

const LEARNT = ['independence', 'Crank-Nicolson', 'delayed acceptance'];
test.each([
  ...[...LEARNT, 'HMC'].map((name) => [name, 'between walls, with a rate', { stiff: [], powers: [0, -1] }]),
  ['HMC', 'between walls, on the natural scales', { stiff: [], powers: [0, 0] }],
  ...LEARNT.map((name) => [name, 'with a stiff coordinate', { stiff: [1], powers: [0] }]),
])('%s keeps the target %s', (name, _, parametrisation) => {
  const { setting, exact } = poorSetting(parametrisation);
  expect(drift(name, setting, exact, moments)).toBeLessThan(3.5);
});

test('a slice step keeps the target in the frame of a poor map', () => {
  const { setting, exact } = poorSetting();
  const apply = (_, walker) => sliceStep(setting, walker, setting.random.integer(2), frameOfMap(MAPS[0].map));
  expect(drift('slice', setting, exact, moments, { apply })).toBeLessThan(3.5);
});

test.each(['manifold HMC', 'plain NUTS', 'Laplace jump', 'slice', 'differential evolution'])(
  '%s keeps a tail that it is confined to',
  (name) => {
    const { setting, exact } = poorSetting();
    const inside = ({ x }) => x[0] > 0.8;
    const inTail = () => {
      const x = exact();
      return inside({ x }) ? x : inTail();
    };
    expect(drift(name, { ...setting, inside }, inTail, moments, { draws: 1000 })).toBeLessThan(3.5);
  },
);

test.each(['NUTS in a map', 'plain NUTS'])(
  '%s keeps a funnel, where its step size and its map depend on the place',
  (name) => {
    const random = createRandom(seedState(3));
    const round = (centre, scale) => ({
      weight: 0.5,
      map: { order: [0, 1], centre: [centre, 0], scale, rows: [row([], [0], [0]), row([0], [0], [0])], freedom: 16 },
    });
    const setting = {
      surface: funnelSurface(),
      random,
      proposals: { whole: [round(-1.2, [0.3, 0.2]), round(0, [5, 0.5])] },
    };
    const exact = funnelDraws(random);
    expect(
      drift(name, setting, exact, ([a]) => [a, Number(a < -1), Number(a > 1)], { draws: 1500, moves: 6 }),
    ).toBeLessThan(3.5);
  },
);

test('NUTS in a map that straightens the funnel allows for the Jacobian of that map', () => {
  const random = createRandom(seedState(3));
  const rows = [row([], [0], [0]), row([0], [0], [0, 1.5])];
  const whole = [{ weight: 1, map: { order: [0, 1], centre: [0, 0], scale: [1, 1], rows, freedom: 16 } }];
  const setting = { surface: funnelSurface(), random, proposals: { whole } };
  expect(drift('NUTS in a map', setting, funnelDraws(random), ([a]) => [a, a * a], { draws: 500 })).toBeLessThan(3.5);
});

const funnelSurface = () =>
  surfaceOf({ start: [0, 0], gradient: funnel, logDensity: (x) => funnel(x).value }, noEvaluations());
const funnelDraws = (random) => () => [random.normal()].flatMap((a) => [a, random.normal() * Math.exp(1.5 * a)]);

function funnel([a, b]) {
  const z = b * Math.exp(-1.5 * a);
  return { value: -(a * a + z * z) / 2 - 1.5 * a, gradient: [-a + 1.5 * (z * z - 1), -z * Math.exp(-1.5 * a)] };
}

test.each([
  ['a thin banana', (a, z) => [a * a + 0.01 * z, a], [1, 1], 0.01],
  ['a funnel, down to its neck', (a, z) => [z * Math.exp(1.5 * a), a], [0, -2.5], Math.exp(-3.75)],
])('one map straightens %s', (_, draw, at, width) => {
  const random = createRandom(seedState(2));
  const mixture = fitMixture([range(2000).map(() => draw(random.normal(), random.normal()))]);
  expect(mixture).toHaveLength(1);
  const { z, logVolume } = toLatent(mixture[0].map, at);
  expect(Math.abs(logVolume - Math.log(width))).toBeLessThan(0.4);
  expect(Math.abs(z[1])).toBeLessThan(0.5);
});

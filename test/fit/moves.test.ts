import { expect, test } from 'vitest';
import { shareOf, survey } from '../../src/fit/atlas/atlas.js';
import { differentiate, fromLatent, logChart, toLatent } from '../../src/fit/atlas/chart.js';
import { fitAtlas } from '../../src/fit/atlas/fit-atlas.js';
import { createRandom, seedState } from '../../src/fit/random.js';
import { MOVES } from '../../src/fit/samplers/tuning.js';
import { noEvaluations, surfaceOf } from '../../src/fit/surface.js';
import { thetaAt } from '../../src/fit/target.js';
import { range } from '../../src/numerics/lists.js';
import { regression } from './targets.js';

const row = (linear, shift, spread) => ({
  linear,
  shift: { terms: [[], [0, 0], [0, 0, 0]].slice(0, shift.length), coefficients: shift },
  spread: { terms: [[], [0]].slice(0, spread.length), coefficients: spread },
});
/** Overlapping charts that fit the target below badly, one with each order. */
const ATLAS = [
  {
    weight: 0.7,
    chart: {
      order: [0, 1],
      centre: [0.5, 0],
      scale: [1.2, 0.7],
      rows: [row([], [0], [0]), row([0.3], [0.1, 0.2, -0.02], [-0.2, 0.2])],
    },
  },
  {
    weight: 0.3,
    chart: {
      order: [1, 0],
      centre: [0.3, -0.6],
      scale: [0.8, 0.9],
      rows: [row([], [0], [0]), row([-0.4], [0], [0.1, -0.1])],
    },
  },
];
const slope = (f, x, k) => (f(x.with(k, x[k] + 1e-6)) - f(x.with(k, x[k] - 1e-6))) / 2e-6;

test.each([[[0.2, -0.4]], [[5.2, 3]]])('a chart inverts and differentiates at %j', (x) => {
  const { chart } = ATLAS[0];
  const { z } = toLatent(chart, x);
  const lifted = (at) =>
    3 * fromLatent(chart, at)[0] - fromLatent(chart, at)[1] + toLatent(chart, fromLatent(chart, at)).logVolume;
  for (const k of [0, 1]) {
    expect(fromLatent(chart, z)[k]).toBeCloseTo(x[k], 12);
    expect(differentiate(chart, x).score()[k]).toBeCloseTo(
      slope((at) => logChart(chart, at), x, k),
      6,
    );
    expect(differentiate(chart, x).pullBack([3, -1])[k]).toBeCloseTo(slope(lifted, z, k), 6);
    expect(shareOf(ATLAS, 0, x).gradient[k]).toBeCloseTo(
      slope((at) => survey(ATLAS, at).logShares[0], x, k),
      6,
    );
  }
});

// In the samplers the moves cover for each other, so each must also keep the target when it is alone.
test.each(Object.keys(MOVES))('%s alone keeps the target, over a poor geography', (name) => {
  const priors = [
    { prior: 'normal', mean: 0, sigma: 1, min: -1.5, value: 0 },
    { prior: 'uniform', min: -0.2, max: 2, value: 0 },
  ];
  const posterior = regression(priors, (_, b) => b[1] * Math.exp(b[0] / 2) - b[0] ** 2 / 3, [0], [0.3], 0.4);
  const features = ([a, b]) => [a, b, a * a, b * b, a * b];
  const grid = range(120 * 120).map((i) => [(i % 120) / 10 - 6, Math.floor(i / 120) / 10 - 6]);
  const weights = grid.map((x) => Math.exp(posterior.logDensity(x)));

  const random = createRandom(seedState(1));
  const atlas = ['glide', 'jump', 'step'].includes(name) ? ATLAS : [ATLAS[0]];
  const looseAtlas = [-0.8, 1].map((centre) => ({
    weight: 0.5,
    chart: { order: [0], centre: [centre], scale: [0.8], rows: [row([], [0], [0])] },
  }));
  // It takes the mass to rise steadily with the loose coordinate, which it does not.
  const standard = { centre: [0], scale: [1] };
  const network = { sizes: [1, 2], weights: [0.3, 0.1, -1, 0.2] };
  const emulator = { network, inputs: standard, ridges: standard, top: 0, visited: [[-1], [0.2], [1.5]] };
  const geography = { atlas, stiff: [1], looseAtlas, ...(name === 'guided' && { emulator }) };
  const terrain = { ...geography, surface: surfaceOf(posterior, noEvaluations()), random };
  // Exact draws, by rejection from the prior, stay exact under any number of correct moves.
  const exact = () => {
    const x = [random.normal(), random.normal()];
    const [residual] = posterior.likelihood.residuals(thetaAt(posterior, x));
    return Math.log(random.uniform()) < -(residual ** 2) / 2 ? x : exact();
  };
  let moved = 0;
  const draws = range(2500).map(() => {
    const x = exact();
    let walker = { x, logDensity: posterior.logDensity(x) };
    for (let i = 0; i < 3; i++) walker = MOVES[name].apply(terrain, walker, Math.max(0.5, MOVES[name].scale)).walker;
    moved += Number(walker.x !== x);
    return features(walker.x);
  });
  expect(moved / draws.length).toBeGreaterThan(0.5);
  const expectation = (f) =>
    grid.reduce((sum, x, i) => sum + weights[i] * f(features(x)), 0) / weights.reduce((a, b) => a + b);
  for (const k of range(5)) {
    const mean = expectation((values) => values[k]);
    const error = Math.sqrt(expectation((values) => (values[k] - mean) ** 2) / draws.length);
    expect(Math.abs(draws.reduce((sum, values) => sum + values[k], 0) / draws.length - mean) / error).toBeLessThan(3.5);
  }
});

test('an atlas straightens a thin banana with one chart, whichever coordinate bends', () => {
  const random = createRandom(seedState(2));
  const points = range(1000)
    .map(() => random.normal())
    .map((a) => [a * a + 0.01 * random.normal(), a]);
  const atlas = fitAtlas([points]);
  expect(atlas).toHaveLength(1);
  expect(Math.exp(toLatent(atlas[0].chart, [1, 1]).logVolume) / 0.01).toBeCloseTo(1, 0);
});

import { expect, test } from 'vitest';
import { createRandom, seedState } from '../../src/fit/random.js';
import { boxedNormal, summit } from '../../src/fit/samplers/conditional-laplace/boxed-normal.js';
import { range } from '../../src/numerics/lists.js';

/** Correlated, with its top outside the box. */
const QUADRATIC = {
  gradient: [-9, 2],
  precision: [
    [20, -12],
    [-12, 16],
  ],
  low: [-0.3, -1],
  high: [1, 0.4],
};
const height = ([a, b]) => -9 * a + 2 * b - 10 * a * a + 12 * a * b - 8 * b * b;
const CELL = (1.3 * 1.4) / 200 ** 2;
const GRID = range(200 ** 2).map((i) => [
  -0.3 + (1.3 * ((i % 200) + 0.5)) / 200,
  -1 + (1.4 * (Math.floor(i / 200) + 0.5)) / 200,
]);
const integral = (f) => GRID.reduce((sum, s) => sum + f(s) * CELL, 0);

test('the summit of a quadratic stays inside its bounds', () => {
  const { step, rise } = summit(QUADRATIC);
  expect(step[0]).toBeCloseTo(-0.3, 12);
  expect(step[1]).toBeCloseTo(-0.1, 12);
  expect(rise).toBeCloseTo(height([-0.3, -0.1]), 12);
});

test('a boxed normal integrates to 1, draws from its own density and knows the mass', () => {
  const normal = boxedNormal(QUADRATIC);
  const density = (s) => Math.exp(normal.logDensity(s));
  expect(integral(density)).toBeCloseTo(1, 3);
  expect(Math.abs(normal.logMass - Math.log(integral((s) => Math.exp(height(s)))))).toBeLessThan(0.05);
  const random = createRandom(seedState(2));
  const draws = range(4000).map(() => normal.draw(random));
  const region = ([a, b]) => Number(a + b < -0.2);
  const share = integral((s) => density(s) * region(s));
  expect(Math.abs(draws.filter(region).length / 4000 - share)).toBeLessThan(0.025);
});

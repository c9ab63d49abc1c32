import { expect, test } from 'vitest';
import { emulate, expectedRidge, fitEmulator } from '../../src/fit/emulator/emulator.js';
import { firstExamples } from '../../src/fit/emulator/examples.js';
import { createRandom, normals, seedState } from '../../src/fit/random.js';
import { fitMetric, roundMetric } from '../../src/fit/transport/metric.js';
import { dot, range } from '../../src/numerics/lists.js';
import { regression } from './targets.js';

test('an emulator learns a curved ridge from its residuals, with its slope and a stiff coordinate', () => {
  const random = createRandom(seedState(1));
  const profileAt = ([a, b]) => {
    const residuals = range(30).map((i) => (b - 0.3 * a * a) * Math.cos(i) + 0.2 * a * Math.sin(i) + (i % 2));
    return { x: [a, b], residuals, logMass: -dot(residuals, residuals) / 2, ridge: [0.5 + 0.2 * Math.sin(a)] };
  };
  const profiles = range(800).map(() => profileAt(normals(random, 2)));
  const metric = roundMetric(2);
  const emulator = fitEmulator(firstExamples(profiles), metric, (x) => x, 1500, random);
  const at = (x) => emulate(emulator, metric, x);
  const offset = at([0, 0]).value - profileAt([0, 0]).logMass;
  for (let i = 0; i < 50; i++) {
    const a = 3 * random.uniform() - 1.5;
    const x = [a, 0.3 * a * a + 0.25 * random.normal()];
    expect(Math.abs(at(x).value - offset - profileAt(x).logMass)).toBeLessThan(0.3);
    expect(Math.abs(expectedRidge(emulator, metric, x)[0] - profileAt(x).ridge[0])).toBeLessThan(0.01);
    expect(at(x).gradient[1]).toBeCloseTo((at([a, x[1] + 1e-6]).value - at([a, x[1] - 1e-6]).value) / 2e-6, 4);
  }
  expect(firstExamples(profiles.slice(0, 50))).toBeNull();
});

test.each([
  ['a product', (a, noise) => (20 / a) * Math.exp(noise), [0, 0]],
  ['a sum of rates', (a, noise) => 1 / (0.6 + noise - 1 / a), [-1, -1]],
  ['a sum', (a, noise) => 15 + noise - a, [1, 1]],
])('a metric finds the frame in which %s is straight, whatever the names', (_, other, powers) => {
  const prior = { prior: 'log-uniform', min: 1, max: 30, value: 3 };
  const posterior = regression([prior, prior], () => 0, [0], [0], 1);
  const random = createRandom(seedState(2));
  const points = range(300).map(() => {
    const b1 = 2 * 6 ** random.uniform();
    return [...posterior.fromParameters({ b1, b2: other(b1, 1e-3 * random.normal()) })];
  });
  expect(fitMetric(posterior, points).powers).toEqual(powers);
});

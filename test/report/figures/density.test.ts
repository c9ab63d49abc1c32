import { expect, test } from 'vitest';
import { credibleRegions, histogram } from '../../../src/report/figures/density.js';

// A sunflower's spiral: standard normal pairs with no random scatter.
const [xs, ys] = [Math.cos, Math.sin].map((turn) =>
  Array.from({ length: 8000 }, (_, i) => Math.sqrt(-2 * Math.log((i + 0.5) / 8000)) * turn(i * 2.399963229728653)),
);

test('the regions of a Gaussian are circles of the radius that holds their share', () => {
  const shares = [0.68, 0.95];
  for (const [k, rings] of credibleRegions(xs, ys, [-4, 4], [-3.5, 5], shares).entries()) {
    expect(rings).toHaveLength(1);
    const radii = rings[0].x.map((x, i) => Math.hypot(x, rings[0].y[i]));
    for (const radius of radii)
      expect(Math.abs(radius / Math.sqrt(-2 * Math.log(1 - shares[k])) - 1)).toBeLessThan(0.03);
  }
});

test('two modes give two islands', () => {
  const split = xs.map((x, i) => 0.3 * x + (i % 2 ? 2 : -2));
  expect(credibleRegions(split, ys, [-4, 4], [-4, 4], [0.95])[0]).toHaveLength(2);
});

test('a histogram is a density, on the scale of the prior drawn over it', () => {
  expect(histogram(xs, [-3, 3], 15)[7]).toBeCloseTo(0.3963, 2);
});

import { expect, test } from 'vitest';
import { separationOf } from '../../../src/project/causes/forecast.js';

const [OPTICAL, GEV] = [1, 8];

/** Three dates of eleven bands, with `changes` of the flux at the second. */
function forecast(level, changes = {}) {
  const band = (date, b) => Math.log(level(b) * (date === 1 ? 2 * (changes[b] ?? 1) : 1));
  const mean = [0, 1, 2].flatMap((date) => Array.from({ length: 11 }, (_, b) => band(date, b)));
  return { mjd: [1, 2, 3], mean, sd: mean.map(() => 0) };
}

test('the band that is proposed is one that a telescope can measure, whatever its share of the SED', () => {
  const quasar = (b) => (b === GEV ? 1e-9 : 1e-12);
  const found = separationOf(forecast(quasar), forecast(quasar, { [OPTICAL]: 2, [GEV]: 5 }));
  expect(found).toMatchObject({ band: 'the optical (R)', mjd: 2, phase: 'near the peak' });
  expect(found.significance).toBeCloseTo(Math.LN2 / 0.05);
  const faint = () => 1e-15;
  expect(separationOf(forecast(faint), forecast(faint, { [OPTICAL]: 2 }))).toBeNull();
});

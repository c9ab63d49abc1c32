import { expect, test } from 'vitest';
import type { Part } from '../../../src/data/meaning/part.js';
import { topOf, widthOf } from '../../../src/project/init/pulses.js';
import { survey, windowAround } from '../../../src/project/init/survey.js';
import { cusp, gaussian, type Observing, observe, START } from './support.js';

const SEEDS = [101, 102, 103];

/** The days on which the flares that stand out peak. */
function peaks(...parts: Part[]): number[] {
  const { flares, clear } = survey(parts);
  return clear ? flares.map(({ pulse }) => topOf(pulse) - START).sort((a, b) => a - b) : [];
}

const near = (day: number) => expect.toSatisfy((found: number) => Math.abs(found - day) < 3);
const two = [gaussian(3, 30, 4), gaussian(2, 70, 4)];

test.for<[string, Observing, number[]]>([
  ['noise', {}, []],
  ['noise at three times the errors', { understated: 3 }, []],
  ['single outliers', { outliers: { 0: 30, 20: 8, 51: 100, 80: -10 } }, []],
  ['flicker at fifty times the errors', { flicker: 0.2, error: 0.004 }, []],
  ['noise with a gap', { watched: (day) => Math.abs(day - 50) > 20 }, []],
  ['a faint flare', { flares: [gaussian(0.6, 50, 5)] }, [50]],
  ['a flare of another shape, with tiny errors', { flares: [gaussian(3, 50, 5)], error: 0.003 }, [50]],
  ['a flare and an outlier above it', { flares: [gaussian(3, 50, 5)], outliers: { 15: 60 } }, [50]],
  ['a flare with a gap at its top', { flares: [gaussian(3, 50, 8)], watched: (day) => Math.abs(day - 50) > 4 }, [50]],
  ['a decay alone', { flares: [cusp(4, -2, 1, 20)] }, [1]],
  ['two flares', { flares: two }, [30, 70]],
  ['two flares with a gap between', { flares: two, watched: (day) => Math.abs(day - 50) > 10 }, [30, 70]],
  ['two that overlap', { flares: [gaussian(3, 43, 4), gaussian(2.5, 57, 4)] }, [43, 57]],
  ["one on another's tail", { flares: [cusp(5, 20, 2, 25), gaussian(2, 55, 2)] }, [22, 55]],
  ['three unlike', { flares: [gaussian(8, 20, 3), cusp(3, 45, 1.5, 5), gaussian(1, 80, 4)] }, [20, 45, 80]],
])('the flares of %s are counted and dated', ([, observing, days]) => {
  for (const seed of SEEDS) expect(peaks(observe(seed, observing))).toEqual(days.map(near));
});

test("a flare's height, baseline, width and lopsidedness are measured", () => {
  const [{ pulse, high, low }] = survey([observe(1, { flares: [cusp(4, 30, 3, 9)], error: 0.05 })]).flares;
  expect(low / 1e-10).toBeCloseTo(1, 0.7);
  expect(high / 5e-10).toBeCloseTo(1, 0.5);
  expect(widthOf(pulse) / (12 * Math.LN2)).toBeCloseTo(1, 0);
  expect(pulse.decay).toBeGreaterThan(2 * pulse.rise);
});

test('of more flares than a project should have, the strongest are kept, and it is said', () => {
  const flares = [2, 6, 5, 1.5, 4, 7].map((height, j) => gaussian(height, 15 + 25 * j, 3));
  const part = observe(1, { flares, days: 160 });
  expect(peaks(part)).toEqual([40, 65, 115, 140].map(near));
  expect(survey([part]).all).toBe(false);
});

test('a lag between bands is not a second flare, but a flare that only one band watched is', () => {
  const early = observe(1, { flares: [gaussian(4, 30, 4)], watched: (day) => day < 60 });
  expect(peaks(early, observe(3, { flares: [gaussian(2, 42, 6)], nu: 1e14 }))).toEqual([near(30)]);
  expect(peaks(early, observe(2, { flares: two, nu: 1e14 }))).toEqual([30, 70].map(near));
});

test('neighbouring bands together show a flare that none shows alone', () => {
  const bands = [1, 2, 3, 4, 5, 6].map((k) => observe(k, { flares: [gaussian(0.13, 50, 4)], nu: k * 1e18 }));
  expect(peaks(bands[0])).toEqual([]);
  expect(peaks(...bands)).toEqual([near(50)]);
});

test('upper limits around a few detections make a flare', () => {
  const part = observe(1, { flares: [gaussian(6, 50, 3)], error: 0.7 });
  const rows = part.rows.map((row) =>
    row.flux < 3e-10 ? { ...row, flux: 3e-10, errorLow: 0, errorHigh: 0, upperLimit: true } : row,
  );
  expect(peaks({ ...part, rows })).toEqual([near(50)]);
});

test('where nothing else stands out, a flare shorter than a bin is the likeliest', () => {
  const { clear, flares } = survey([observe(1, { outliers: { 37: 40 } })]);
  expect(clear).toBe(false);
  expect(topOf(flares[0].pulse) - START).toEqual(near(37));
});

test('flicker is asked for by flicker, at about its strength, and not by noise or by outliers', () => {
  const flares = [gaussian(1, 50, 5)];
  for (const seed of SEEDS) {
    const bandOf = (observing: Observing) => survey([observe(seed, { flares, ...observing })]).bands[0];
    expect(bandOf({})).toMatchObject({ flicker: 0, spiky: [] });
    expect(bandOf({ outliers: { 10: 30, 80: -12 } })).toMatchObject({ flicker: 0, spiky: { length: 1 } });
    expect(Math.abs(Math.log(bandOf({ flicker: 0.1, error: 0.02 }).flicker / 0.1))).toBeLessThan(0.8);
  }
});

test('a long curve is cut to its strongest flare and those near it', () => {
  const flares = [gaussian(6, 1000, 3), gaussian(3, 1080, 3), gaussian(3, 2500, 3)];
  const parts = [observe(1, { flares, days: 3000 })];
  const [from, to] = (windowAround(survey(parts), parts) ?? []).map((mjd) => mjd - START);
  expect([from > 850, from < 985, to > 1095, to < 1300]).toEqual([true, true, true, true]);
  const short = [observe(1, { flares: two })];
  expect(windowAround(survey(short), short)).toBeUndefined();
});

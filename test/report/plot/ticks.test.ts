import fc from 'fast-check';
import { expect, test } from 'vitest';
import { labelText, plain } from '../../../src/report/plot/label.js';
import { ticks } from '../../../src/report/plot/ticks.js';

/** Reads each tick as a person would: the label, times the power of ten in the unit, plus the offset in the name. */
function read({ major, name, unit }) {
  const number = (text: string) => Number(text.replace('10^', '1e'));
  const factor = unit.length ? number(labelText(unit)) : 1;
  const offset = Number(labelText(name).split(' - ')[1] ?? 0);
  return major.map(({ label }) => number(labelText(label)) * factor + offset);
}

const between = (min: number, max: number) =>
  fc.integer({ min: 0, max: 1e6 }).map((i) => min + ((max - min) * i) / 1e6);
const count = fc.integer({ min: 2, max: 12 });

test('a linear axis reads true at any size, offset and zoom', () => {
  const property = fc.property(between(-60, 60), between(-8, 1), fc.boolean(), count, (size, zoom, negative, n) => {
    const [min, span] = [(negative ? -1 : 1) * 10 ** size, 10 ** (size + zoom)];
    const found = ticks({ name: plain('x') }, [min, min + span], n);
    expect(found.major.length).toBeGreaterThan(1);
    for (const [i, value] of read(found).entries())
      expect(Math.abs(value - found.major[i].at)).toBeLessThan(1e-5 * span);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('a logarithmic axis reads true from a thousandth of a decade to a hundred', () => {
  const property = fc.property(between(-100, 60), between(-3, 2), count, (min, zoom, n) => {
    const found = ticks({ name: plain('x'), log: true }, [min, min + 10 ** zoom], n);
    expect(found.major.length).toBeGreaterThan(1);
    for (const [i, value] of read(found).entries()) expect(Math.log10(value)).toBeCloseTo(found.major[i].at, 8);
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

test('dates are counted from a whole day', () => {
  const { name, major } = ticks({ name: plain('MJD') }, [55244.329, 55244.375], 4);
  expect(labelText(name)).toBe('MJD - 55244');
  expect(labelText(major[0].label)).toBe('0.33');
  expect(labelText(ticks({ name: plain('MJD') }, [55200, 56000], 4).major[0].label)).toBe('55200');
});

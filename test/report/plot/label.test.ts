import { expect, test } from 'vitest';
import { estimateLabel, numberLabel } from '../../../src/report/digits.js';
import { channelTitle } from '../../../src/report/figures/axes.js';
import { unitLabel } from '../../../src/report/plot/label.js';

const marked = (label) => label.map(({ text, style }) => (style ? `<${style} ${text}>` : text)).join('');

test.each([
  ['erg cm-2 s-1', 'erg cm<sup −2> s<sup −1>'],
  ['erg/cm^2/s', 'erg/cm<sup 2>/s'],
  ['1 / (m2 s)', '1 / (m<sup 2> s)'],
  ['1e-12 erg cm**-2 s^{-1}', '10<sup −12> erg cm<sup −2> s<sup −1>'],
  ['m**(-2).s-1', 'm<sup −2>.s<sup −1>'],
  ['2.5e-11 erg cm-2', '2.5e-11 erg cm<sup −2>'],
  ['mJy', 'mJy'],
])('the unit %s has its exponents raised', (unit, expected) => {
  expect(marked(unitLabel(unit))).toBe(expected);
});

test('a name that looks like our own markup stays as typed', () => {
  const title = channelTitle('a_{b}^{c}', { quantity: 'flux_density', nu: 4.7e14 });
  expect(marked(title)).toBe('a_{b}^{c}: 4.7 × 10<sup 14> Hz');
});

test.each([
  [[0.16634, 0.0123, 0.0123], '0.166 ± 0.012'],
  [[3.1e14, 3.1e13, 5.2e13], '3.10<sup +0.52><sub −0.31> × 10<sup 14>'],
  [[-2e-9, 1e-10, 1e-10], '(−2.00 ± 0.10) × 10<sup −9>'],
  [[55244.29861, 0.0022, 0.0022], '55244.2986 ± 0.0022'],
  [[5e39, 0, 0], '5 × 10<sup 39>'],
])('%j is shown to the digits that its errors allow', ([value, below, above], expected) => {
  expect(marked(estimateLabel(value, below, above))).toBe(expected);
});

test('numbers that do not exist are shown as such', () => {
  expect([Infinity, Number.NaN, 0].map((value) => marked(numberLabel(value)))).toEqual(['∞', '–', '0']);
});

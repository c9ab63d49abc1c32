import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluateTie } from '../../../src/model/resolve.js';
import { InputError } from '../../../src/numerics/input-error.js';
import { parseExpression } from '../../../src/project/file/expression.js';

const compute = (text, names = {}, owners: string[] = []) =>
  evaluateTie(parseExpression(text, owners), (name) => names[name]);

test.each([
  ['-2^2', -4],
  ['-2**2', -4],
  ['2^3^2', 512],
  ['2^-1', 0.5],
  ['2 * 3^2', 18],
  ['2^3 * 2', 16],
  ['1 - 2 - 3', -4],
  ['8 / 4 / 2', 1],
  ['1 - -1', 2],
  ['(1 + 2) * 3', 9],
  ['1.5E3 + .5 + 1D1', 1510.5],
  ['max(1, min(5, 3)) + sqrt(16) + abs(-1) + log10(100) + log(exp(1)) + sin(0) + cos(0)', 12],
])('%s is %d', (text, value) => {
  expect(compute(text)).toBe(value);
});

test("a dataset's name may hold hyphens, spaces and digits", () => {
  const names = { 'vhe-low.scale': 3, 'low.scale': 1, vhe: 10, '2-10 keV.scale': 5 };
  const owners = ['vhe-low', 'low', '2-10 keV'];
  expect(compute('2 * vhe-low.scale', names, owners)).toBe(6);
  expect(compute('vhe - low.scale', names, owners)).toBe(9);
  expect(compute('2-10 keV.scale-1', names, owners)).toBe(4);
});

test('sums and products print and parse back to the value they had', () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.integer({ min: 1, max: 9 }).map((n) => ({ text: `${n}`, value: n, level: 2 })),
      tie('pair'),
    ),
    pair: fc.tuple(tie('tree'), fc.constantFrom('+', '-', '*', '/'), tie('tree')).map(([a, op, b]) => {
      const level = '+-'.includes(op) ? 0 : 1;
      const wrap = (side, least) => (side.level < least ? `(${side.text})` : side.text);
      const value = { '+': a.value + b.value, '-': a.value - b.value, '*': a.value * b.value, '/': a.value / b.value }[
        op
      ];
      return { text: `${wrap(a, level)} ${op} ${wrap(b, level + 1)}`, value, level };
    }),
  }));
  fc.assert(
    fc.property(tree, ({ text, value }) => {
      expect(compute(text)).toBe(value);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test.each([
  ['0.2 G', /expected an operator at "G"/],
  ['0,2', /decimals with a point/],
  ['(1 + 2', /expected "\)" at the end/],
  ['sqr(2)', /Did you mean "sqrt"/],
  ['min(1)', /expected ","/],
  ['('.repeat(10_000), /over 500 characters/],
])('%.10s is refused', (text, message) => {
  expect(() => parseExpression(text)).toThrow(message);
});

test('any text parses or gives an InputError', () => {
  const text = fc.string({ unit: fc.constantFrom(...'12.e+-*/^(), ab'.split(''), 'min', 'sqrt'), maxLength: 12 });
  const property = fc.property(text, (each) => {
    try {
      expect(parseExpression(each)).toHaveProperty('op');
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { eblModel } from '../../src/model/ebl.js';
import { publishedData } from '../support/needs.js';

const TEV = 2.417989242e26;
const dominguez = eblModel('dominguez')!;

const known = (nu, z) => 10 * z * (1 + z) * (nu / TEV) ** 1.3;
const z = [0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5];
const nu = Array.from({ length: 41 }, (_, j) => 0.01 * TEV * 10 ** (j / 10));
const tabulated = eblModel({ z, nu, tau: z.map((each) => nu.map((frequency) => known(frequency, each))) })!;

test('no model gives no absorption', () => {
  expect(eblModel('none')).toBeUndefined();
});

describe.each([
  ['dominguez', dominguez],
  ['a table', tabulated],
])('%s', (_name, model) => {
  const energy = fc.integer({ min: -3000, max: 4000 }).map((n) => TEV * 10 ** (n / 1000));

  test('the slope is the derivative in z', () => {
    const redshift = fc.integer({ min: 1, max: 5000 }).map((n) => n / 1000 + 1e-4);
    const property = fc.property(energy, redshift, (frequency, at) => {
      const difference = (model(frequency, at + 1e-6).tau - model(frequency, at - 1e-6).tau) / 2e-6;
      expect(Math.abs(model(frequency, at).slope - difference)).toBeLessThan(
        1e-5 * Math.abs(difference) + 1e-6 * model(frequency, at).tau + 1e-8,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  test('τ is finite, not negative, and zero for soft photons and at z = 0', () => {
    const property = fc.property(energy, fc.double({ min: 0, max: 10, noNaN: true }), (frequency, at) => {
      const { tau, slope } = model(frequency, at);
      expect(tau >= 0 && tau < 1e5 && Number.isFinite(slope)).toBe(true);
      expect(model(1e23, at).tau).toBe(0);
      expect(model(frequency, 0).tau).toBe(0);
    });
    fc.assert(property, { seed: 2, numRuns: 1000 });
  });

  test('τ keeps its last value past the highest energy and redshift', () => {
    expect(model(1e4 * TEV, 0.1).tau).toBeCloseTo(model(100 * TEV, 0.1).tau, 4);
    expect(model(0.1 * TEV, 9)).toEqual({ tau: model(0.1 * TEV, 5).tau, slope: 0 });
  });
});

test('a table is met at its nodes, followed between them, and has no kink at one', () => {
  expect(tabulated(nu[17], 0.3).tau / known(nu[17], 0.3)).toBeCloseTo(1, 12);
  for (const at of [0.004, 0.031, 0.116, 0.62]) {
    expect(Math.abs(tabulated(0.37 * TEV, at).tau / known(0.37 * TEV, at) - 1)).toBeLessThan(0.005);
  }
  expect(tabulated(TEV, 0.1 - 1e-9).slope).toBeCloseTo(tabulated(TEV, 0.1 + 1e-9).slope, 5);
});

test('dominguez gives the published depths at three points', () => {
  expect(Math.abs(dominguez(TEV, 0.03).tau - 0.2972)).toBeLessThan(0.02);
  expect(Math.abs(dominguez(TEV, 0.1).tau - 1.0601)).toBeLessThan(0.02);
  expect(Math.abs(dominguez(0.1 * TEV, 1).tau - 0.7125)).toBeLessThan(0.02);
});

test("dominguez is within 1% of the table's mean over a ripple, and 6% of its rows, for τ < 5 and z ≤ 1", (context) => {
  const text = readFileSync(publishedData(context, 'ebl/tau_dominguez11_cta.out'), 'utf8');
  const lines = text.split('\n').filter((line) => /^\s*\d/.test(line));
  const [redshifts, ...rows] = lines.map((line) => line.trim().split(/\s+/).map(Number));
  const errors = { mean: [0], row: [0] };
  for (let i = 2; i < rows.length - 2; i++) {
    for (let j = 1; redshifts[j] <= 1 && rows[i][j] < 5; j++) {
      const mean = rows.slice(i - 2, i + 3).reduce((product, row) => product * row[j], 1) ** 0.2;
      const { tau } = dominguez(rows[i][0] * TEV, redshifts[j]);
      errors.mean.push(Math.abs(Math.expm1(mean - tau)));
      errors.row.push(Math.abs(Math.expm1(rows[i][j] - tau)));
    }
  }
  expect(errors.row.length).toBeGreaterThan(30_000);
  expect(Math.max(...errors.mean)).toBeLessThan(0.01);
  expect(Math.max(...errors.row)).toBeLessThan(0.06);
  expect(errors.row.filter((error) => error > 0.02).length).toBeLessThan(60);
});

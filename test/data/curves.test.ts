import { expect, test } from 'vitest';
import { readCurve, readSedCurve } from '../../src/data/curve.js';
import { readEblTable } from '../../src/data/ebl-table.js';
import { publishedData } from '../support/needs.js';
import { expectClose, fileWith, KEV, refusal } from './support.js';

test('a curve is sorted, and its times are in seconds', async () => {
  expect(await readCurve(fileWith('# Q against gamma\n100 1\n10 4\n'))).toEqual({ x: [10, 100], y: [4, 1] });
  expect(await readCurve(fileWith('time [h],factor\n0,0\n2,1\n'))).toEqual({ x: [0, 7200], y: [0, 1] });
  expect(await refusal(readCurve(fileWith('1 2\n1 3\n')))).toMatch(/:2: two rows are at 1/);
  expect(await refusal(readCurve(fileWith('1 2\n2 nan\n3 4\n')))).toMatch(/:2: .*no value/);
  expect(await refusal(readCurve(fileWith('1 2 3\n2 3 4\n')))).toMatch(/3 columns/);
});

test('a tabulated SED needs units but no errors', async () => {
  const { x, y } = await readSedCurve(fileWith('lambda (um),host (mJy)\n1,2\n1,8\n3,1\n5,0\n'));
  expect(x).toHaveLength(2);
  expectClose(x[1], 2.99792458e14);
  expectClose(y[1], 4e-26 * 2.99792458e14);
  const bare = fileWith('1e14 1e-11\n1e15 2e-11\n');
  expect(await refusal(readSedCurve(bare))).toContain('no unit');
  expect(await readSedCurve(bare, { unit: 'erg/cm2/s', units: { nu: 'Hz' } })).toMatchObject({ x: [1e14, 1e15] });
});

test('an EBL table in text has redshifts across and TeV down', async () => {
  const { z, nu, tau } = await readEblTable(fileWith('# depth\n0 0.1 0.2\n1 1 2\n10 3 4\n'));
  expect({ z, tau }).toEqual({
    z: [0.1, 0.2],
    tau: [
      [1, 3],
      [2, 4],
    ],
  });
  expectClose(nu[0], 1e9 * KEV);
  expect(await refusal(readEblTable(fileWith('0 0.1 0.2\n1 1 2\n10 3\n')))).toMatch(/:3: this row has 2/);
  expect(await refusal(readEblTable(fileWith('0 0.2 0.1\n1 1 2\n10 3 4\n')))).toContain('redshifts');
  expect(await refusal(readEblTable(fileWith('0 0.1 0.2\n1 1 -2\n10 3 4\n')))).toContain('negative');
});

test.for([
  ['tau_dominguez11_cta.out', 0.297, 0.01],
  ['ebl_dominguez11.fits.gz', 0.297, 0.02],
  ['tau_modelC_Finke.txt', 0.311, 0.01],
  ['tau_finke_2010.fits.gz', 0.311, 0.01],
  // Other models, which agree with those near 1 TeV to a tenth or so.
  ['tau_fran17.dat', 0.3, 0.15],
  ['ebl_saldana-lopez_2021.fits.gz', 0.3, 0.15],
] as const)('%s gives the published depth at 1 TeV and z = 0.03', async ([name, depth, tolerance], context) => {
  const { z, nu, tau } = await readEblTable(publishedData(context, `ebl/${name}`));
  const row = tau[z.findIndex((value) => Math.abs(value - 0.03) < 1e-6)];
  const j = nu.findIndex((value) => value > 1e9 * KEV);
  const share = Math.log((1e9 * KEV) / nu[j - 1]) / Math.log(nu[j] / nu[j - 1]);
  expectClose(row[j - 1] + share * (row[j] - row[j - 1]), depth, tolerance);
});

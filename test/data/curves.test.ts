import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCurve, readSedCurve } from '../../src/data/curve.js';
import { readEblTable } from '../../src/data/ebl-table.js';
import { publishedData } from '../support/needs.js';
import { expectClose, fileWith, KEV, ORDINARY, refusal } from './support.js';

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

/** Interpolated in the logarithm of the energy, at the nearest redshift. */
async function depthAtOneTev(path: string, redshift: number) {
  const { z, nu, tau } = await readEblTable(path);
  const i = z.reduce((best, value, k) => (Math.abs(value - redshift) < Math.abs(z[best] - redshift) ? k : best), 0);
  const j = nu.findIndex((value) => value > 1e9 * KEV);
  const share = Math.log((1e9 * KEV) / nu[j - 1]) / Math.log(nu[j] / nu[j - 1]);
  return ((tau[i][j - 1] + share * (tau[i][j] - tau[i][j - 1])) * redshift) / z[i];
}

test.for(['ebl-gev.dat', 'ebl-repeated-z.fits', 'ebl-2003-columns.dat.gz'])(
  '%s has τ = 1 at 1 TeV and z = 0.1',
  async (name) => {
    expectClose(await depthAtOneTev(join(ORDINARY, name), 0.1), 1, 1e-6);
  },
);

const DEPTHS = ['0.001 0.002', '0.05 0.1', '1 2', '3.5 8'];
const ebl = (head: string, energies: number[], depths = DEPTHS) =>
  fileWith(`${head} 0.1 0.2\n${energies.map((energy, j) => `${energy} ${depths[j]}\n`).join('')}`);

test.for<[string, number[]]>([
  ['#E_gam (MeV), z=0.1,0.2\n0', [1e4, 1e5, 1e6, 1e7]],
  ['# first column : log10(Energy [GeV])\n0', [1, 2, 3, 4]],
  ['# valid from 10 GeV to 10 TeV, on a log grid; E in eV\n0', [1e10, 1e11, 1e12, 1e13]],
  ['E [keV]', [1e7, 1e8, 1e9, 1e10]],
  ['log10(E/TeV)', [-2, -1, 0, 1]],
])('an EBL table that starts %j is read in that unit', async ([head, energies]) => {
  expectClose(await depthAtOneTev(ebl(head, energies), 0.1), 1, 1e-6);
});

test.for<[string, number[]]>([
  ['0', [10, 100, 1e3, 1e4]],
  ['0', [1e4, 1e5, 1e6, 1e7]],
  ['0', [10, 11, 12, 13]],
  ['# E [MeV]\n0', [0.01, 0.1, 1, 10]],
])('an EBL table of %j and %j is refused, and any comment that is suggested mends it', async ([head, energies]) => {
  const [line, unit] = /# energy in ([^"]+)/.exec(await refusal(readEblTable(ebl(head, energies)))) ?? [];
  expect(unit).toBeDefined();
  if (unit !== 'UNIT') expectClose(await depthAtOneTev(ebl(`${line}\n${head}`, energies), 0.1), 1, 1e-6);
  else expect(energies[1]).toBeLessThan(100);
});

test('transmissions, zeros and conflicting redshifts are no EBL table', async () => {
  expect(await refusal(readEblTable(ebl('0', [0.1, 1], ['0.95 0.9', '0.37 0.14'])))).toContain('exp(−τ)');
  expect(await refusal(readEblTable(ebl('0', [0.1, 1], ['0 0', '0 0'])))).toContain('τ = 0 at 1 TeV');
  expect(await refusal(readEblTable(fileWith('0 0.1 0.1\n1 1 2\n10 3 4\n')))).toContain('listed twice');
});

test.for([
  ['tau_dominguez11_cta.out', 0.297, 0.01],
  ['ebl_dominguez11.fits.gz', 0.297, 0.02],
  ['tau_modelC_Finke.txt', 0.311, 0.01],
  ['tau_finke_2010.fits.gz', 0.311, 0.01],
  // Other models, which agree with those near 1 TeV to a tenth or so.
  ['tau_fran17.dat', 0.3, 0.15],
  ['ebl_franceschini.fits.gz', 0.3, 0.15],
  ['opdep_fiducial.dat', 0.3, 0.25],
  ['tau_ebl_cmb_kneiske.dat', 0.3, 0.25],
  ['ebl_saldana-lopez_2021.fits.gz', 0.3, 0.15],
] as const)('%s gives the published depth at 1 TeV and z = 0.03', async ([name, depth, tolerance], context) => {
  expectClose(await depthAtOneTev(publishedData(context, `ebl/${name}`), 0.03), depth, tolerance);
});

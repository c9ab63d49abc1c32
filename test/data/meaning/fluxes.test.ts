import { expect, test } from 'vitest';
import type { ReadOptions } from '../../../src/data/read.js';
import { ERG_PER_TEV, expectClose, KEV, readContent, refusal, rowsIn } from '../support.js';

const TEV = 1e9 * KEV;
const LAMBDA = 2.99792458e18 / TEV;
const photons = 2e-11 / ERG_PER_TEV;

// Each row is νF_ν = 2e-11 erg/cm²/s ± 10% at 1 TeV.
test.for([
  ['e_ref [TeV],e2dnde [W m-2],e2dnde_err', [1, 2e-14, 2e-15]],
  ['energy (GeV),dnde (m-2 s-1 TeV-1),dnde_err (cm-2 s-1 TeV-1)', [1000, photons * 1e4, photons / 10]],
  ['freq [Hz],flux [Jy],flux_err [mJy]', [TEV, 2e12 / TEV, 2e14 / TEV]],
  ['wavelength (Angstrom),flam (erg/cm2/s/Angstrom),flam_err', [LAMBDA, 2e-11 / LAMBDA, 2e-12 / LAMBDA]],
  ['E [TeV],flux [TeV/cm2/s/TeV],err', [1, photons, photons / 10]],
  ['log10(nu/Hz),log10(nuFnu) [erg/cm2/s],err', [Math.log10(TEV), Math.log10(2e-11), 0.1 / Math.LN10]],
  ['e_min [TeV],e_max [TeV],flux [cm-2 s-1],flux_err', [0.5, 2, 1.5 * photons, 0.15 * photons]],
  ['e_min [TeV],e_max [TeV],eflux [erg/cm2/s],eflux_err', [0.5, 2, 2e-11 * Math.log(4), 2e-12 * Math.log(4)]],
  ['e_ref [TeV],ref_dnde [cm-2 s-1 TeV-1],norm,norm_err', [1, photons / 2, 2, 0.2]],
] as const)('an SED as %s gives the same point', async ([header, values]) => {
  const [{ kind, rows }] = (await readContent(`${header}\n${values.join(',')}\n`)).datasets;
  expect([kind, rows[0].mjd]).toEqual(['sed', null]);
  expectClose(rows[0].nu, TEV);
  expectClose(rows[0].flux, 2e-11);
  expectClose(rows[0].errorLow, 2e-12);
  expectClose(rows[0].errorHigh, 2e-12);
});

const magnitudes = (filter: string) => `mjd,mag,mag_err,filter\n55000.5,15,0.02,${filter}\n`;

test.for<[string, ReadOptions, number]>([
  ['V', {}, 3.636],
  ['r', {}, 3.6308],
  ['V', { magnitudes: 'ab' }, 3.6308],
  ['R', { extinction: 2.5 }, 30.64],
  ['R', { extinction: { R: 2.5, V: 5 } }, 30.64],
  ['UVW1', { magnitudes: 'vega' }, 3.6308 / 10 ** 0.604],
  ['clear', { at: 'R' }, 3.064],
])('magnitude 15 in %s with %j is %d mJy', async ([filter, options, mJy]) => {
  const [row] = await rowsIn(magnitudes(filter), options);
  expectClose(row.flux, mJy * 1e-26, 1e-5);
  expectClose(row.errorLow / row.flux, 0.02 / 1.0857362, 1e-6);
});

test('a magnitude fainter than a value is an upper limit, and a brighter error bar is the upper one', async () => {
  const rows = await rowsIn('mjd,Vmag,Vmag_errn,Vmag_errp\n55000.5,>20,,\n55001.5,15,2.5,0.1\n55002.5,99.9,1,1\n');
  expect(rows.map((row) => row.upperLimit)).toEqual([true, false]);
  expectClose(rows[0].flux, 3.636e-28);
  expectClose(rows[1].errorHigh, 9 * 3.636e-26);
});

test('Crab units follow the stated spectrum, or a stated flux', async () => {
  const text = 'mjd,flux (mCrab),err\n55000.5,500,50\n';
  const band: [string, string] = ['1 TeV', 'inf'];
  expectClose((await rowsIn(text, { band, crab: 'hegra' }))[0].flux, (0.5 * 2.83e-11) / 1.62, 1e-4);
  expectClose((await rowsIn(text, { band, conversion: '2e-7 m-2 s-1' }))[0].flux, 1e-11);
  expect(await refusal(readContent(text, { band, crab: 'toor-seward' }))).toContain('does not hold at 1 TeV');
});

test('limits are found by flag, sign and column; gaps are dropped and counted; negative fluxes stay', async () => {
  const { datasets, notes } = await readContent(
    `mjd,flux [mJy],flux_err,flux_ul
55000.1,-1,2,
55000.3,< 5,-,
55000.7,nan,nan,6
55001.1,3,1,7
55002.3,,,
55003.4,4,0,
55004.9,-999,-999,
,1,1,
`,
    { at: 'R', confidence: 0.99 },
  );
  expect(datasets[0].rows.map((row) => [Math.round(row.flux * 1e26), row.confidence])).toEqual([
    [-1, undefined],
    [5, 0.99],
    [6, 0.99],
    [3, undefined],
  ]);
  expect(notes[0]).toBe(
    'data.txt: 4 rows used, 2 upper limits among them; 2 dropped: no flux (line 6, 8); 1 dropped: the error is zero or missing (line 7); 1 dropped: no time (line 9)',
  );
  expect(notes.at(-1)).toMatch(/^warning: data.txt: errors of zero.*error_floor/);
});

test('error_floor raises small errors and supplies missing ones', async () => {
  const rows = await rowsIn('mjd,flux [erg/cm2/s],err\n55000,4,0\n55001,4,0.1\n55002,4,3\n', {
    at: '1 keV',
    error_floor: 0.25,
  });
  expect(rows.map((row) => row.errorLow)).toEqual([1, 1, 3]);
});

test.for<[string, string, ReadOptions, string[]]>([
  ['a unit and a band', 'mjd,flux,err\n55000,1,1\n', {}, ['unit', 'band']],
  ['a band', 'mjd,flux [cm-2 s-1],err\n55000,1,1\n', {}, ['band']],
  ['a band in place of a frequency', 'mjd,flux [cm-2 s-1],err\n55000,1,1\n', { at: '1 GeV' }, ['band']],
  ['a frequency', 'mjd,flux [Jy],err\n55000,1,1\n', {}, ['at']],
  ['a known filter', 'mjd,flux [Jy],err,filter\n55000,1,1,clear\n', {}, ['at']],
  ['a header', '55000 1 1\n55001 1 1\n', {}, ['columns', 'unit', 'band']],
  ['errors', 'mjd,flux [Jy]\n55000,1\n', { at: 'R' }, ['columns']],
  ["an error's unit that fits", 'mjd,flux [cm-2 s-1],flux_err [cm-22 s-1],e_min [GeV]\n55000,1,1,1\n', {}, ['units']],
  ["the energies' unit", 'energy,e2dnde [erg/cm2/s],err\n1,1,1\n', {}, ['units']],
  ['an error next to its flux', 'mjd,flux [Jy],index,error\n55000,1,2,3\n', { at: 'R' }, ['columns']],
  ['the factor in its unit', 'mjd,Flux x 1e-11 [erg/cm2/s],err\n55000,1,1\n', { at: 'R' }, ['unit']],
  ['a Crab spectrum', 'mjd,flux [Crab],err,e_min [TeV]\n55000,1,1,1\n', {}, ['crab']],
  ['a magnitude system', magnitudes('uvw2'), {}, ['magnitudes']],
  ["one filter's extinction", magnitudes('B'), { extinction: { V: 0.1 } }, ['extinction']],
  ['an epoch', 'time [s],flux [Jy],err\n100,1,1\n', { at: 'R' }, ['time_zero']],
  ["the widths' unit", 'mjd,duration,flux [Jy],err\n55000,120,1,1\n55001,120,1,1\n', { at: 'R' }, ['units']],
  [
    'the meaning of erg/cm2/s',
    'e_ref [keV],e_min [keV],e_max [keV],flux [erg/cm2/s],err\n2,1,4,1,1\n',
    {},
    ['quantity'],
  ],
  ['a band for each flux', 'mjd,flux_a [Jy],flux_a_err,flux_b [Jy],flux_b_err\n55000,1,1,1,1\n', { at: 'R' }, ['part']],
])('a file that lacks %s asks for exactly that', async ([, text, options, keys]) => {
  const message = await refusal(readContent(text, options));
  expect([...message.matchAll(/^ {4}(\w+):/gm)].map(([, key]) => key)).toEqual(keys);
});

test("JetSeT's logarithms of source-frame luminosities become observed fluxes", async () => {
  const columns = ['x, unit: Hz', 'y, unit: erg/s', 'dy, unit: erg/s', 'T_start', 'T_stop'].map(
    (column) => `# - {name: ${column}}\n`,
  );
  const rows = await rowsIn(
    `# %ECSV 1.0\n# ---\n# datatype:\n${columns.join('')}# meta: {z: 0.03, restframe: src, data_scale: log-log}\n` +
      'x y dy T_start T_stop\n15 44 0.01 55000 55001\n24 44 -1 0 0\n',
  );
  expect(rows).toMatchObject([
    { mjd: 55000.5, upperLimit: false },
    { mjd: null, upperLimit: true },
  ]);
  expectClose(rows[0].nu, 1e15 / 1.03);
  // Astropy's Planck13 gives this distance.
  expectClose(rows[0].flux, 1e44 / (4 * Math.PI * 4.1884e26 ** 2), 1e-5);
});

test('archives and programs keep their habits', async () => {
  const ztf = await rowsIn(
    'hjd,mjd,mag,magerr,catflags,filtercode,limitmag\n2458204.01,58203.5,15,0.01,0,zg,21\n2458205.01,58204.5,15,0.01,32768,zg,21\n',
  );
  expect(ztf.map((row) => row.mjd)).toEqual([58203.5]);

  const asassn = await rowsIn(
    'HJD,Camera,Limit,mag,mag_err,flux(mJy),flux_err,Filter\n2457078.5,ba,15.5,>15.5,99.990,2.4,99.990,V\n2457079.5,ba,99.990,99.990,99.990,99.990,99.990,V\n',
  );
  expect(asassn).toMatchObject([{ mjd: 57078, upperLimit: true }]);

  const bjet = await rowsIn(
    '!E(eV) F(ergcm-2s-1) delta_E(-) delta_E(+) delta_F(-) delta_F(+)\n1 2e-12 0 0 1e-13 3e-13\n1e9 2e-12 0 0 0 0\n',
  );
  expect(bjet).toMatchObject([{ errorLow: 1e-13, errorHigh: 3e-13 }, { upperLimit: true }]);

  const repository = await readContent(
    '"MET","Photon Flux [0.1-100 GeV](photons cm-2 s-1)","Photon Flux Error(photons cm-2 s-1)","MINUIT Return Code"\n' +
      '"239889601","< 8e-8","-","0"\n"240494401","2e-6","1e-7","102"\n',
  );
  expect(repository.datasets).toMatchObject([
    { measure: { quantity: 'photon_flux' }, rows: [{ mjd: expect.closeTo(54686.5, 8), upperLimit: true }] },
  ]);
});

import { expect, test } from 'vitest';
import { toUtc } from '../../../src/data/dates.js';
import type { ReadOptions } from '../../../src/data/read.js';
import { readContent, refusal, rowsIn } from '../support.js';

const SECOND = 1 / 86400;
const seconds = (mjd: number | null, from: number) =>
  Math.round(((mjd ?? Number.NaN) - from) / SECOND / 0.001) / 1000 + 0;

// Each is 2010-02-17 07:30:00 UTC, when TT was 66.184 s ahead and 2 leap seconds had passed since 2001.
test.for<[string, string | number, ReadOptions?]>([
  ['time', 55244.3125],
  ['JD', 2455244.8125],
  ['JD-2450000', 5244.8125],
  ['Time (MJD - 55000)', 244.3125],
  ['MJD (TT)', 55244.3125 + 66.184 * SECOND],
  ['mjd', 55244.3125 + 34 * SECOND, { time_scale: 'tai' }],
  ['date', '2010-02-17T07:30:00Z'],
  ['date', '2010-02-17T00:00:00-07:30'],
  ['UT date', '2010-02-17.3125'],
  ['date', '17 Feb 2010 07:30'],
  ['MET', 3334.3125 * 86400 + 2, { time_zero: 'fermi' }],
  ['time', 3334.3125 * 86400 + 2, { time_zero: 'swift' }],
  ['time [h]', 7.5, { time_zero: 55244 }],
  ['time', 30, { time_zero: '2010-02-17T07:00', units: { time: 'min' } }],
])('%s = %s is the same instant', async ([title, value, options]) => {
  const [row] = await rowsIn(`${title},flux [Jy],err\n${value},1,0.1\n`, { at: 'R', ...options });
  expect(seconds(row.mjd, 55244.3125)).toBe(0);
});

test('TT − UTC steps at each leap second', () => {
  const offset = (utc: number, expected: number) => seconds(toUtc(utc + expected * SECOND, 'tt'), utc);
  expect([
    offset(57754 - SECOND, 68.184),
    offset(57754 + SECOND, 69.184),
    offset(51544, 64.184),
    offset(44300, 51.184),
  ]).toEqual([0, 0, 0, 0]);
});

test.for([
  ['tstart [MJD],tstop [MJD]', '55000.25,55000.75'],
  ['mjd,time_bin [h]', '55000.5,12'],
  ['mjd,mjd_err', '55000.5,0.25'],
  ['mjd_start,exposure (ks)', '55000.25,43.2'],
  ['start,end', '2009-06-18T06:00,2009-06-18T18:00'],
])('a bin given as %s has its centre and width', async ([titles, values]) => {
  expect(await rowsIn(`${titles},flux [Jy],err\n${values},1,0.1\n`, { at: 'R' })).toMatchObject([
    { mjd: 55000.5, exposure: 43200 },
  ]);
});

const spectrum = (mjd: string) => `# %ECSV 1.0
# ---
# datatype:
# - {name: e_ref, unit: TeV, datatype: float32}
# - {name: e2dnde, unit: erg cm-2 s-1, datatype: float32}
# - {name: e2dnde_err, unit: erg cm-2 s-1, datatype: float32}
# meta: !!omap
# - mjd: ${mjd}
e_ref e2dnde e2dnde_err
1 1e-10 1e-11
`;

test.for<[string, ReadOptions, number | null, number]>([
  ['{max: 55265., min: 55265.}', {}, 55265.5, 86400],
  ['{max: 55265.5, min: 55265.25}', {}, 55265.375, 21600],
  ['55265.25', {}, 55265.25, 0],
  ['55265', { mjd: [55265.25, 55265.5] }, 55265.375, 21600],
  ['55265', { mjd: 'none' }, null, 0],
])("the header's mjd: %s with %j dates a spectrum", async ([header, options, mjd, exposure]) => {
  expect(await rowsIn(spectrum(header), options)).toMatchObject([{ mjd, exposure }]);
});

test('a date that cannot be right is refused with its line', async () => {
  expect(await refusal(readContent('mjd,flux [Jy],err\n55000,1,1\n5500.1,1,1\n', { at: 'R' }))).toMatch(
    /:3: "5500.1".*1900/,
  );
  expect(await refusal(readContent('date,flux [Jy],err\n2010-02-30T01:00,1,1\n', { at: 'R' }))).toMatch(
    /:2: "2010-02-30/,
  );
});

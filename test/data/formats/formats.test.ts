import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readDatasets } from '../../../src/data/read.js';
import { expectClose, expectCurve, FIXTURES, fileWith, KEV, readContent, refusal, rowsIn } from '../support.js';

test.for(readdirSync(FIXTURES).filter((name) => name !== 'make.py'))(
  '%s, written by astropy, gives the light curve, gzipped too',
  async (name) => {
    const path = join(FIXTURES, name);
    const { datasets } = await readDatasets(path, { name: 'x' });
    const [first, second] = datasets;
    expectCurve(first.rows);
    expect(first).toMatchObject({
      kind: 'lightcurve',
      measure: { quantity: 'energy_flux', band: [expect.closeTo(2 * KEV, -9), expect.closeTo(10 * KEV, -10)] },
    });
    expect(datasets.map((dataset) => dataset.name)).toEqual(
      name.startsWith('gammapy') ? ['x-band1', 'x-band2'] : ['x'],
    );
    if (second) expectCurve(second.rows, 2);
    expect((await readDatasets(fileWith(gzipSync(readFileSync(path)), name), { name: 'x' })).datasets).toEqual(
      datasets,
    );
  },
);

test('a FITS table can be chosen by name or number', async () => {
  const path = join(FIXTURES, 'mission.fits');
  expectCurve((await readDatasets(path, { table: 'rate' })).datasets[0].rows);
  expectCurve((await readDatasets(path, { table: 2 })).datasets[0].rows);
  expect(await refusal(readDatasets(path, { table: 'EVENTS' }))).toContain('GTI, RATE');
});

test('a QDP file joins its blocks, and takes a block of limits as such', async () => {
  const text = `! Swift/XRT lightcurve
! T0 for this burst is Swift MET=288084606.0 s, = 2010 Feb 17 at 07:30:00.000 UT
! Data covers 0.3-10 keV
READ TERR 1 2
! WT data
!Time T_+ve T_-ve Rate Ratepos Rateneg
100 30 -10 2.0 0.5 -0.25
NO NO NO NO NO NO
! PC Upper limit
400 50 -50 0.5 0 0
NO NO NO NO NO NO
! PC data
900 50 -50 1.0 0.1 -0.1
`;
  expect(await refusal(readContent(text))).toContain('conversion:');
  const [dataset] = (await readContent(text, { conversion: '4e-11 erg/cm2/s' })).datasets;
  expect(dataset).toMatchObject({
    unit: { label: 'ct/s', cgs: 4e-11 },
    measure: { band: [expect.closeTo(0.3 * KEV, -8), expect.any(Number)] },
  });
  expect(dataset.rows[0]).toMatchObject({ exposure: 40, flux: 8e-11, errorLow: 1e-11, errorHigh: 2e-11 });
  expectClose(dataset.rows[0].mjd, 55244.3125 + 110 / 86400, 1e-13);
  expect(dataset.rows.map((row) => row.confidence)).toEqual([undefined, 0.9973, undefined]);
});

test('an SSDC export gives a dataset for each catalogue, with limits and undated points', async () => {
  const header = String.raw`#   frequency \gn (Hz)    Bin   Nufnu (erg cm^-2 s^-1)  Nufnu (erg cm^-2 s^-1)_error    TStart    TStop`;
  const { datasets } = await readContent(
    `# Redshift = 0.0\n# First (2-10 keV) (id = 1)\n${header}\n1.0E18 0.0 2.0E-10 1.0E-11 55000.0 55002.0\n` +
      `# Second (id = 2)\n${header}\n2.4E22 0.0 3.0E-11 0.0000E00 0.0 0.0 ; UPPER LIMIT\n`,
  );
  expect(datasets.map(({ name, kind }) => `${name} ${kind}`)).toEqual(['data-First-2-10-keV sed', 'data-Second sed']);
  expect(datasets[0].rows[0]).toMatchObject({ mjd: 55001, exposure: 172800, nu: 1e18, flux: 2e-10, errorLow: 1e-11 });
  expect(datasets[1].rows[0]).toMatchObject({ mjd: null, flux: 3e-11, upperLimit: true });
});

test("an IPAC table's keywords and blank cells are honoured", async () => {
  const rows = await rowsIn(String.raw`\cl = 0.99
| nu    | e2dnde    | e2dnde_err | e2dnde_ul |
| float | float     | float      | float     |
| Hz    | erg/cm2/s | erg/cm2/s  | erg/cm2/s |
  1e18    2e-10       1e-11
  1e19                             4e-10
`);
  expect(rows).toMatchObject([
    { flux: 2e-10, upperLimit: false },
    { flux: 4e-10, upperLimit: true, confidence: 0.99 },
  ]);
});

const votable = (body: string, prolog = '') =>
  `<?xml version="1.0"?>${prolog}<VOTABLE><RESOURCE>${body}</RESOURCE></VOTABLE>`;

test("a VOTable's TIMESYS and logarithmic units are honoured", async () => {
  const [row] = await rowsIn(
    votable(`<TIMESYS ID="t" timeorigin="2455000.5" timescale="TAI" refposition="TOPOCENTER"/><TABLE>
<FIELD name="time" unit="d" ref="t" datatype="double"/><FIELD name="freq" unit="[Hz]" datatype="double"/>
<FIELD name="flux" unit="mJy" datatype="double"/><FIELD name="e_flux" unit="mJy" datatype="double"/>
<DATA><TABLEDATA><TR><TD>244.5</TD><TD>14</TD><TD><![CDATA[2]]></TD><TD>0.1</TD></TR></TABLEDATA></DATA></TABLE>`),
    { kind: 'sed' },
  );
  expectClose(row.mjd, 55244.5 - 34 / 86400, 1e-13);
  expectClose(row.flux, 2e-12);
  expectClose(row.errorLow, 1e-13);
});

test.for([
  ['entities', votable('&a;', '<!DOCTYPE VOTABLE [<!ENTITY a "b">]>'), /entities/],
  ['deep XML', votable('<GROUP>'.repeat(100)), /nests more than 64/],
  [
    'a linked stream',
    votable('<TABLE><DATA><BINARY><STREAM href="rows.bin"/></BINARY></DATA></TABLE>'),
    /another file/,
  ],
  ['a web page', '<!DOCTYPE html><html>Not found</html>', /web page/],
  ['a workbook', 'PK\x03\x04....', /spreadsheet/],
  ['deep YAML', `# %ECSV 1.0\n# meta: ${'['.repeat(5000)}\na b\n1 2\n`, /nests more than 64/],
  [
    'multiplying aliases',
    `# %ECSV 1.0\n# a0: &a0 [1]\n${Array.from({ length: 20 }, (_, k) => `# a${k + 1}: &a${k + 1} [${`*a${k},`.repeat(9)}]\n`).join('')}a b\n1 2\n`,
    /alias/,
  ],
  ['a long line', `mjd,flux\n${'1,'.repeat(60_000)}\n`, /:2: the line has more than 100,000/],
  ['many columns', `${'1 '.repeat(2001)}\n`, /more than 2,000 columns/],
  ['many rows', '1 2\n'.repeat(2_020_000), /more than 2,000,000 rows/],
  ['nothing', '', /empty/],
] as const)('a file with %s is refused', async ([, text, message]) => {
  expect(await refusal(readContent(text))).toMatch(message);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { python } from '../../fit/python.js';
import { readContent, refusal, rowsIn } from '../support.js';

const R = { at: 'R' };
/** Rows as [MJD, flux, lower error, upper error] in mJy. */
const values = async (text: string, options = {}) =>
  (await rowsIn(text, { ...R, ...options })).map((row) => [
    row.mjd,
    ...[row.flux, row.errorLow, row.errorHigh].map((flux) => Number((flux * 1e26).toPrecision(9))),
  ]);

test('cells with spaces never shift the columns that a tab, comma, semicolon or bar sets apart', async () => {
  const names = ['Mrk 421', '3C 279', '1ES 1959+650', 'B2 1215+30', 'KVA 35 cm', '11 04 27.3', 'see note 2', 'x'];
  const extra = fc.record({
    at: fc.nat(3),
    title: fc.constantFrom('Source', 'Source name', 'Remark on it'),
    cell: fc.constantFrom(...names),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom('\t', ',', ';', ', ', ' | '),
      fc.array(extra, { minLength: 1, maxLength: 3 }),
      async (mark, extras) => {
        const table = [
          ['MJD', 'Flux [mJy]', 'Error'],
          ['55000.1', '1.2', '0.1'],
          ['55001.2', '2.5', '0.2'],
        ];
        for (const { at, title, cell } of extras)
          for (const [i, row] of table.entries()) row.splice(row.length > 3 || at === 2 ? 0 : at, 0, i ? cell : title);
        expect(await values(table.map((row) => `${row.join(mark)}\n`).join(''))).toEqual([
          [55000.1, 1.2, 0.1, 0.1],
          [55001.2, 2.5, 0.2, 0.2],
        ]);
      },
    ),
    { seed: 1, numRuns: 150 },
  );
});

test.for<[string, object?]>([
  ['55000.1\tMrk 421\t1.2\t0.1\n', { columns: { time: 1, flux: 3, flux_err: 4 }, unit: 'mJy' }],
  ['55000.1,Mrk 421,1.2,0.1\n', { columns: { time: 1, flux: 3, flux_err: 4 }, unit: 'mJy' }],
  ['55000.1\t9 1.2\t0.1\n', { columns: { time: 1, flux: 3, flux_err: 4 }, unit: 'mJy' }],
  ['MJD Source Flux[mJy] Error\n55000.1\tMrk 421\t1.2\t0.1\n'],
  ['MJD\tFlux[mJy] Error\tTS\n55000.1\t1.2 0.1\t30\n'],
  ['MJD Flux[mJy] Error\n55000,1 1,2 0,1\n'],
  ['MJD      Source   Flux[mJy]  Error  Telescope name\n55000.1  Mrk 421  1.2        0.1    KVA\n'],
  [
    'MJD      Index  Flux[mJy]  Error\n55000.1         1.2        0.1\n55001.1         ...        0.1\n55002.1  2.1    ...        0.1\n',
  ],
  ['Table 2\nMJD\tFlux (mJy)\n55000.1\t1.2 +or- 0.1\n\nNote. See sections 2 and 3.\n'],
  ['MJD Flux[mJy]\n55000.0–55000.2 1.2±0.1\n'],
  ['ERROR (MJY),FLUX (MJY),MJD\n0.1,1.2,55000.1\n'],
  ['Telescope,Error,Flux [mJy],MJD\nKVA,0.1,1.2,55000.1\n'],
  [
    String.raw`\begin{tabular}{cr@{$\pm$}l} MJD & \multicolumn{2}{c}{Flux (mJy)} \\ 55000.1 & 1.2 & $10^{-1}$ \end{tabular}`,
  ],
])('the cells of %j are told apart', async ([text, options]) => {
  expect(await values(text, options)).toEqual([[55000.1, 1.2, 0.1, 0.1]]);
});

test.for([
  '...',
  '…',
  '⋯',
  '. . .',
  '· · ·',
  '—',
  '–',
  '−',
  '--',
  String.raw`\nodata`,
  'cdots',
  'sdotsdotsdot',
  'n.d.',
  'N/A',
  'False',
])('%s is a gap, whatever separates the cells', async (gap) => {
  for (const mark of [' ', '\t', ',', ' & ']) {
    const rows = [
      ['MJD', 'Index', 'Flux[mJy]', 'Error'],
      ['55000.1', gap, gap, gap],
      ['55001.1', gap, '2.5', '0.2'],
      ['55002.1', '2.1', gap, gap],
      ['55003.1', '2.2', '1.5', '0.1'],
    ];
    expect(await values(rows.map((row) => `${row.join(mark)}\n`).join('')), mark).toEqual([
      [55001.1, 2.5, 0.2, 0.2],
      [55003.1, 1.5, 0.1, 0.1],
    ]);
  }
});

test('a name with a space, among columns that single spaces set apart, is refused', async () => {
  const rows = '55000.1 Mrk 421 1.2 0.1 KVA\n';
  expect(await refusal(readContent(`MJD Source Flux[mJy] Error Telescope name\n${rows}`, R))).toMatch(
    /:2: .*"Mrk" holds a space/,
  );
  expect(await values(`MJD Source name Flux[mJy] Error Telescope\n${rows}`)).toEqual([[55000.1, 1.2, 0.1, 0.1]]);
});

test('a gap or a limit may stand for a value and its error, and nines for both are a gap', async () => {
  const rows =
    '55000.1 1.2 ± 0.1\n55001.1 …\n55002.1 <0.5\n55003.1 ... ± ...\n55004.1 99.99 ± 99.99\n55005.1 99.9 ± 1\n';
  for (const header of ['MJD Flux[mJy]', 'MJD Flux[mJy] Error'])
    expect(await values(`${header}\n${rows}`)).toEqual([
      [55000.1, 1.2, 0.1, 0.1],
      [55002.1, 0.5, 0, 0],
      [55005.1, 99.9, 1, 1],
    ]);
  expect(await values('MJD TS Flux[mJy] Error\n55000.1 . . .\n55001.1 9 2 1\n')).toEqual([[55001.1, 2, 1, 1]]);
});

test('the bands of a pasted table keep their own values across gaps', async () => {
  const { datasets } = await readContent(
    'MJD B V R\n55000.1 . . . 14.5 ± 0.1 14.1 ± 0.1\n55001.1 15.0 ± 0.1 . . . 14.2 ± 0.1\n55002.1 . . . . . . 14.3 ± 0.1\n',
    { unit: 'mag' },
  );
  expect(datasets.map(({ name, rows }) => [name, ...rows.map((row) => row.mjd)])).toEqual([
    ['data-B', 55001.1],
    ['data-V', 55000.1],
    ['data-R', 55000.1, 55001.1, 55002.1],
  ]);
});

const TABULAR = String.raw`\documentclass{aa} % 1 & 2 \\
\begin{table}\caption{Fluxes of {Mrk~421} in 2010 \label{t}}
\begin{tabular}{l@{}cr}
\hline\hline
Date & \multicolumn{1}{c}{$F_\nu$\tablefootmark{a}} & Note \\
(MJD) & [$10^{-3}$\,Jy] & \\
(1) & (2) & (3) \\ \hline
55000.1 & $1.2 \pm 0.1$ & A\&A \\[2pt]
55001.1 & $2.5^{+0.3}_{-0.2}$$^{\rm b}$ & 5\% \\
% 55001.5 & 9 \pm 1 & \\
55002.1 & \ldots & \\
55003.1 &
  $<0.5$ & \\
55004.1 & $(1.5 \pm 0.2) \times 10^{1}$ & \\
55005.1 & $-0.4_{-0.1}^{+0.2}$ & \\
\hline
\end{tabular}\end{table}
`;

test('a LaTeX table gives its errors, limits and gaps, and its faults name their line', async () => {
  expect(await values(TABULAR)).toEqual([
    [55000.1, 1.2, 0.1, 0.1],
    [55001.1, 2.5, 0.2, 0.3],
    [55003.1, 0.5, 0, 0],
    [55004.1, 15, 2, 2],
    [55005.1, -0.4, 0.1, 0.2],
  ]);
  expect(await refusal(readContent(TABULAR.replace('ldots', 'mine{3}'), R))).toMatch(/:11: .*mine3.* is not a number/);
  expect(await refusal(readContent(TABULAR.replace('\\ldots &', '3'), R))).toMatch(/:11: this row has 2 values/);
  expect(await refusal(readContent(TABULAR + TABULAR, R))).toMatch(/:20: a second table/);
  expect(await refusal(readContent(TABULAR.slice(0, 400), R))).toMatch(/does not end/);
});

test('headings between the rows of a LaTeX table divide it', async () => {
  const text = String.raw`MJD & Flux (mJy) \\
\cutinhead{Mrk 421}
55000.1 & 1.2 $\pm$ 0.1 \\
\multicolumn{2}{c}{Mrk 501} \\
55000.1 & 3.2 $\pm$ 0.1 \\
`;
  expect((await readContent(text, R)).datasets.map(({ name }) => name)).toEqual(['data-Mrk-421', 'data-Mrk-501']);
});

const RULE = '-'.repeat(80);
const MRT = `Title: A flare
${RULE}
Byte-by-byte Description of file: datafile1.txt
${RULE}
   Bytes Format Units   Label  Explanations
${RULE}
   1-  7 A7     ---     Name   Source
   9- 14 F6.1   d       JD     Julian Date of the
                                observation; JD-2450000
      16 A1     ---   l_Flux   [<] Limit flag
  17- 20 F4.1   10-3Jy  Flux   ?=-1.0 Flux density (1)
  22- 24 F3.1   10-3Jy  E_Flux ? Upper error
  26- 28 F3.1   10-3Jy  e_Flux ? Lower error
${RULE}
Note (1): In 2 apertures.
${RULE}
Mrk 421 5000.6   1.2 0.3 0.1
Mrk 421 5001.6 < 0.5
Mrk 421 5002.6  -1.0 0.1 0.1
`;

test('a machine-readable table is read by its bytes, with its flags, blanks and offset', async () => {
  expect(await values(MRT)).toEqual([
    [expect.closeTo(55000.1, 8), 1.2, 0.1, 0.3],
    [expect.closeTo(55001.1, 8), 0.5, 0, 0],
  ]);
  expect(await refusal(readContent(MRT.replace('   1.2', ' 1.2'), R))).toMatch(/:17: .*bytes/);
  expect(await refusal(readContent(MRT.slice(0, MRT.indexOf('Mrk')), R))).toMatch(/holds no rows/);
});

test('what astropy writes as MRT, LaTeX and AASTeX reads back', async (context) => {
  const code = `
import io, numpy as np
from astropy.table import Table, MaskedColumn
t = Table({"Name": ["Mrk 421"] * 3, "MJD": [55000.1, 55001.25, 55002.5]}, units={"MJD": "d"})
t["Flux"] = MaskedColumn([1.5e-3, 7, -2.5e-4], mask=[0, 1, 0], unit="Jy")
t["e_Flux"] = MaskedColumn([120.0, 1, 250], mask=[0, 1, 0], unit="uJy")
result = []
for form in ["mrt", "latex", "aastex"]:
    t.write(out := io.StringIO(), format="ascii." + form)
    result.append(out.getvalue())`;
  for (const text of python(context, 'astropy', code, {}) as string[])
    expect(await values(text), text).toEqual([
      [55000.1, 1.5, 0.12, 0.12],
      [55002.5, -0.25, 0.25, 0.25],
    ]);
});

test("SSDC's JSON has its units, limits and doubts, and the Repository's asks which flux bright values are", async () => {
  const point = { Frequency: 2, Nufnu: 3e-14, NufnuError: 1e-15 };
  const SourceData = [
    { ...point, StartTime: 55000, StopTime: 55001 },
    { ...point, Info: 'Upper Limit' },
    { ...point, Info: 'Spurious ; ' },
  ];
  const ssdc = {
    Properties: { Units: { Frequency: 'GHz', Nufnu: 'W m**(-2)' } },
    Catalogs: [{ Catalog: { CatalogName: 'A' }, SourceData }],
  };
  expect(await rowsIn(JSON.stringify(ssdc))).toMatchObject([
    { nu: 2e9, flux: expect.closeTo(3e-11, 20), mjd: 55000.5 },
    { mjd: null, upperLimit: true },
  ]);
  const lcr = JSON.stringify({
    flux: [
      [4e8, 2e-4],
      [5e8, 1e-4],
    ],
    flux_error: [
      [5e8, 0, 1],
      [4e8, 1e-4, 4e-4],
    ],
    flux_upper_limits: [],
    fit_convergence: [[5e8, 102]],
  });
  expect(await refusal(readContent(lcr))).toContain('MeV cm-2 s-1 for an energy flux');
  expect(await rowsIn(lcr, { unit: 'cm-2 s-1' })).toMatchObject([
    { errorLow: 1e-4, errorHigh: expect.closeTo(2e-4, 12) },
  ]);
  expect(await refusal(readContent(lcr.slice(0, -9)))).toContain('JSON is not valid');
});

test.for([
  ['{"mjd": [55000, 55001], "flux": [1, 2]}', 'JSON'],
  ['[{"mjd": 55000}]', 'JSON'],
  ['{"mjd": 55000}\n{"mjd": 55001}\n', 'JSON'],
  ['<?xml version="1.0"?><rows><row>1</row></rows>', 'XML'],
  ['\x89HDF\r\n\x1a\n\0\0', 'HDF5'],
  ['root\0\0\0', 'ROOT'],
  ['\x93NUMPY\x01\0', 'NumPy'],
  ['PAR1\x15', 'Parquet'],
  ['%PDF-1.5\n1 0 obj\n', 'PDF'],
  ['\x89PNG\r\n', 'picture'],
  ['ab\x01\x02\0\x03', 'binary'],
])('%j is named as %s, and as not supported', async ([content, name]) => {
  expect(await refusal(readContent(Buffer.from(content, 'latin1')))).toMatch(new RegExp(`${name}.*not supported`));
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Extension, fitsFile } from '../fits-writer.js';
import { readContent, refusal, warningsIn } from '../support.js';

type Keywords = Record<string, string | number>;
const AT = { at: '1 keV' };
const FLUXES = { 'FLUX erg/cm2/s': [1e-10, 2e-10], 'ERROR erg/cm2/s': [1e-11, 1e-11] };
const curve = (keywords: Keywords, time: Extension['columns'] = { 'TIME s': [0, 100] }): Extension => ({
  keywords,
  columns: { ...time, ...FLUXES },
});
const spectrum = (keywords: Keywords): Extension => ({
  keywords,
  columns: { 'e_ref TeV': [1, 2], 'e2dnde erg/cm2/s': [1e-10, 2e-10], e2dnde_err: [1e-11, 1e-11] },
});
const gti = (keywords: Keywords, starts: number[], stops: number[]): Extension => ({
  keywords: { EXTNAME: 'GTI', ...keywords },
  columns: { 'START s': starts, 'STOP s': stops },
});
/** Each row's centre, in seconds from 2010-02-17 06:00 UTC, and its width. */
async function bins(file: Buffer, options = {}) {
  const { datasets, notes } = await readContent(file, options);
  expect(notes.filter((note) => note.includes('disagree'))).toEqual([]);
  return datasets[0].rows.map((row) =>
    [(Number(row.mjd) - 55244.25) * 86400, row.exposure].map((s) => Math.round(s * 100) / 100 + 0),
  );
}

test.for<[Keywords, Extension['columns']?]>([
  [{ JDREF: 2455244.75 }],
  [{ JDREFI: 2455244, JDREFF: 0.75 }],
  [{ DATEREF: '2010-02-17T06:00:00' }],
  [{ MJDREF: 55244, TIMEZERO: 21600, TIMEOFFS: 21600 }],
  [{ MJDREF: 55244, TIMEZERI: 21599, TIMEZERF: 0.5 }, { 'TIME s': [0.5, 100.5] }],
  [{ MJDREF: 55244, TIMEOFFS: 6, TIMEUNIT: 'h' }],
  [{ MJDREF: 55244, TIMEZERO: 21600, TIMEUNIT: 's' }, { 'TIME d': [0, 100 / 86400] }],
  [{ MJDREF: 51910, CREATOR: 'lcurve 1.0', TIMEZERI: 15244, TIMEZERF: 0.25, TIMEUNIT: 'd' }],
  [{ TIMESYS: 'TJD', TIMEZERO: 15244.25, TIMEUNIT: 'd' }],
  [{ MJDREF: 55244.25, TIMESYS: 'UTC', TCTYP1: 'TT' }, { 'TIME s': [66.184, 166.184] }],
  [{ MJDREF: 55244.25, TIMESYS: 'GPS' }, { 'TIME s': [15, 115] }],
  [{ MJDREF: 55244, TCTYP1: 'TIME', TCUNI1: 's', TCRVL1: 21600, TCDLT1: 100, TCRPX1: 1 }, { STAMP: [1, 2] }],
  [{ MJDREF: 51910, TIMEZERO: 5, TIMEUNIT: 's' }, { MJD: [55244.25, 55244.25 + 100 / 86400] }],
  [{ MJDREF: 55244.25, TSTART: -50, TSTOP: 150, 'DATE-OBS': '2010-02-17' }],
])('a header with %j dates its rows', async ([keywords, time]) => {
  expect(await bins(fitsFile([curve(keywords, time)]), AT)).toEqual([
    [0, 0],
    [100, 0],
  ]);
});

test('the same instants come out however the header shares them between its keywords and units', async () => {
  const unit = fc.constantFrom<[string, number]>(['s', 1], ['min', 60], ['h', 3600], ['d', 86400]);
  const offsetKey = fc.constantFrom('TIMEZERO', 'TIMEOFFS', 'TIMEZERI');
  await fc.assert(
    fc.asyncProperty(
      unit,
      unit,
      offsetKey,
      fc.nat(5000),
      fc.boolean(),
      async ([own, ownSeconds], [header, seconds], key, offset, julian) => {
        const mjd = 55244.25 - (offset * seconds) / 86400;
        const reference: Keywords = julian
          ? { JDREF: mjd + 2400000.5 }
          : { MJDREFI: Math.floor(mjd), MJDREFF: mjd % 1 };
        const keywords = { ...reference, [key]: offset, TIMEUNIT: header, TIMEDEL: 100 / seconds, TIMEPIXR: 0 };
        const file = fitsFile([curve(keywords, { [`TIME ${own}`]: [0, 100 / ownSeconds] })]);
        expect(await bins(file, AT)).toEqual([
          [50, 100],
          [150, 100],
        ]);
      },
    ),
    { seed: 1, numRuns: 40 },
  );
});

test("an extension's reference replaces the primary header's, and even bins need no time column", async () => {
  expect(await bins(fitsFile([curve({ MJDREF: 55244.25 })], { MJDREFI: 50000, MJDREFF: 0.5 }), AT)).toEqual([
    [0, 0],
    [100, 0],
  ]);
  const even = {
    keywords: { MJDREF: 55244, TIMEZERO: 21600, TIMEDEL: 16 },
    columns: { 'RATE count/s': [1, 2], ERROR: [0.1, 0.1] },
  };
  expect(await bins(fitsFile([even]), { ...AT, conversion: '1e-11 erg/cm2/s' })).toEqual([
    [0, 16],
    [16, 16],
  ]);
});

test.for<[Keywords, RegExp]>([
  [{ MJDREF: 55244, TIMEZERO: 1, TIMEOFFS: 2 }, /two offsets/],
  [{ MJDREF: 55244, TIMEZERO: 'noon' }, /TIMEZERO is "noon"/],
  [{ MJDREF: 55244, TIMEZERO: 1, TIMEUNIT: 'ta' }, /TIMEUNIT "ta"/],
  [{ DATEREF: '17/02/10' }, /DATEREF/],
  [{ MJDREF: 55244, TCTYP1: 'LOCAL' }, /time_scale: SCALE/],
  [{ TIMEZERI: 15244, TIMEUNIT: 'd' }, /time_zero: EPOCH/],
])('a header with %j is refused', async ([keywords, message]) => {
  expect(await refusal(readContent(fitsFile([curve(keywords)]), AT))).toMatch(message);
});

test.for<[string, Extension[]]>([
  ['TSTART', [spectrum({ MJDREF: 55244, TSTART: 21600, TSTOP: 23400 })]],
  ['MJD-BEG', [spectrum({ 'MJD-BEG': 55244.25, 'MJD-END': 55244.25 + 1 / 48 })]],
  ['DATE-OBS', [spectrum({ 'DATE-OBS': '2010-02-17T06:00:00', 'DATE-END': '2010-02-17T06:30:00' })]],
  [
    'TIME-OBS',
    [spectrum({ 'DATE-OBS': '2010-02-17', 'TIME-OBS': '06:00:00', 'DATE-END': '2010-02-17', 'TIME-END': '06:30:00' })],
  ],
  ['a GTI in its own clock', [spectrum({ MJDREF: 50000 }), gti({ MJDREF: 55244.25 }, [0, 1000], [900, 1800])]],
  ["a GTI in the table's clock", [spectrum({ MJDREF: 55244.25 }), gti({}, [0], [1800])]],
])('a spectrum is dated by %s', async ([, extensions]) => {
  expect(await bins(fitsFile(extensions))).toEqual([
    [900, 1800],
    [900, 1800],
  ]);
});

test('a GTI that cannot be dated is asked about, and one that is mostly gaps is warned of', async () => {
  expect(await refusal(readContent(fitsFile([spectrum({}), gti({}, [0], [1800])])))).toContain('mjd: [START, STOP]');
  const sparse = fitsFile([spectrum({}), gti({ MJDREF: 55244 }, [0, 9000], [500, 10000])]);
  expect(await warningsIn(sparse)).toEqual([expect.stringContaining('fill 15%')]);
});

test.for<[string | Buffer, RegExp]>([
  [
    fitsFile([curve({ MJDREF: 55244, 'DATE-OBS': '2010-02-20T06:00:00' })]),
    /rows start at MJD 55244.0000, but its DATE-OBS at 55247.25/,
  ],
  [fitsFile([curve({ MJDREF: 55244 }), gti({}, [21600], [23400])]), /its GTI at 55244.25/],
  [fitsFile([curve({ MJDREF: 55244, JDREF: 2455244 })]), /JDREF is MJD 55243.5/],
  [
    'mjd,jd,flux [nJy],err\n55000.13,2455000.63,1,0.1\n55001.27,2455001.27,2,0.1\n',
    /line 3.*55001.2700.*55000.7700.*columns: \{ time: jd \}/,
  ],
  ['date,mjd,flux [nJy],err\n2009-06-20,55000.13,1,0.1\n', /"date" gives 55002/],
  ['mjd_start,mjd_end,mjd,flux [nJy],err\n55000.11,55000.21,55000.63,1,0.1\n', /"mjd" gives 55000.63/],
])('times that are given twice and differ are warned of (%#)', async ([content, warning]) => {
  expect(await warningsIn(content, AT)).toEqual([expect.stringMatching(warning)]);
});

test.for([
  ['date,mjd,hjd', '2009-06-18,55000.5,2455001.005', 55000.5, 0],
  ['Date,UT', '2009-06-18,12:00', 55000.5, 0],
  ['RA,Date,UT', '11:04:27,2009-06-18,12:00', 55000.5, 0],
  ['MJD,UT', '55000,12:00', 55000.5, 0],
  ['Date,Start,End', '2009-06-18,21:00,03:00', 55001, 21600],
  ['End time,End date,Start time,Start date', '03:00,2009-06-19,21:00,2009-06-18', 55001, 21600],
  ['Epoch (MJD)', '55000.5', 55000.5, 0],
] as const)('the columns %s give one time', async ([titles, cells, mjd, exposure]) => {
  const { datasets, notes } = await readContent(`${titles},flux [nJy],err\n${cells},1,0.1\n`, AT);
  expect(datasets[0].rows).toMatchObject([{ mjd, exposure }]);
  expect(notes.join()).not.toContain('warning');
});

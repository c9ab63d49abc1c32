import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readDatasets } from '../../../src/data/read.js';
import { InputError } from '../../../src/numerics/input-error.js';
import { FIXTURES, fileWith, ORDINARY } from '../support.js';

const fixture = (name: string) => readFileSync(join(FIXTURES, name));
const NAMES = [
  'masked.ecsv',
  'time-jd12.ecsv',
  'gammapy.ecsv',
  'mission.fits',
  'gammapy.fits',
  'ascii.fits',
  'tabledata.vot',
  'binary2.vot',
  'table.ipac',
];
const SAMPLES: Record<string, Buffer> = {
  ...Object.fromEntries(NAMES.map((name) => [name, fixture(name)])),
  ...Object.fromEntries(
    ['aas.mrt', 'lcr.json', 'gammapy-sed-gti.fits', 'eeuf.qdp', 'start-end-time.csv', 'wide-mags.tab'].map((name) => [
      name,
      readFileSync(join(ORDINARY, name)),
    ]),
  ),
  LaTeX: Buffer.from(
    String.raw`\begin{tabular}{cc} MJD & \multicolumn{1}{c}{Rmag} \\ 55000.1 & $14.1^{+0.2}_{-0.1}$ \\ 55001.1 & $14 \pm 0.1$ \end{tabular}`,
  ),
  gzip: gzipSync(fixture('space.ecsv')),
  CSV: Buffer.from(
    '"date","flux (mJy)","err","filter"\n"2010-02-17T07:30","2.5","0.1","R"\n"2010-02-18T07:30","< 3.5","-","V"\n',
  ),
  text: Buffer.from('# nu[Hz]  nufnu[erg/cm2/s]  err\n1e14  2e-11  1e-12\n1e15  3e-11  1e-12\n1e16  4e-11  1e-12\n'),
  QDP: Buffer.from(
    '! Data covers 0.3-10 keV\nREAD TERR 1 2\n!MJD + - Rate + -\n55000.5 0.1 -0.1 2 0.1 -0.1\nNO NO\n55001.5 0.1 -0.1 3 0.1 -0.1\n',
  ),
  SSDC: Buffer.from(
    '# A (id = 1)\n# frequency (Hz) Bin Nufnu Nufnu_error TStart TStop\n1E18 0 2E-10 1E-11 55000 55002\n1E19 0 2E-10 0 0 0 ; UPPER LIMIT\n',
  ),
};
const RUNS = Number(process.env.DAMAGE_RUNS ?? 80);

test.for(Object.keys(SAMPLES))('%s, cut or corrupted, gives an InputError or sound rows', async (name) => {
  const whole = SAMPLES[name];
  const path = fileWith(whole);
  const options = name === 'QDP' ? { conversion: '1e-11 erg/cm2/s' } : {};
  await readDatasets(path, options);
  // Most of a FITS file is padding, where damage would test nothing.
  const spot = fc.constantFrom(...[...whole.keys()].filter((at) => whole[at] !== 0 && whole[at] !== 32));
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('09-.,"[]{}<> \n*&')));
  let refused = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.option(spot, { freq: 2 }),
      fc.array(fc.tuple(spot, byte), { maxLength: 3 }),
      async (cut, changes) => {
        const bytes = Buffer.from(whole);
        for (const [at, value] of changes) bytes[at] = value;
        writeFileSync(path, bytes.subarray(0, cut ?? undefined));
        try {
          for (const row of (await readDatasets(path, options)).datasets.flatMap(({ rows }) => rows)) {
            expect(
              [row.mjd ?? 0, row.exposure, row.nu ?? 0, row.flux, row.errorLow, row.errorHigh].every(Number.isFinite),
            ).toBe(true);
            expect(row.upperLimit ? row.flux : Math.min(row.errorLow, row.errorHigh)).toBeGreaterThan(0);
          }
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          expect(error.file).toBe(path);
          refused++;
        }
      },
    ),
    { seed: 1, numRuns: RUNS },
  );
  expect(refused).toBeGreaterThan(RUNS / 4);
});

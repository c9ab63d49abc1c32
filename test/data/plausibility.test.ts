import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { ReadOptions } from '../../src/data/read.js';
import { warningsIn } from './support.js';

const DAYS = [0.1, 1.3, 2.2, 4.7, 5.1, 8.4];
const FLARE = [1.2, 2.5, 6.1, 4, 2.2, 1.4];
const table = (row: (flux: number, mjd: number, i: number) => (number | string)[], from = 55000) =>
  `mjd,flux [mJy],err,telescope\n${FLARE.map((flux, i) => `${[...row(flux, from + DAYS[i], i), ''].slice(0, 4).join(',')}\n`).join('')}`;
const by = (telescope: string, from: number) => table((flux, mjd) => [mjd, flux, 0.1, telescope], from);

test.for<[string, string, RegExp, ReadOptions?]>([
  ["a source's number as the flux", table((flux, mjd) => [mjd, 421, flux]), /every flux is the same/],
  ['the same among limits', table((_, mjd, i) => [mjd, i % 2 ? 421 : `<${i + 1}`, 1]), /every flux is the same/],
  ["a bin's end as the flux", table((flux, mjd) => [mjd, mjd + 1, flux]), /look like dates/, { at: '1 GHz' }],
  ['logarithms', table((flux, mjd) => [mjd, Math.log10(flux) - 11, 0.1]), /logarithms/],
  ['swapped columns', table((flux, mjd) => [mjd, flux / 10, flux]), /errors look like fluxes/],
  ["an interval's lower end", table((flux, mjd) => [mjd, flux, 0.9 * flux]), /errors look like fluxes/],
  ['errors in per cent', table((flux, mjd) => [mjd, flux, 8]), /errors look like fluxes/],
  ['two bands as one', table((flux, _, i) => [55000 + DAYS[i >> 1], flux, 0.1]), /6 rows have 3 distinct times/],
  ['one date for all', table((flux) => [55000, flux, 0.1]), /several values at one instant/],
  ['an early telescope', by('Swift/UVOT', 51910), /2001-01-01, before Swift/],
  ['an early name', by('', 54000), /before Fermi/, { name: 'mrk421_lat' }],
  ['early X-rays', by('', 16400), /before blazars were seen in X-rays/, { at: '1 keV', unit: 'nJy' }],
  ['the future', by('', 80000), /still to come/],
])('%s is warned of', async ([, text, warning, options]) => {
  expect(await warningsIn(text, { at: 'R', ...options })).toEqual([expect.stringMatching(warning)]);
});

test.for<[string, string, ReadOptions?]>([
  ['photographic plates', by('', 16400), { name: 'plates' }],
  ['a name of two missions', by('', 51000), { name: 'rxte-and-swift' }],
  ['a telescope whose file is named after another', by('KVA', 53000), { name: 'fermi-campaign' }],
  ['a source that is not detected', table((flux, mjd) => [mjd, flux - 3, 3])],
  ['a steady source', table((flux, mjd) => [mjd, 100 + flux / 100, 0.1])],
])('%s is not', async ([, text, options]) => {
  expect(await warningsIn(text, { at: 'R', ...options })).toEqual([]);
});

test('a detected light curve is never warned of, and always when its fluxes and errors change places', async () => {
  const points = fc.uniqueArray(fc.tuple(fc.integer({ min: 10, max: 999 }), fc.integer({ min: 3, max: 30 })), {
    minLength: 4,
    maxLength: 30,
    selector: ([flux]) => flux,
  });
  await fc.assert(
    fc.asyncProperty(points, async (pairs) => {
      const rows = pairs
        .map(([flux, significance], i) => `${55000 + i ** 1.5},${flux},${flux / significance}\n`)
        .join('');
      expect(await warningsIn(`mjd,flux [mJy],err\n${rows}`, { at: 'R' })).toEqual([]);
      expect(
        (await warningsIn(`mjd,err,flux [mJy]\n${rows}`, { at: 'R', columns: { flux_err: 'err' } })).join(),
      ).toMatch(/look like fluxes|is the same/);
    }),
    { seed: 1, numRuns: 50 },
  );
});

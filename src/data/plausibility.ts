import { DAY, ELECTRON_VOLT, PLANCK } from '../numerics/constants.js';
import { extent } from '../numerics/lists.js';
import type { Row } from './dataset.js';
import { JD_OF_MJD_ZERO, parseDate, UNIX_EPOCH } from './dates.js';
import { frequencyRange } from './describe.js';
import { spacings } from './meaning/bins.js';
import type { Part } from './meaning/part.js';

// What a misread file tends to look like, whatever its format. These see only the rows as they were understood.

/** Names, and the month of the launch or, on the ground, a month before the first light. */
const FIRST_LIGHT: [string, string, string][] = [
  ['RXTE', 'rxte', '1995-12'],
  ['BeppoSAX', 'bepposax', '1996-04'],
  ['Chandra', 'chandra', '1999-07'],
  ['XMM-Newton', 'xmm', '1999-12'],
  ['H.E.S.S.', 'hess|h\\.e\\.s\\.s', '2002-01'],
  ['MAGIC', 'magic', '2003-01'],
  ['VERITAS', 'veritas', '2003-01'],
  ['Swift', 'swift|uvota?|xrt|bat', '2004-11'],
  ['Suzaku', 'suzaku', '2005-07'],
  ['AGILE', 'agile', '2007-04'],
  ['Fermi', 'fermi(py)?|glast|lat', '2008-06'],
  ['MAXI', 'maxi', '2009-07'],
  ['WISE', '(all|neo)?wise', '2009-12'],
  ['HAWC', 'hawc', '2011-01'],
  ['NuSTAR', 'nustar', '2012-06'],
  ['Gaia', 'gaia', '2013-12'],
  ['AstroSat', 'astrosat', '2015-09'],
  ['NICER', 'nicer', '2017-06'],
  ['ZTF', 'ztf', '2017-10'],
  ['TESS', 'tess', '2018-04'],
  ['LHAASO', 'lhaaso', '2018-01'],
  ['eROSITA', 'erosita', '2019-07'],
  ['IXPE', 'ixpe', '2021-12'],
];
/** The least energy in eV, and a year before which no blazar had been seen there. */
const FIRST_SEEN: [number, string, string][] = [
  [1e11, 'TeV gamma rays', '1985-01'],
  [100, 'X-rays and gamma rays', '1965-01'],
];

const mjdOf = (month: string) => parseDate(`${month}-01`)?.mjd ?? 0;
const dayOf = (mjd: number) => new Date((mjd - UNIX_EPOCH) * DAY * 1000).toISOString().slice(0, 10);
const share = (rows: Row[], test: (row: Row) => boolean) => rows.filter(test).length / rows.length;

function dateWarning(part: Part, name: string, today: number): string | undefined {
  const ends = part.rows.flatMap(({ mjd, exposure }) => (mjd === null ? [] : mjd + exposure / (2 * DAY)));
  if (ends.length === 0) return undefined;
  const [first, last] = extent(ends);
  const remedy = 'Check what the times count from: time_zero sets it';
  if (last > today + 366) return `the dates run to ${dayOf(last)}, which is still to come. ${remedy}`;
  const namedIn = (text: string) =>
    FIRST_LIGHT.filter(([, names]) => new RegExp(`(?<![a-z])(${names})(?![a-z])`, 'i').test(text));
  // A table of several instruments may have others that are not listed here.
  const named = part.instrument.includes(',') ? [] : namedIn(part.instrument || name);
  const [instrument, , month] = named.toSorted((a, b) => a[2].localeCompare(b[2]))[0] ?? [];
  if (month && first < mjdOf(month))
    return `the dates start on ${dayOf(first)}, before ${instrument} observed. ${remedy}`;
  const energy = (frequencyRange(part)[0] * PLANCK) / ELECTRON_VOLT;
  const [, light] = FIRST_SEEN.find(([least, , since]) => energy >= least && first < mjdOf(since)) ?? [];
  return light && `the dates start on ${dayOf(first)}, before blazars were seen in ${light}. ${remedy}`;
}

function fluxWarning({ rows, unit, kind }: Part): string | undefined {
  const measured = rows.filter((row) => !row.upperLimit);
  if (measured.length < 3) return undefined;
  const remedy = 'Check which column is read as the flux: columns sets it';
  const [least, most] = extent(measured.map(({ flux }) => flux));
  if (most - least <= 1e-6 * Math.abs(most)) return `every flux is the same. ${remedy}`;
  const isDate = ({ flux, mjd }: Row) =>
    mjd !== null && [0, JD_OF_MJD_ZERO].some((zero) => Math.abs(flux / unit.cgs - zero - mjd) < 40);
  if (kind === 'lightcurve' && measured.every(isDate)) return `the fluxes look like dates. ${remedy}`;
  if (share(measured, (row) => row.flux < -3 * row.errorHigh) > 0.8)
    return 'the fluxes are well below zero. If they are logarithms, give a unit such as log(erg cm-2 s-1)';
  // A source that is not detected has large errors too, but its fluxes scatter to below zero.
  if (
    measured.length > 3 &&
    least > 0 &&
    share(measured, (row) => Math.max(row.errorLow, row.errorHigh) > 0.7 * row.flux) >= 0.9
  )
    return 'the errors look like fluxes: nearly all are as large. Check that they are not the ends of intervals, in another unit, or swapped with the fluxes';
  return undefined;
}

function instantWarning({ rows, kind }: Part): string | undefined {
  const dated = kind === 'lightcurve' ? rows.filter((row) => row.mjd !== null) : [];
  const instants = spacings(dated.map((row) => Number(row.mjd))).length + 1;
  if (instants >= dated.length) return undefined;
  // Rows that are wholly the same have a warning of their own.
  const extra = new Set(dated.map(({ mjd, flux }) => `${mjd} ${flux}`)).size - instants;
  if (extra < 0.1 * dated.length) return undefined;
  return `there are several values at one instant: ${dated.length} rows have ${instants} distinct times. If they are different sources, bands or quantities, tell them apart with select or split_by`;
}

/** Warnings for a dataset that is implausible as it was read. Its `name` may tell the instrument. */
export function implausibilities(part: Part, name: string, today = UNIX_EPOCH + Date.now() / (1000 * DAY)): string[] {
  return [fluxWarning(part), instantWarning(part), dateWarning(part, name, today)].filter((text) => text !== undefined);
}

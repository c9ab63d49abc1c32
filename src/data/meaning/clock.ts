import { DAY } from '../../numerics/constants.js';
import { InputError } from '../../numerics/input-error.js';
import { JD_OF_MJD_ZERO, parseDate } from '../dates.js';
import { quoted, type Table } from '../table.js';
import { hasPowers, parseUnit } from '../units/parse.js';
import { type Context, metaNumber, metaText } from './context.js';

// The keywords that say how a header counts time: FITS standard 4.0, section 9, and OGIP memo 93-003.

/** The MJD from which truncated Julian dates count. */
const TRUNCATED = 40000;

export function secondsIn(unit: string): number | undefined {
  const parsed = /^(m?jd|mjdate)$/i.test(unit) ? parseUnit('d') : parseUnit(unit);
  return parsed && hasPowers(parsed, { time: 1 }) && !parsed.log ? parsed.scale : undefined;
}

/** A keyword that may be split into a whole and a fractional part, as MJDREF is into MJDREFI and MJDREFF. */
export function splitNumber(table: Table, key: string, stem = key): number | undefined {
  const [whole, fraction] = [metaNumber(table, `${stem}i`), metaNumber(table, `${stem}f`)];
  if (whole !== undefined) return whole + (fraction ?? 0);
  const value = metaNumber(table, key) ?? fraction;
  if (value !== undefined || !metaText(table, key)) return value;
  throw new InputError(`${key.toUpperCase()} is ${quoted(table.meta.get(key))}, not a number`, 'Correct the header.', {
    file: table.file,
  });
}

/** Seconds in the unit of the header's times. */
export function headerSeconds(table: Table): number | undefined {
  const unit = metaText(table, 'timeunit');
  const seconds = secondsIn(unit);
  if (seconds !== undefined || !unit) return seconds;
  throw new InputError(`TIMEUNIT ${quoted(unit)} is not known`, 'Give the times in s, min, h, d or yr.', {
    file: table.file,
  });
}

/** What is added to every time in the table, in the header's unit. */
export function headerOffset(table: Table): number {
  const [ogip, fits] = [splitNumber(table, 'timezero', 'timezer'), splitNumber(table, 'timeoffs')];
  if (!ogip || !fits || ogip === fits) return ogip || fits || 0;
  const problem = `the header has two offsets, TIMEZERO = ${ogip} and TIMEOFFS = ${fits}`;
  throw new InputError(problem, 'Keep one: their sum, if both are meant.', { file: table.file });
}

/** The MJD that the header's times count from, in its own time scale. */
export function headerReference({ table, notes }: Context): number | undefined {
  const date = metaText(table, 'dateref');
  const stated = Object.entries({
    MJDREF: splitNumber(table, 'mjdref'),
    JDREF: (splitNumber(table, 'jdref') ?? Number.NaN) - JD_OF_MJD_ZERO,
    DATEREF: parseDate(date)?.mjd,
  }).filter((entry): entry is [string, number] => Number.isFinite(entry[1]));
  const inDays = headerSeconds(table) === DAY;
  // XRONOS copies MJDREF from its input, but writes truncated Julian dates.
  const isXronos = /xronos|lcurve/.test(metaText(table, 'creator'));
  if (inDays && isXronos && table.meta.has('timezeri')) return TRUNCATED;
  if (stated.length === 0) {
    if (date)
      throw new InputError(`DATEREF ${quoted(date)} is not a date`, 'Write it as 2001-01-01T00:00:00.', {
        file: table.file,
      });
    const system = inDays && headerOffset(table) !== 0 ? metaText(table, 'timesys') : '';
    return new Map([
      ['mjd', 0],
      ['jd', -JD_OF_MJD_ZERO],
      ['tjd', TRUNCATED],
    ]).get(system);
  }
  const [[name, mjd]] = stated;
  // A DATEREF in UTC beside an MJDREF in TT is about a minute off.
  for (const [other, value] of stated.filter(([, value]) => Math.abs(value - mjd) * DAY > 100))
    notes.add(`warning: ${name} is MJD ${mjd}, but ${other} is MJD ${value}. ${name} is used; time_zero gives another`);
  return mjd;
}

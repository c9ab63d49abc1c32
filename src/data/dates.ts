import { DAY } from '../numerics/constants.js';
import type { TimeScale } from './options.js';

/** The years 1900 to 2100. A date outside them is a date misread. */
export const isPlausible = (mjd: number) => mjd >= 15020 && mjd <= 88069;

export const JD_OF_MJD_ZERO = 2400000.5;
export const UNIX_EPOCH = 40587;
/** Fermi and Swift both count TT seconds from the start of 2001 in UTC. This is that MJD in TT. */
export const MISSION_EPOCH = 51910 + 64.184 / DAY;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

/** The MJDs from which TAI − UTC was 11 s, 12 s and so on (IERS Bulletin C). The last is 1 January 2017. */
const LEAP_SECONDS = [
  41499, 41683, 42048, 42413, 42778, 43144, 43509, 43874, 44239, 44786, 45151, 45516, 46247, 47161, 47892, 48257, 48804,
  49169, 49534, 50083, 50630, 51179, 53736, 54832, 56109, 57204, 57754,
];
const TT_MINUS_TAI = 32.184;
/** TCB gains on TDB at this rate from the start of 1977 (IAU 2006 resolution B3). */
const TCB_RATE = 1.550519768e-8;
/** And TCG on TT (IAU 2000 resolution B1.9). */
const TCG_RATE = 6.969290134e-10;
const TAI_MINUS_GPS = 19;

/** TDB is taken for TT, from which it differs by less than 2 ms. */
export function toUtc(mjd: number, scale: TimeScale): number {
  if (scale === 'utc') return mjd;
  const rate = scale === 'tcb' ? TCB_RATE : scale === 'tcg' ? TCG_RATE : 0;
  const ahead = scale === 'tai' ? 0 : scale === 'gps' ? -TAI_MINUS_GPS : TT_MINUS_TAI;
  const tai = mjd - rate * (mjd - 43144.0003725) - ahead / DAY;
  const leaps = LEAP_SECONDS.findLastIndex((day, k) => tai >= day + (11 + k) / DAY) + 1;
  return tai - (10 + leaps) / DAY;
}

/** Two MJDs or JDs with a dash between them. */
export const DATE_RANGE = /^(\d{5,7}(?:\.\d+)?) ?[-–—] ?(\d{5,7}(?:\.\d+)?)$/;

const CLOCK = String.raw`(?:(?<fraction>\.\d+)|[T _]+(?<h>\d\d?):(?<m>\d\d)(?::(?<s>\d\d(?:[.,]\d+)?))? ?(?:Z|UTC?|(?<zone>[+-]\d\d):?(?<zoneMinutes>\d\d)?)?)?`;
/** Forms such as 01/02/2010 are left out: nothing in them says which is the month. */
const FORMS = [
  String.raw`(?<year>\d{4})[-/. ](?<month>\d\d?|[a-z]{3,9})[-/. ](?<day>\d\d?)`,
  String.raw`(?<month>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})`,
  String.raw`(?<day>\d\d?)[- ](?<month>[a-z]{3,9})[- ](?<year>\d{4})`,
].map((date) => new RegExp(`^${date}${CLOCK}$`, 'i'));

/** A calendar date as an MJD in the same time scale, and whether it had a time of day. */
export function parseDate(text: string): { mjd: number; timed: boolean } | undefined {
  const parts: Record<string, string | undefined> | undefined = FORMS.find((form) => form.test(text))?.exec(
    text,
  )?.groups;
  if (!parts) return undefined;
  const value = (key: string) => Number(parts[key]?.replace(',', '.') ?? 0);
  const month = value('month') || MONTHS.indexOf(parts.month?.slice(0, 3).toLowerCase() ?? '') + 1;
  const midnight = new Date(Date.UTC(value('year'), month - 1, value('day')));
  if (midnight.getUTCMonth() !== month - 1 || value('h') > 24 || value('m') > 59 || value('s') >= 61) return undefined;
  const zone = 60 * value('zone') + (parts.zone?.startsWith('-') ? -1 : 1) * value('zoneMinutes');
  const seconds = 3600 * value('h') + 60 * (value('m') - zone) + value('s');
  const mjd = UNIX_EPOCH + midnight.getTime() / (1000 * DAY) + value('fraction') + seconds / DAY;
  return { mjd, timed: parts.h !== undefined || parts.fraction !== undefined };
}

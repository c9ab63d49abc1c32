import { DAY } from '../../numerics/constants.js';
import { InputError } from '../../numerics/input-error.js';
import { isPlausible, JD_OF_MJD_ZERO, MISSION_EPOCH, parseDate, toUtc } from '../dates.js';
import { isMissing, isNumeric } from '../numbers.js';
import { type Role, TIME_SCALES, type TimeScale } from '../options.js';
import { type Column, meaningOf, quoted } from '../table.js';
import { calendarDates, timesOfDay } from './calendar.js';
import { headerOffset, headerReference, headerSeconds, secondsIn } from './clock.js';
import { type Context, givenUnit, metaText, need, numbersOf, unitProblem } from './context.js';

/** What a time column counts from. */
interface Zero {
  mjd: number;
  unit?: string;
  scale?: TimeScale;
}

const MISSION: Zero = { mjd: MISSION_EPOCH, unit: 's', scale: 'tt' };
const NAMED = new Map<string, Zero>([
  ['mjd', { mjd: 0, unit: 'd' }],
  ['jd', { mjd: -JD_OF_MJD_ZERO, unit: 'd' }],
  ['fermi', MISSION],
  ['swift', MISSION],
]);
const LABELS = /\b(mjdate|[mhb]?jd(\s*-\s*[\d.]+)?|met|utc?|tt|tai|tdb|tcb)\b|[,_]/gi;

function givenZero({ options, table }: Context): Zero | undefined {
  const zero = options.time_zero;
  if (typeof zero === 'number') return { mjd: zero > 2e6 ? zero - JD_OF_MJD_ZERO : zero };
  if (zero === undefined) return undefined;
  const found = NAMED.get(zero.toLowerCase()) ?? parseDate(zero);
  if (found) return found;
  const remedy = 'Give an MJD, a date such as 2010-02-17T07:00:00, or one of mjd, jd, fermi and swift.';
  throw new InputError(`time_zero ${quoted(zero)} is not a date`, remedy, { file: table.file });
}

function statedZero(context: Context, column: Column, title: string): Zero | undefined {
  const { table } = context;
  if (column.epoch !== undefined) return { mjd: column.epoch };
  const short = title.replace(/modified.?julian/i, 'mjd').replace(/julian/i, 'jd');
  const [, modified, offset] = /(m?)jd\s*-\s*([\d.]+)/i.exec(short) ?? /(m?)jd/i.exec(short) ?? [];
  if (modified !== undefined) return { mjd: Number(offset ?? 0) - (modified ? 0 : JD_OF_MJD_ZERO), unit: 'd' };
  const reference = headerReference(context);
  // FITS counts in seconds unless it says otherwise.
  if (reference !== undefined) return { mjd: reference, unit: metaText(table, 'timeunit') || 's' };
  const mission = metaText(table, 'telescop') || metaText(table, 'telescope');
  return /met\b/i.test(title) && /fermi|glast|swift/i.test(`${mission} ${title}`) ? MISSION : undefined;
}

/**
 * Days that all fall in our era as MJDs, or as JDs, can be nothing else. Without a unit, MJDs must be from 1990 on
 * and not be called dates: a spreadsheet's day numbers, counted from 1900, look like the MJDs of 41 years earlier.
 */
function evidentZero(
  context: Context,
  column: Column,
  values: Float64Array,
  unit: string | undefined,
): Zero | undefined {
  if (unit !== undefined && secondsIn(unit) !== DAY) return undefined;
  const dates = values.filter((value, row) => value && !context.dropped.has(row));
  const fits = (zero: number, from: number) => dates.every((value) => value + zero >= from && value + zero < 70000);
  const isMjd = unit === undefined ? !/date/i.test(column.name) && fits(0, 47892) : fits(0, 40000);
  const name = isMjd ? 'mjd' : fits(-JD_OF_MJD_ZERO, 15020) ? 'jd' : undefined;
  if (name && unit === undefined && dates.length > 0)
    context.notes.add(`column ${quoted(column.name)} is read as ${name.toUpperCase()}, by its values`);
  return NAMED.get(name ?? '');
}

export function timeScale(context: Context, column?: Column, title = '', zero?: Zero): TimeScale | undefined {
  const inTitle = /(?<![a-z])(utc|tt|tai|tdb|tcb)(?![a-z])/i.exec(title)?.[1];
  const stated =
    context.options.time_scale ?? zero?.scale ?? column?.timeScale ?? inTitle ?? metaText(context.table, 'timesys');
  const name = stated
    .toLowerCase()
    .replace(/\(.*/, '')
    .replace(/^(|ut1?|gmt|[mt]?jd|unknown)$/, 'utc')
    .replace(/^(tdt|et)$/, 'tt')
    .replace(/^iat$/, 'tai');
  const scale = TIME_SCALES.find((known) => known === name);
  if (!scale)
    return need(
      context,
      `the time scale ${quoted(stated)} is not known`,
      `time_scale: SCALE   # one of ${TIME_SCALES.join(', ')}`,
    );
  if (scale !== 'utc') context.notes.add(`times are converted from ${scale.toUpperCase()} to UTC`);
  return scale;
}

export interface Dates {
  /** UTC; NaN for a row without a date. */
  mjd: Float64Array;
  /** Seconds in the column's unit; undefined for calendar dates. */
  seconds?: number;
  /** Calendar dates without a time of day. */
  wholeDays?: boolean;
  /** Times of day on the days of another column. */
  borrowsDays?: boolean;
}

function countedDates(
  context: Context,
  column: Column,
  role: Role,
  title: string,
): (Dates & { zero: Zero }) | undefined {
  const { table, notes } = context;
  const values = numbersOf(context, column);
  const stated =
    (givenUnit(context, column, role) ?? context.options.units?.time ?? column.unit)?.replace(LABELS, ' ').trim() ||
    undefined;
  const zero = givenZero(context) ?? statedZero(context, column, title) ?? evidentZero(context, column, values, stated);
  if (!zero) {
    const line = 'time_zero: EPOCH   # fermi, swift, mjd, jd, an MJD, or a date such as 2010-02-17T07:00:00';
    const doubt = table.format === 'QDP' ? ' (if it holds energies, add kind: sed instead)' : '';
    need(context, `the file does not say what column ${quoted(column.name)} counts from${doubt}`, line);
  }
  const unit = stated ?? zero?.unit ?? (/met\b/i.test(title) ? 's' : /jd/i.test(title) ? 'd' : undefined);
  const seconds = unit === undefined ? undefined : secondsIn(unit);
  if (seconds === undefined)
    return need(context, unitProblem(column, unit, 'time'), 'units: { time: UNIT }   # such as s or d');
  if (!zero) return undefined;
  if (context.options.time_zero === 'swift')
    notes.add("the drift of Swift's clock, some tens of seconds at most, is not corrected");
  if (/[hb]jd/i.test(title) || /bary|helio|solarsystem/.test(metaText(table, 'trefpos') + metaText(table, 'timeref'))) {
    notes.add(
      'times refer to the Sun or the barycentre, and are used as they are: up to 8 minutes from times at the Earth',
    );
  }
  // A column that is called a date is one already. A header without a unit of its own shares the column's.
  const offset = /jd/i.test(column.name) ? 0 : headerOffset(table);
  const shift = offset && offset * ((headerSeconds(table) ?? seconds) / seconds);
  const mjd = values.map((value) => {
    const date = zero.mjd + (value + shift) * (seconds / DAY);
    // Archives write 0 or nines for no date.
    return !isPlausible(date) && /^(0|-?9{2,}(\.9+)?)$/.test(String(value)) ? Number.NaN : date;
  });
  const clock = mjd.every((date) => Number.isInteger(date) || Number.isNaN(date))
    ? timesOfDay(context, column)
    : undefined;
  for (const [row, fraction] of clock?.entries() ?? []) mjd[row] += fraction;
  return { mjd, seconds, zero };
}

/** A time column as MJD in UTC. */
export function readDates(context: Context, column: Column, role: Role): Dates | undefined {
  const title = `${meaningOf(column) || column.name} ${givenUnit(context, column, role) ?? column.unit ?? ''}`;
  const first = column.cells.find((cell, row) => !isMissing(cell) && !context.dropped.has(row));
  const isCalendar =
    typeof first === 'string' && !isNumeric(first) && /\d.*[-/.: ].*\d/.test(first) && !/jd/i.test(title);
  const dates: (Dates & { zero?: Zero }) | undefined = isCalendar
    ? calendarDates(context, column)
    : countedDates(context, column, role, title);
  const scale = dates && timeScale(context, column, title, dates.zero);
  if (!dates || !scale) return undefined;
  const odd = dates.mjd.findIndex((mjd, row) => !Number.isNaN(mjd) && !isPlausible(mjd) && !context.dropped.has(row));
  if (odd >= 0) {
    throw new InputError(
      `${quoted(column.cells[odd])} in column ${quoted(column.name)} gives MJD ${dates.mjd[odd]}, which is not between 1900 and 2100`,
      "Correct it. If the column has an offset, add the MJD that it counts from to the file's entry, such as time_zero: 50000",
      { file: context.table.file, line: context.table.lines[odd] },
    );
  }
  return { ...dates, mjd: dates.mjd.map((mjd) => toUtc(mjd, scale)) };
}

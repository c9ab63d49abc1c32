import { InputError } from '../../numerics/input-error.js';
import { parseDate } from '../dates.js';
import { plainRole } from '../names.js';
import { isMissing } from '../numbers.js';
import { type Column, listed, meaningOf, quoted } from '../table.js';
import type { Context } from './context.js';

const firstCell = ({ dropped }: Context, { cells }: Column) =>
  String(cells.find((cell, row) => !isMissing(cell) && !dropped.has(row)));
const isClock = (text: string) => /^\d\d?:\d\d(:[\d.,]+)?( ?[AP]M)?$/i.test(text);
const isDay = (text: string) => parseDate(text)?.timed === false;

/**
 * The column with the other half of a date and its time of day: the one that has the same role, as End Time has
 * with End Date, or else the only one. A right ascension looks like a time of day, so the name must fit too.
 */
function partner(context: Context, column: Column, holds: (text: string) => boolean): Column | undefined {
  const roleOf = (one: Column) => plainRole(meaningOf(one));
  const all = context.table.columns.filter((other) => holds(firstCell(context, other)));
  const same = all.filter((other) => roleOf(other) === roleOf(column));
  const isTime = (other: Column) =>
    /^(time|time_min)$/.test(roleOf(other) ?? '') || (!roleOf(other) && /^\d+$|time|ut|hour|day/i.test(other.name));
  const found = same.length > 0 ? same : all.filter(isTime);
  if (found.length <= 1 || same.length > 0) return found[0];
  const problem = `column ${quoted(column.name)} may go with any of ${listed(found.map(({ name }) => quoted(name)))}`;
  throw new InputError(problem, 'Write the date and its time of day in one column, as 2010-02-17T07:30:00.', {
    file: context.table.file,
  });
}

/** The times of day that go with a column of days, as fractions of a day. */
export function timesOfDay(context: Context, column: Column): number[] | undefined {
  return partner(context, column, isClock)?.cells.map(
    (cell) => parseDate(`1858-11-17 ${String(cell)}`)?.mjd ?? Number.NaN,
  );
}

export interface CalendarDates {
  mjd: Float64Array;
  /** No row has a time of day. */
  wholeDays: boolean;
  /** The column holds only times of day, and its days are those of a column of another role. */
  borrowsDays: boolean;
}

/** A column of dates as MJDs. The date and the time of day may have a column each. */
export function calendarDates(context: Context, column: Column): CalendarDates {
  const { table } = context;
  const first = firstCell(context, column);
  const days = (isClock(first) && partner(context, column, isDay)) || column;
  const clocks = days !== column ? column : isDay(first) ? partner(context, column, isClock) : undefined;
  let wholeDays = true;
  const mjd = Float64Array.from(days.cells, (cell, row) => {
    if (isMissing(cell) || isMissing(clocks?.cells[row] ?? 0) || context.dropped.has(row)) return Number.NaN;
    const text = clocks ? `${String(cell)} ${String(clocks.cells[row])}` : String(cell);
    const date = parseDate(text);
    if (!date) {
      const problem = `${quoted(text)} in column ${quoted(column.name)} is not a date that can be read in only one way`;
      throw new InputError(problem, 'Write dates as 2010-02-17T07:30:00, or as MJD.', {
        file: table.file,
        line: table.lines[row],
      });
    }
    wholeDays &&= !date.timed;
    return date.mjd;
  });
  return { mjd, wholeDays, borrowsDays: plainRole(meaningOf(days)) !== plainRole(meaningOf(column)) };
}

import { DAY } from '../../numerics/constants.js';
import { median } from '../numbers.js';
import { yamlText } from '../yaml-text.js';
import { headerSeconds, secondsIn } from './clock.js';
import { type Context, drop, givenUnit, metaNumber, need, numbersOf, unitProblem } from './context.js';
import { fileDates } from './header-dates.js';
import type { Roles } from './layout.js';
import { type Dates, readDates } from './times.js';

export interface Bins {
  /** Centres, MJD in UTC; NaN for an undated row. */
  mjd: Float64Array;
  /** Seconds. */
  exposure: Float64Array;
}

/** The gaps between distinct times, in seconds. */
export function spacings(mjd: ArrayLike<number>): Float64Array {
  const sorted = Float64Array.from(mjd).sort();
  return sorted
    .subarray(1)
    .map((time, i) => (time - sorted[i]) * DAY)
    .filter((gap) => gap > 0);
}

/** Bin widths in seconds; null if the file has none, undefined if it has them without a unit. */
function readWidths(context: Context, roles: Roles, dates: Dates): Float64Array | null | undefined {
  const role = (['time_bin', 'time_err', 'exposure'] as const).find((name) => roles[name]);
  const column = role && roles[role];
  if (!column) {
    const width = metaNumber(context.table, 'timedel');
    const seconds = width && (headerSeconds(context.table) ?? dates.seconds ?? 1);
    return width && seconds ? dates.mjd.map(() => width * seconds) : null;
  }
  const values = numbersOf(context, column);
  const unit =
    givenUnit(context, column, role) ??
    column.unit ??
    (/jd/i.test(column.name) ? 'd' : /^exptime$/i.test(column.name) ? 's' : undefined);
  let seconds = unit === undefined ? undefined : secondsIn(unit);
  if (unit === undefined && /^timedel$/i.test(column.name)) seconds = headerSeconds(context.table);
  if (unit === undefined && seconds === undefined && dates.seconds !== undefined) {
    // An error shares its value's unit. A width is taken to only where the bins then just touch.
    const filling = (median(values) * dates.seconds) / median(spacings(dates.mjd));
    if (role === 'time_err' || context.table.format === 'QDP' || Math.abs(filling - 1) < 0.1) seconds = dates.seconds;
  }
  if (seconds === undefined)
    return need(
      context,
      unitProblem(column, unit, 'time'),
      `units: { ${yamlText(column.name)}: UNIT }   # s, min, h or d`,
    );
  const factor = (role === 'time_err' ? 2 : 1) * seconds;
  return values.map((value) => value * factor || 0);
}

function columnBins(context: Context, roles: Roles): Bins | undefined {
  const { options, notes } = context;
  if (roles.time_min && roles.time_max) {
    const [start, stop] = [
      readDates(context, roles.time_min, 'time_min'),
      readDates(context, roles.time_max, 'time_max'),
    ];
    if (!start || !stop) return undefined;
    // An end that has no date of its own may be past midnight.
    const days = start.mjd.map(
      (mjd, row) => stop.mjd[row] - mjd + Number(stop.borrowsDays === true && stop.mjd[row] < mjd),
    );
    const exposure = days.map((length) => length * DAY || 0);
    return { mjd: start.mjd.map((mjd, row) => mjd + exposure[row] / (2 * DAY)), exposure };
  }
  const role = roles.time ? 'time' : 'time_min';
  const dates = roles[role] && readDates(context, roles[role], role);
  if (!dates) return undefined;
  const given = options.exposure;
  const widths = given === undefined ? readWidths(context, roles, dates) : dates.mjd.map(() => given);
  if (widths === undefined) return undefined;
  if (dates.wholeDays) {
    notes.add('warning: the dates have no time of day, so each row is centred on noon');
    return { mjd: dates.mjd.map((mjd) => mjd + 0.5), exposure: widths ?? dates.mjd.map(() => DAY) };
  }
  const exposure = widths ?? dates.mjd.map(() => 0);
  // TIMEPIXR says where in its bin an OGIP time stamp lies.
  const toCentre = role === 'time_min' ? 0.5 : 0.5 - (metaNumber(context.table, 'timepixr') ?? 0.5);
  return { mjd: dates.mjd.map((mjd, row) => mjd + (toCentre * exposure[row]) / DAY), exposure };
}

/** When each row was observed. */
export function readBins(context: Context, roles: Roles): Bins | undefined {
  const { options, table } = context;
  let bins: Bins | undefined;
  if (options.mjd === undefined && (roles.time || roles.time_min)) {
    bins = columnBins(context, roles);
  } else {
    const [start, stop] = fileDates(context) ?? [Number.NaN, Number.NaN];
    const all = (value: number) => new Float64Array(table.lines.length).fill(value);
    bins = { mjd: all((start + stop) / 2), exposure: all((stop - start) * DAY || 0) };
  }
  if (options.exposure !== undefined) bins?.exposure.fill(options.exposure);
  for (const [row, width] of bins?.exposure.entries() ?? [])
    if (width < 0) drop(context, row, 'the bin ends before it starts');
  return bins;
}

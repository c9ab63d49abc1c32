import { DAY } from '../../numerics/constants.js';
import { InputError } from '../../numerics/input-error.js';
import { parseDate } from '../dates.js';
import { median } from '../numbers.js';
import { quoted } from '../table.js';
import { yamlText } from '../yaml-text.js';
import { type Context, drop, givenUnit, metaNumber, metaText, need, numbersOf, unitProblem } from './context.js';
import type { Roles } from './layout.js';
import { type Dates, isPlausible, readDates, secondsIn } from './times.js';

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

/** One date for the whole file: `mjd` in the options or in the header, as a number, a range or several ranges. */
function fileDates(context: Context): [number, number] | undefined {
  const { options, table, notes } = context;
  const given = options.mjd;
  if (given === 'none') return undefined;
  const header = table.meta.get('mjd') ?? table.meta.get('mjd-obs') ?? parseDate(metaText(table, 'date-obs'))?.mjd;
  const parts: unknown[] = [given ?? header ?? []].flat();
  const ends = parts
    .flatMap((part): unknown[] => (typeof part === 'object' && part !== null ? Object.values(part) : [part]))
    .map(Number);
  if (ends.length === 0) return undefined;
  if (!ends.every(isPlausible)) {
    if (given === undefined)
      return need(context, "the header's mjd is not an MJD", 'mjd: [55265.3, 55265.4]   # or none');
    throw new InputError(`mjd ${quoted(given)} is not between 1900 and 2100`, 'Give an MJD.', { file: table.file });
  }
  const [start, stop] = [ends.reduce((a, b) => Math.min(a, b)), ends.reduce((a, b) => Math.max(a, b))];
  if (given !== undefined) return [start, stop];
  if (start === stop && Number.isInteger(start)) {
    notes.add(
      `the header gives only the day, MJD ${start}, so the model is averaged over all of it. If you know the hours, add mjd: [${start}.3, ${start}.4]`,
    );
    return [start, start + 1];
  }
  if (ends.length > 2)
    notes.add(
      `warning: the header lists several periods. They are taken as one, gaps included: mjd: [${start}, ${stop}]`,
    );
  return [start, stop];
}

/** Bin widths in seconds; null if the file has none, undefined if it has them without a unit. */
function readWidths(context: Context, roles: Roles, dates: Dates): Float64Array | null | undefined {
  const role = (['time_bin', 'time_err', 'exposure'] as const).find((name) => roles[name]);
  const column = role && roles[role];
  if (!column) {
    const width = metaNumber(context.table, 'timedel');
    return width && dates.seconds ? dates.mjd.map(() => width * (dates.seconds ?? 0)) : null;
  }
  const values = numbersOf(context, column);
  const unit =
    givenUnit(context, column, role) ??
    column.unit ??
    (/jd/i.test(column.name) ? 'd' : /^exptime$/i.test(column.name) ? 's' : undefined);
  let seconds = unit === undefined ? undefined : secondsIn(unit);
  if (unit === undefined && dates.seconds !== undefined) {
    // An error shares its value's unit. A width is taken to only where the bins then just touch.
    const filling = (median(values) * dates.seconds) / median(spacings(dates.mjd));
    if (role === 'time_err' || context.table.format === 'QDP' || Math.abs(filling - 1) < 0.1) seconds = dates.seconds;
  }
  if (seconds === undefined)
    return need(context, unitProblem(column, unit, 'time'), `units: { ${yamlText(column.name)}: s }   # or min, h, d`);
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
    const exposure = start.mjd.map((mjd, row) => (stop.mjd[row] - mjd) * DAY || 0);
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

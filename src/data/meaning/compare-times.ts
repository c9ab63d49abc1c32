import { DAY } from '../../numerics/constants.js';
import { extent, spaced } from '../../numerics/lists.js';
import { plainRole } from '../names.js';
import { meaningOf, quoted } from '../table.js';
import { yamlText } from '../yaml-text.js';
import type { Bins } from './bins.js';
import { aside, type Context } from './context.js';
import { headerPeriods } from './header-dates.js';
import type { Roles } from './layout.js';
import { readDates } from './times.js';

/** Days. Time scales and the light's travel to the Sun's centre account for up to ten minutes. */
const SLACK = 0.01;
const SAMPLE = 500;

/** The step in days to which dates have been rounded, if it is coarse enough to matter. */
function rounding(mjd: ArrayLike<number>): number {
  const dates = Array.from(mjd).filter(Number.isFinite);
  const onGrid = (step: number, shift = 0) =>
    dates.every((date) => Math.abs((date + shift) / step - Math.round((date + shift) / step)) < 1e-6);
  return onGrid(1) || onGrid(1, 0.5) ? 1 - 2 * SLACK : ([0.1, 0.01].find((step) => onGrid(step)) ?? 0);
}

function compareColumns({ table, options, notes }: Context, roles: Roles, bins: Bins, rows: number[]): void {
  const pick = <T>(values: ArrayLike<T>) => rows.map((row) => values[row]);
  const sample = {
    ...table,
    lines: pick(table.lines),
    columns: table.columns.map((one) => ({ ...one, cells: pick(one.cells) })),
  };
  const [centres, halves] = [pick(bins.mjd), pick(bins.exposure).map((width) => width / (2 * DAY))];
  const used = roles.time_min && roles.time_max ? [roles.time_min, roles.time_max] : [roles.time ?? roles.time_min];
  for (const [k, column] of table.columns.entries()) {
    const role = plainRole(meaningOf(column));
    if (used.includes(column) || (role !== 'time' && role !== 'time_min' && role !== 'time_max')) continue;
    if (role !== 'time' && !halves.some(Boolean)) continue;
    const other = aside(sample, { decimal: options.decimal }, (context) => readDates(context, sample.columns[k], role));
    if (!other || other.borrowsDays) continue;
    const slack = SLACK + Math.max(rounding(other.mjd), rounding(centres));
    const apart = centres.map((mjd, i) => Math.abs(other.mjd[i] - mjd) - halves[i]);
    const worst = apart.reduce((most, days, i) => (days > (apart[most] || 0) ? i : most), 0);
    if (!(apart[worst] > slack)) continue;
    notes.add(
      `warning: the file's times disagree: on line ${sample.lines[worst]}, the row is centred on MJD ${centres[worst].toFixed(4)} by ${quoted(used[0]?.name)}, but ${quoted(column.name)} gives ${other.mjd[worst].toFixed(4)}. To use that, add columns: { ${role}: ${yamlText(column.name)} }`,
    );
  }
}

function compareHeader({ table, options, notes }: Context, bins: Bins, rows: number[]): void {
  const [first, last] = extent(
    rows.flatMap((row) => [-0.5, 0.5].map((side) => bins.mjd[row] + (side * bins.exposure[row]) / DAY)),
  );
  for (const { source, start, stop } of aside(table, options, headerPeriods) ?? []) {
    // A start alone says little of the end.
    const end = stop > start ? stop : start + 1;
    if (!(first > end + SLACK || last < start - SLACK)) continue;
    notes.add(
      `warning: the file's times disagree: the rows start at MJD ${first.toFixed(4)}, but its ${source} at ${start.toFixed(4)}. Check which is right`,
    );
    return;
  }
}

/** Warns where a file gives its times twice and the two differ, unless the user has said which to believe. */
export function compareTimes(context: Context, roles: Roles, bins: Bins): void {
  const { columns, mjd, time_zero: zero } = context.options;
  if (mjd !== undefined || zero !== undefined || columns?.time || columns?.time_min) return;
  const dated = [...bins.mjd.keys()].filter((row) => !Number.isNaN(bins.mjd[row]) && !context.dropped.has(row));
  if (dated.length === 0) return;
  if (roles.time || roles.time_min) compareColumns(context, roles, bins, spaced(dated, SAMPLE));
  compareHeader(context, bins, spaced(dated, SAMPLE));
}

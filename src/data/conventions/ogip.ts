import { headerOffset } from '../meaning/clock.js';
import { type Context, metaNumber, metaText } from '../meaning/context.js';
import { plainRole } from '../names.js';
import { findColumn, meaningOf } from '../table.js';

/** X-ray light curves (OGIP memo 93-003). Evenly spaced bins need no times, and XRONOS gives half-widths as XAX_E. */
export function ogip({ table }: Context): void {
  const half = findColumn(table, 'XAX_E');
  if (half && findColumn(table, 'TIME')) half.meaning = 'time_err';
  const step = metaNumber(table, 'timedel');
  const placed = table.columns.some((column) => /^(time|time_min|nu)$/.test(plainRole(meaningOf(column)) ?? ''));
  if (table.format !== 'FITS' || placed || !step || !findColumn(table, 'RATE') || headerOffset(table) === 0) return;
  table.columns.push({
    name: 'TIME',
    unit: metaText(table, 'timeunit') || 's',
    cells: table.lines.map((row) => (row - 1) * step),
  });
}

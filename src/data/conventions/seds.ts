import { addLimits, type Context, columnsOf, numbersOf } from '../meaning/context.js';
import { findColumn } from '../table.js';

/** Bjet_MCMC: `F` is νF_ν, and errors of zero mark a 95% limit. */
export function bjet(context: Context): void {
  const [low, high] = (columnsOf(context, 'delta_F(-)', 'delta_F(+)', 'E', 'F') ?? [])
    .slice(0, 2)
    .map((c) => numbersOf(context, c));
  if (!low) return;
  context.table.meta.set('ul_conf', 0.95);
  addLimits(context, (row) => low[row] === 0 && high[row] === 0);
}

/** VizieR's photometry viewer, whose `eflux` is an error and not an energy flux. */
export function vizier(context: Context): void {
  const names = { sed_freq: 'frequency', sed_flux: 'flux', sed_eflux: 'flux_err' };
  const columns = Object.keys(names).flatMap(
    (name) => columnsOf(context, `_${name}`) ?? columnsOf(context, name) ?? [],
  );
  if (columns.length < 3) return;
  for (const [k, name] of Object.values(names).entries()) columns[k].name = name;
  context.table.meta.set('data_type', 'sed');
}

/** MMDC and VOU-Blazars, on which it builds, date a point that has no date MJD 55000. */
export function mmdc(context: Context): void {
  const { table, notes } = context;
  const dates = columnsOf(context, 'MJD_start', 'MJD_end');
  if (!dates || !(findColumn(table, 'catalog') ?? findColumn(table, 'reference'))) return;
  const [frequency, flux] = columnsOf(context, 'frequency', 'flux', 'flux_err', 'flag', 'catalog', 'reference') ?? [];
  if (frequency && !frequency.unit && !flux.unit) {
    [frequency.unit, flux.unit] = ['Hz', 'erg cm-2 s-1'];
    notes.add("the columns are MMDC's, and so in Hz and erg/cm²/s");
  }
  const [starts, stops] = dates.map((column) => numbersOf(context, column));
  const isMark = (row: number) => starts[row] === 55000 && stops[row] === 55000;
  if (!table.lines.some((_, row) => isMark(row))) return;
  for (const column of dates) column.cells = column.cells.map((cell, row) => (isMark(row) ? '' : cell));
  notes.add('a start and an end of MJD 55000 stand for no date, as at MMDC');
}

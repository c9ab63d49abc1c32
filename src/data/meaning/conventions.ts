import { fluxName } from '../names.js';
import { median, parseFlag } from '../numbers.js';
import { type Column, findColumn } from '../table.js';
import { findFilter } from '../units/filters.js';
import { type Context, drop, numbersOf } from './context.js';
import { jetset } from './jetset.js';

// Each function knows one archive's or program's habits, and restates its table in the common terms.

const columnsOf = ({ table }: Context, ...names: string[]): Column[] | undefined => {
  const found = names.flatMap((name) => findColumn(table, name) ?? []);
  return found.length === names.length ? found : undefined;
};

function addLimits({ table }: Context, isLimit: (row: number) => boolean): void {
  table.columns.push({ name: 'is_ul', cells: table.lines.map((_, row) => isLimit(row)) });
}

/** Where a bin has no counts, gammapy's search for the limit can stop at next to zero, which no flux could meet. */
function blankCollapsedLimits(context: Context): void {
  const [error, limit] = columnsOf(context, 'norm_err', 'norm_ul') ?? [];
  if (!limit) return;
  const least = median(numbersOf(context, error).filter((value) => value > 0)) / 100;
  limit.cells = Array.from(numbersOf(context, limit), (value) => (value < least ? Number.NaN : value));
}

/** gamma-astro-data-formats, SED type "likelihood": fluxes are `norm` times a reference model's. */
function gammapy(context: Context): void {
  const { table, options, notes } = context;
  const success = findColumn(table, 'success');
  if (success && findColumn(table, 'e_ref')) {
    for (const [row, cell] of success.cells.entries())
      if (parseFlag(cell) === false) drop(context, row, 'failed fit (success is false)');
  }
  if (!findColumn(table, 'norm') || options.columns?.flux) return;
  const timed = options.kind ? options.kind === 'lightcurve' : findColumn(table, 'time_min') !== undefined;
  const types = timed ? ['flux', 'eflux', 'dnde', 'e2dnde'] : ['dnde', 'e2dnde', 'eflux', 'flux'];
  const type = types.find((name) => findColumn(table, `ref_${name}`));
  const reference = findColumn(table, `ref_${type}`);
  if (!type || !reference) return;
  blankCollapsedLimits(context);
  const factor = numbersOf(context, reference);
  const products = ['', '_err', '_errn', '_errp', '_ul'].flatMap((suffix) => {
    const norm = findColumn(table, `norm${suffix}`);
    // Without norm_ul, a row flagged as a limit holds a best fit, which must not be taken for the limit.
    if (!norm && suffix !== '_ul') return [];
    const values = norm ? numbersOf(context, norm) : factor.map(() => Number.NaN);
    return {
      name: type + suffix,
      unit: reference.unit,
      cells: Array.from(values, (value, row) => value * factor[row]),
    };
  });
  table.columns = [
    ...products,
    ...table.columns.filter(({ name }) => !products.some((p) => p.name === name.toLowerCase())),
  ];
  table.meta.set('sed_type', type);
  notes.add(`the flux is norm × ${reference.name}`);
}

/** Bjet_MCMC: `F` is νF_ν, and errors of zero mark a 95% limit. */
function bjet(context: Context): void {
  const [low, high] = (columnsOf(context, 'delta_F(-)', 'delta_F(+)', 'E', 'F') ?? [])
    .slice(0, 2)
    .map((c) => numbersOf(context, c));
  if (!low) return;
  context.table.meta.set('ul_conf', 0.95);
  addLimits(context, (row) => low[row] === 0 && high[row] === 0);
}

/** VizieR's photometry viewer, whose `eflux` is an error and not an energy flux. */
function vizier(context: Context): void {
  const names = { sed_freq: 'frequency', sed_flux: 'flux', sed_eflux: 'flux_err' };
  const columns = Object.keys(names).flatMap(
    (name) => columnsOf(context, `_${name}`) ?? columnsOf(context, name) ?? [],
  );
  if (columns.length < 3) return;
  for (const [k, name] of Object.values(names).entries()) columns[k].name = name;
  context.table.meta.set('data_type', 'sed');
}

function ztf(context: Context): void {
  const flags = findColumn(context.table, 'catflags');
  if (!flags || Object.keys(context.options.select ?? {}).some((key) => key.toLowerCase() === 'catflags')) return;
  for (const [row, value] of numbersOf(context, flags).entries())
    if (value) drop(context, row, 'marked bad (catflags is not 0)');
}

/** ASAS-SN writes 99.99 for no value, and marks a non-detection in the magnitude alone. Its limits are at 5σ. */
function asassn(context: Context): void {
  const [mag, ...others] = columnsOf(context, 'mag', 'mag_err', 'flux', 'flux_err', 'Limit', 'Camera') ?? [];
  if (!mag) return;
  addLimits(context, (row) => String(mag.cells[row]).startsWith('>'));
  context.table.meta.set('n_sigma_ul', 5);
  for (const column of [mag, ...others])
    column.cells = column.cells.map((cell) => (/^99[.,]990*$/.test(String(cell)) ? '' : cell));
}

/** The Fermi Light Curve Repository counts Fermi's mission time, and keeps bins whose fit failed. */
function fermiRepository(context: Context): void {
  const [met, code] = columnsOf(context, 'MET', 'MINUIT Return Code') ?? [];
  if (!met) return;
  context.table.meta.set('telescop', 'fermi').set('ul_conf', 0.95);
  for (const [row, value] of numbersOf(context, code).entries())
    if (value) drop(context, row, 'failed fit (MINUIT Return Code is not 0)');
}

/** Tables in papers write a value and its error in one cell. */
function plusMinus({ table }: Context): void {
  table.columns = table.columns.flatMap((column) => {
    if (!column.cells.some((cell) => typeof cell === 'string' && cell.includes('±'))) return column;
    const half = (k: number) => column.cells.map((cell) => String(cell).split('±')[k] ?? '');
    return [
      { ...column, cells: half(0) },
      { name: `${column.name}_err`, unit: column.unit, cells: half(1) },
    ];
  });
}

/** Photometry with a column for each filter: `R`, `R_err`, `V`, `V_err`. */
function filterColumns({ table, options }: Context): void {
  if (options.columns?.flux || table.columns.some(({ name }) => fluxName(name)?.role === 'flux')) return;
  for (const column of table.columns.filter(({ name }) => findFilter(name))) {
    const spellings = ['%_err', '%err', '%_error', 'e_%', 'e%', 'err_%', 'd%'].map((form) =>
      form.replace('%', column.name),
    );
    const error = table.columns.find(({ name }) => spellings.includes(name));
    if (error) [column.name, error.name] = [`flux_${column.name}`, `flux_err_${column.name}`];
  }
}

export function applyConventions(context: Context): void {
  for (const convention of [gammapy, jetset, bjet, vizier, ztf, asassn, fermiRepository, plusMinus, filterColumns])
    convention(context);
}

import { InputError } from '../../numerics/input-error.js';
import type { ReadOptions } from '../options.js';
import { listed, quoted, type Table } from '../table.js';
import { formatBand } from '../units/frequency.js';
import { readBins } from './bins.js';
import { type Context, type Need, need, needsError, yamlText } from './context.js';
import { applyConventions } from './conventions.js';
import { quantityOf } from './convert.js';
import { readFluxUnit, UNIT_LINE } from './flux-unit.js';
import { distinctNames, type Group, groupRows, kindOf, safeName } from './groups.js';
import { findLayout, type Layout } from './layout.js';
import { AT_LINE, addDropped, BAND_LINE, buildPart, type Facts, missingPlace, type Part } from './part.js';
import { selectRows } from './select.js';
import { placeFinder, readSpectralColumns } from './spectrum.js';
import { valueReader } from './values.js';

export interface Interpretation {
  parts: Part[];
  /** Lines dropped before the table was split, by the reason. */
  dropped: Map<string, number[]>;
  /** The role and the name of each column in use. */
  columns: [string, string][];
  notes: string[];
  /** A band or a frequency that a fit needs, though the rows can be read without it. */
  needs: Need[];
}

const EITHER_LINE = `${BAND_LINE}; for a flux density, at: 15 GHz`;

function askForColumns(context: Context, { roles, series }: Layout): void {
  const { table, options } = context;
  const names = table.columns.map(({ name }) => name);
  const headerless = names.every((name, k) => name === String(k + 1));
  const placed = roles.time || roles.time_min || roles.nu || roles.e_min || roles.filter || options.mjd !== undefined;
  if (series.length > 0 && placed) return;
  const wanted = [...(placed ? [] : ['time']), ...(series.length > 0 ? [] : ['flux', 'flux_err'])];
  const used = Object.values(roles);
  const spare = table.columns
    .filter((column) => !used.includes(column))
    .map(({ name }) => (headerless ? name : yamlText(name)));
  const line = `columns: { ${wanted.map((role, k) => `${role}: ${spare[k] ?? 'NAME'}`).join(', ')} }`;
  const problem = headerless
    ? `the file has no header that says what its ${names.length} columns are`
    : `no column is known as the ${placed ? 'flux' : series.length > 0 ? 'time or the frequency' : 'time or the flux'}, among ${listed(names.map(quoted))}`;
  need(context, problem, placed ? line : `${line}   # also time_min, time_max, nu, ...`);
  if (headerless && series.length === 0) {
    if (!options.unit) need(context, 'it gives no unit', UNIT_LINE);
    if (!options.band && !options.at) need(context, 'it gives no band or frequency', EITHER_LINE);
  }
  throw needsError(table.file, context.needs);
}

function chooseGroups(context: Context, groups: Group[]): Group[] {
  const { table, options } = context;
  const labels = distinctNames(groups.map(({ label }) => safeName(label) || (groups.length > 1 ? 'other' : '')));
  for (const [k, group] of groups.entries()) group.label = groups.length > 1 ? labels[k] : '';
  if (options.part === undefined) return groups;
  const chosen = groups.filter(({ label }) => label === options.part);
  if (chosen.length > 0) return chosen;
  const remedy =
    groups.length > 1 ? `Its parts are ${listed(labels, 200)}.` : 'It holds a single dataset: remove part.';
  throw new InputError(`the file has no part ${quoted(options.part)}`, remedy, { file: table.file });
}

/** One band or extinction for rows of different filters, or for fluxes side by side, would be wrong for some. */
function refuseSharedOptions(context: Context, groups: Group[]): void {
  const { band, at, extinction } = context.options;
  const key = band ? 'band' : at ? 'at' : typeof extinction === 'number' ? 'extinction' : undefined;
  if (!key || groups.every(({ series, placeKey }) => series === groups[0].series && placeKey === groups[0].placeKey))
    return;
  const labels = groups.map(({ label }) => label);
  need(
    context,
    `${key} cannot hold for all of the file's datasets (${listed(labels)}): each needs an entry of its own`,
    `part: ${labels[0]}`,
  );
}

/** Gives a table's columns their meaning. */
export function interpret(table: Table, options: ReadOptions): Interpretation {
  const context: Context = { table, options, dropped: new Map(table.flagged), notes: new Set(table.notes), needs: [] };
  if (options.band && options.at) throw new InputError('band and at are both given', 'Keep one.', { file: table.file });
  selectRows(context);
  applyConventions(context);
  const layout = findLayout(context);
  askForColumns(context, layout);
  const { roles } = layout;
  const bins = readBins(context, roles);
  // The file's own bands still tell its datasets apart when an option replaces them.
  const stated = {
    ...context,
    options: { ...options, band: undefined, at: undefined },
    needs: options.band || options.at ? [] : context.needs,
  };
  const spectral = readSpectralColumns(stated, roles);
  const rows = [...table.lines.keys()].filter((row) => !context.dropped.has(row));

  const factsOf = new Map<Group, Facts | undefined>();
  for (const series of rows.length > 0 ? layout.series : []) {
    const unit = readFluxUnit(context, series);
    const value = unit && valueReader(context, series, unit);
    const [place, ownPlace] = [context, stated].map((source) => placeFinder(source, roles, spectral, series));
    const { nu, band } = place(rows[0]);
    const quantity = unit && quantityOf(context, series, unit, place(rows[0]));
    if (!bins || !unit || !value || !quantity) {
      const line = !quantity ? EITHER_LINE : quantity === 'flux_density' ? AT_LINE : BAND_LINE;
      if (!nu && !band && !roles.nu && !roles.e_min) need(context, 'the file gives no band or frequency', line);
      continue;
    }
    const kind = kindOf(context, rows, bins, ownPlace, quantity);
    const title = series.roles.flux?.band ? formatBand(ownPlace(rows[0]).band ?? [0, 0]) : series.roles.flux?.at;
    const prefix = layout.series.length > 1 ? series.label || title : '';
    const split =
      kind === 'lightcurve' &&
      (options.band || options.at) &&
      options.part === undefined &&
      new Set(rows.map((row) => String(ownPlace(row).band))).size > rows.length / 2;
    for (const group of groupRows(context, roles, series, {
      rows,
      kind,
      bins,
      quantity,
      place: split ? place : ownPlace,
    })) {
      factsOf.set(
        { ...group, label: [prefix, group.label].filter(Boolean).join('-') },
        { roles, kind, bins, unit, place, value },
      );
    }
  }
  if (context.needs.length > 0) throw needsError(table.file, context.needs);
  const groups = chooseGroups(context, [...factsOf.keys()]);
  refuseSharedOptions(context, groups);
  const parts = groups.map((group) => buildPart(context, group, factsOf.get(group) as Facts));

  const fatal = context.needs.length > 0;
  const unplaced = parts.filter((part) => part.kind === 'lightcurve' && !part.measure && !part.dropped.has('no time'));
  const lacking = parts.filter(
    (part) => part.kind === 'lightcurve' && !part.measure && (part.rows.length > 0 || unplaced.includes(part)),
  );
  const filter = roles.filter?.cells[groups[parts.indexOf(lacking[0])]?.rows[0]]?.toString();
  if (lacking.length > 0) missingPlace(context, lacking, filter);
  if (fatal || lacking.some((part) => part.rows.length === 0)) throw needsError(table.file, context.needs);

  const dropped = new Map<string, number[]>();
  for (const [row, reason] of [...context.dropped].sort(([a], [b]) => a - b))
    addDropped(dropped, reason, table.lines[row]);
  const inUse = [roles, ...new Set(groups.map(({ series }) => series.roles))].flatMap((some) => Object.entries(some));
  const columns = inUse.flatMap(([role, column]): [string, string][] => (column ? [[role, column.name]] : []));
  return { parts, dropped, columns, notes: [...context.notes], needs: context.needs };
}

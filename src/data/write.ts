import { createRequire } from 'node:module';
import type * as FastCsv from 'fast-csv';
import { CGS_UNITS, type Dataset } from './dataset.js';
import { OPEN_EDGE } from './units/frequency.js';
import { yamlNumber } from './yaml-text.js';

export type OutputCell = string | number | boolean | null | undefined;

export interface OutputColumn {
  name: string;
  unit?: string;
  values: ArrayLike<OutputCell>;
}

/**
 * Makes a function that gives one line of delimited text, with its line end. fast-csv quotes a cell that holds the
 * delimiter, a quote or a line break, and is told to quote the text that `fragile` picks as well.
 *
 * Its stream is drained after each row, which keeps the writing synchronous: `writeToString` takes a promise a row. It
 * is loaded with the first row, since most commands that import this file write no table.
 */
function lineWriter(delimiter: string, fragile: RegExp): (cells: readonly OutputCell[]) => string {
  const quoteColumns: boolean[] = [];
  let stream: FastCsv.CsvFormatterStream<OutputCell[], OutputCell[]> | undefined;
  return (cells) => {
    stream ??= loadFastCsv().format({ delimiter, quoteColumns, rowDelimiter: '' });
    for (const [k, cell] of cells.entries()) quoteColumns[k] = typeof cell === 'string' && fragile.test(cell);
    stream.write(cells);
    return `${String(stream.read() ?? '')}\n`;
  };
}

const loadFastCsv = () => createRequire(import.meta.url)('fast-csv') as typeof FastCsv;

/** Quoted too: what a reader might take for another delimiter, a comment or padding. */
const commaLine = lineWriter(',', /[;\t]|^[#\s]|\s$/);
const spaceLine = lineWriter(' ', /^$|[^\w.-]/);

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers keep every digit. */
function inert(cell: OutputCell): OutputCell {
  if (typeof cell !== 'string') return cell;
  // fast-csv drops NULs, which could uncover a formula.
  const text = cell.replaceAll('\0', '');
  return /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
}

/** One line of CSV, with its line end. */
export function csvLine(cells: readonly OutputCell[]): string {
  return commaLine(cells.map(inert));
}

function rowsOf(columns: OutputColumn[]): OutputCell[][] {
  return Array.from({ length: columns[0]?.values.length ?? 0 }, (_, i) => columns.map(({ values }) => values[i]));
}

/** CSV with units in the header, as `flux [mJy]`. */
export function formatCsv(columns: OutputColumn[]): string {
  const header = columns.map(({ name, unit }) => (unit ? `${name} [${unit}]` : name));
  return [header, ...rowsOf(columns)].map(csvLine).join('');
}

function ecsvCell(cell: OutputCell): OutputCell {
  if (typeof cell === 'boolean') return cell ? 'True' : 'False';
  if (typeof cell !== 'number') return cell ?? '';
  return Number.isFinite(cell) ? cell : String(cell).replace('NaN', 'nan').replace('Infinity', 'inf');
}

/** ECSV 1.0, as astropy reads it. */
export function formatEcsv(columns: OutputColumn[], meta: Record<string, string | number | boolean> = {}): string {
  const describe = ({ name, unit, values }: OutputColumn) => {
    const sample = Array.from(values).find((cell) => cell !== null && cell !== undefined);
    const datatype = typeof sample === 'string' ? 'string' : typeof sample === 'boolean' ? 'bool' : 'float64';
    return `- {name: ${JSON.stringify(name)}, ${unit ? `unit: ${JSON.stringify(unit)}, ` : ''}datatype: ${datatype}}`;
  };
  const scalar = (value: unknown) => (typeof value === 'number' ? yamlNumber(value) : JSON.stringify(value));
  const entries = Object.entries(meta).map(([key, value]) => `  ${JSON.stringify(key)}: ${scalar(value)}`);
  const header = ['%ECSV 1.0', '---', 'datatype:', ...columns.map(describe), ...(entries.length ? ['meta:'] : [])];
  const body = [columns.map(({ name }) => name), ...rowsOf(columns)].map((row) => spaceLine(row.map(ecsvCell)));
  return [...[...header, ...entries].map((line) => `# ${line}\n`), ...body].join('');
}

const FLUX_COLUMNS = { energy_flux: 'eflux', photon_flux: 'flux', flux_density: 'flux', sed: 'e2dnde' };

/** A dataset as an ECSV file, in cgs, that reads back as the same rows with no options. */
export function formatDataset(dataset: Dataset, meta: Record<string, string | number | boolean> = {}): string {
  const { rows } = dataset;
  const measure = dataset.kind === 'lightcurve' ? dataset.measure : undefined;
  const quantity = measure?.quantity ?? 'sed';
  const [flux, unit] = [FLUX_COLUMNS[quantity], CGS_UNITS[quantity]];
  const columns: OutputColumn[] = [];
  const add = (name: string, unit: string, value: (row: Dataset['rows'][number]) => OutputCell) =>
    columns.push({ name, unit, values: rows.map(value) });

  if (rows.some((row) => row.mjd !== null)) {
    add('mjd', 'd', (row) => row.mjd);
    add('time_bin', 's', (row) => row.exposure);
  }
  if (measure && 'band' in measure) {
    add('e_min', 'Hz', () => measure.band[0]);
    if (measure.band[1] !== OPEN_EDGE) add('e_max', 'Hz', () => measure.band[1]);
  } else {
    add('nu', 'Hz', (row) => measure?.nu ?? row.nu);
  }
  add(flux, unit, (row) => row.flux);
  add(`${flux}_errn`, unit, (row) => row.errorLow);
  add(`${flux}_errp`, unit, (row) => row.errorHigh);
  const limit = rows.find((row) => row.upperLimit);
  if (limit) add('is_ul', '', (row) => row.upperLimit);
  const confidence: typeof meta = limit?.confidence ? { UL_CONF: limit.confidence } : {};
  return formatEcsv(columns, { data_type: measure ? 'lc' : 'sed', ...confidence, ...meta });
}

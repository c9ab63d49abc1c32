import { CGS_UNITS, type Dataset } from './dataset.js';
import { OPEN_EDGE } from './units/frequency.js';
import { yamlNumber } from './yaml-text.js';

export type OutputCell = string | number | boolean | null | undefined;

export interface OutputColumn {
  name: string;
  unit?: string;
  values: ArrayLike<OutputCell>;
}

const quote = (text: string) => `"${text.replaceAll('"', '""')}"`;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers keep every digit. */
function csvCell(cell: OutputCell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]|^[#\s]|\s$/.test(inert) ? quote(inert) : inert;
}

/** One line of CSV, with its line end. */
export function csvLine(cells: readonly OutputCell[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}

function rowsOf(columns: OutputColumn[]): OutputCell[][] {
  return Array.from({ length: columns[0]?.values.length ?? 0 }, (_, i) => columns.map(({ values }) => values[i]));
}

/** CSV with units in the header, as `flux [mJy]`. */
export function formatCsv(columns: OutputColumn[]): string {
  const header = columns.map(({ name, unit }) => (unit ? `${name} [${unit}]` : name));
  return [header, ...rowsOf(columns)].map(csvLine).join('');
}

function ecsvCell(cell: OutputCell): string {
  if (typeof cell === 'boolean') return cell ? 'True' : 'False';
  if (typeof cell === 'number') return String(cell).replace('NaN', 'nan').replace('Infinity', 'inf');
  return cell && /^[\w.-]+$/.test(cell) ? cell : quote(cell ?? '');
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
  const body = [columns.map(({ name }) => name), ...rowsOf(columns)].map((row) => row.map(ecsvCell).join(' '));
  return `${[...[...header, ...entries].map((line) => `# ${line}`), ...body].join('\n')}\n`;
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

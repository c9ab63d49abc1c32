import { findBand } from '../names.js';
import { isMissing } from '../numbers.js';
import type { ReadOptions } from '../options.js';
import { type Filter, findFilter } from '../units/filters.js';
import { OPEN_EDGE, parseBand, parseFrequency, toHertz, tryFrequency } from '../units/frequency.js';
import { parseUnit } from '../units/parse.js';
import { yamlText } from '../yaml-text.js';
import { type Context, givenUnit, need, numbersOf, unitProblem } from './context.js';
import type { Roles, Series } from './layout.js';

/** Where in the spectrum a row was measured, in Hz, as far as that is known. */
export interface Place {
  nu?: number;
  band?: [number, number];
  filter?: Filter;
}

export type SpectralColumns = Partial<Record<'nu' | 'e_min' | 'e_max', Float64Array>>;

export function readSpectralColumns(context: Context, roles: Roles): SpectralColumns {
  const columns: SpectralColumns = {};
  for (const role of ['nu', 'e_min', 'e_max'] as const) {
    const column = roles[role];
    if (!column) continue;
    const text = givenUnit(context, column, role) ?? column.unit;
    const unit = text === undefined ? undefined : parseUnit(text);
    const convert = unit && toHertz({ ...unit, log: unit.log || /^lo?g/i.test(column.name) });
    if (convert) columns[role] = numbersOf(context, column).map(convert);
    else if (!context.options.band && !context.options.at)
      need(
        context,
        unitProblem(column, text, 'frequency, energy or wavelength'),
        `units: { ${yamlText(column.name)}: Hz }   # or keV, TeV, nm`,
      );
  }
  return columns;
}

/** From a label such as `V`, `15GHz` or `2-10 keV`. */
function namedPlace(label: string): Place {
  const band = findBand(label)?.band;
  if (band) return { band: parseBand(band) };
  const nu = tryFrequency(label.replace(/(?<=\d)_/, ' '));
  return nu === undefined ? {} : { nu, filter: findFilter(label) };
}

/** Each row's place by the file: from its columns, else from its filter or its flux column's title. */
export function statedPlaces(roles: Roles, columns: SpectralColumns, series: Series): (row: number) => Place {
  const title = series.roles.flux ?? series.roles.flux_ul;
  const common: Place = title?.band ? { band: parseBand(title.band) } : namedPlace(title?.at ?? series.label);
  const byFilter = new Map<string, Place>();
  const labelled = (row: number): Place => {
    const cell = roles.filter?.cells[row];
    if (cell === undefined || isMissing(cell)) return common;
    const label = String(cell);
    if (!byFilter.has(label)) byFilter.set(label, { ...common, ...namedPlace(label) });
    return byFilter.get(label) ?? common;
  };
  const positive = (value = Number.NaN) => (value > 0 && value < Infinity ? value : undefined);
  return (row) => {
    const place = labelled(row);
    const [nu, low] = [positive(columns.nu?.[row]), positive(columns.e_min?.[row])];
    if (nu === undefined && low === undefined) return place;
    const high = positive(columns.e_max?.[row]) ?? OPEN_EDGE;
    return {
      nu,
      filter: place.filter,
      band: low && low !== high ? [Math.min(low, high), Math.max(low, high)] : undefined,
    };
  };
}

/** The same, unless `band` or `at` replaces it. */
export function givenPlaces({ band, at }: ReadOptions, stated: (row: number) => Place): (row: number) => Place {
  if (band) {
    const place = { band: parseBand(band) };
    return () => place;
  }
  if (!at) return stated;
  const [nu, filter] = [parseFrequency(at), findFilter(at)];
  return (row) => ({ nu, filter: filter ?? stated(row).filter });
}

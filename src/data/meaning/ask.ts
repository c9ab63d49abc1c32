import { parseNumber } from '../numbers.js';
import { type Column, listed, quoted } from '../table.js';
import { yamlText } from '../yaml-text.js';
import { type Context, need } from './context.js';
import { isIntegral, type Quantity } from './convert.js';
import { UNIT_LINE } from './flux-unit.js';
import type { Group } from './groups.js';
import type { Layout } from './layout.js';
import { isPlausible } from './times.js';

// Questions about a table as a whole. The lines in them are examples, which are never acted on.

const AT_LINE = 'at: 15 GHz   # or an energy, a wavelength or a filter';
const PLACE_LINES: Record<Quantity, string> = {
  energy_flux: 'band: [2 keV, 10 keV]   # or, for νFν, at: 1 keV',
  photon_flux: 'band: [0.1 GeV, 300 GeV]   # or [0.2 TeV, inf]',
  flux_density: AT_LINE,
  sed: AT_LINE,
};

export function askForPlace(context: Context, quantity?: Quantity, filter?: string): void {
  const { band, at } = context.options;
  if (!quantity) {
    need(
      context,
      'the file gives no band or frequency',
      'band: [2 keV, 10 keV]   # or, for a flux density, at: 15 GHz',
    );
    return;
  }
  const integral = isIntegral(quantity);
  let problem = `the file does not say ${integral ? 'which band the flux is in' : 'at what frequency the flux is'}`;
  if (at && integral) problem = 'the flux is an integral over a band, so it needs band in place of at';
  if (band && !integral) problem = 'the flux is a density, so it needs at in place of band';
  need(context, filter ? `${problem} (${quoted(filter)} is no known filter)` : problem, PLACE_LINES[quantity]);
}

export function askForPart(context: Context, why: string, labels: string[]): void {
  need(context, `${why}, so give each of ${listed(labels)} an entry of its own`, `part: ${yamlText(labels[0])}`);
}

/** One band or extinction for rows of different filters, or for fluxes side by side, would be wrong for some. */
export function askToSeparate(context: Context, groups: Group[]): void {
  const { band, at, extinction } = context.options;
  const key = band ? 'band' : at ? 'at' : typeof extinction === 'number' ? 'extinction' : undefined;
  const alike = groups.every(({ facts, placeKey }) => facts === groups[0].facts && placeKey === groups[0].placeKey);
  if (key && !alike)
    askForPart(
      context,
      `${key} cannot hold for all of the file's datasets`,
      groups.map(({ label }) => label),
    );
}

const looksDated = (column?: Column) => isPlausible(parseNumber(String(column?.cells[0])) ?? 0);

/** Asks which column is which, unless the flux and its time or frequency are known. */
export function askForColumns(context: Context, { roles, series }: Layout): boolean {
  const { table, options } = context;
  const placed = roles.time || roles.time_min || roles.nu || roles.e_min || options.mjd !== undefined;
  if (series.length > 0 && (placed || roles.filter)) return false;
  const names = table.columns.map(({ name }) => name);
  const headerless = names.every((name, k) => name === String(k + 1));
  const used = [roles, ...series.map((one) => one.roles)].flatMap((some) => Object.values(some));
  const spare = table.columns.filter((column) => !used.includes(column));
  const times = looksDated(spare[0]) && looksDated(spare[1]) ? ['time_min', 'time_max'] : ['time'];
  const wanted = [...(placed ? [] : times), ...(series.length > 0 ? [] : ['flux', 'flux_err'])];
  const pairs = wanted.map(
    (role, k) => `${role}: ${!spare[k] ? 'NAME' : headerless ? spare[k].name : yamlText(spare[k].name)}`,
  );
  const what = placed ? 'flux' : series.length > 0 ? 'time or the frequency' : 'time or the flux';
  const problem = headerless
    ? `the file has no header that says what its ${names.length} columns are`
    : `no column is known as the ${what}, among ${listed(names.map(quoted))}`;
  need(context, problem, `columns: { ${pairs.join(', ')} }${placed ? '' : '   # an SED has nu'}`);
  if (headerless && series.length === 0) {
    if (!options.unit) need(context, 'the file gives no unit', UNIT_LINE);
    if (!options.band && !options.at) askForPlace(context);
  }
  return true;
}

import type { Dataset, Measure, Row } from '../dataset.js';
import { quoted } from '../table.js';
import { formatFrequency, OPEN_EDGE } from '../units/frequency.js';
import type { Bins } from './bins.js';
import { type Context, need } from './context.js';
import { dereddening, isIntegral, type Quantity, quantityOf, toCgs, toSed } from './convert.js';
import type { FluxUnit } from './flux-unit.js';
import type { Group, Kind } from './groups.js';
import type { Roles } from './layout.js';
import type { Place } from './spectrum.js';
import { limitConfidence, type Value } from './values.js';

/** One dataset of a file, which may still lack its band. */
export interface Part {
  /** Empty for a file's only dataset. */
  label: string;
  kind: Kind;
  quantity: Quantity;
  measure?: Measure;
  unit: Dataset['unit'];
  rows: Row[];
  /** Each row's line in the file. */
  lines: number[];
  /** The lines that were dropped, by the reason. */
  dropped: Map<string, number[]>;
}

/** What is known of a series' rows. */
export interface Facts {
  roles: Roles;
  kind: Kind;
  bins: Bins;
  unit: FluxUnit;
  place: (row: number) => Place;
  value: (row: number) => Value | string;
}

export const BAND_LINE = 'band: [2 keV, 10 keV]   # or [0.2 TeV, inf]';
export const AT_LINE = 'at: 15 GHz   # or an energy, a wavelength or a filter';

const CGS_LABELS = { sed: 'erg cm-2 s-1', energy_flux: 'erg cm-2 s-1', photon_flux: 'cm-2 s-1', flux_density: 'mJy' };

export function addDropped(dropped: Map<string, number[]>, reason: string, line: number): void {
  if (!dropped.has(reason)) dropped.set(reason, []);
  dropped.get(reason)?.push(line);
}

/** The middle of a closed band stands in for a frequency that is not given. */
const frequencyOf = ({ nu, band }: Place) =>
  nu ?? (band && band[1] !== OPEN_EDGE ? Math.sqrt(band[0] * band[1]) : undefined);

function measureOf(quantity: Quantity, place: Place): Measure | undefined {
  if (quantity === 'energy_flux' || quantity === 'photon_flux') return place.band && { quantity, band: place.band };
  const nu = frequencyOf(place);
  return nu === undefined ? undefined : { quantity, nu };
}

/** A group's rows in cgs. */
export function buildPart(context: Context, group: Group, facts: Facts): Part {
  const { table, options, notes } = context;
  const { kind, bins, unit } = facts;
  const first = facts.place(group.rows[0]);
  const quantity = quantityOf(context, group.series, unit, first);
  const measure = kind === 'lightcurve' ? measureOf(quantity, first) : undefined;
  const factorAt = (row: number) => {
    const place = facts.place(row);
    const nu = frequencyOf(place);
    const labels = [facts.roles.filter?.cells[row]?.toString(), place.filter?.name, group.series.label];
    const cgs = toCgs(context, unit, quantity, { ...place, nu }) ?? Number.NaN;
    const sed = kind === 'sed' ? toSed(quantity, nu ?? Number.NaN, place.band) : 1;
    return { nu, cgs: cgs * sed, clear: dereddening(context, unit, labels) ?? Number.NaN };
  };
  const common = kind === 'lightcurve' && measure ? factorAt(group.rows[0]) : undefined;
  const fixed =
    common ??
    (kind === 'lightcurve'
      ? { nu: undefined, clear: 1, cgs: /energy|photons|fnu/.test(unit.form) ? unit.scale : Number.NaN }
      : undefined);

  const part: Part = {
    label: group.label,
    kind,
    quantity: kind === 'sed' ? 'sed' : quantity,
    measure,
    unit: { label: unit.label, cgs: fixed?.cgs ?? unit.scale },
    rows: [],
    lines: [],
    dropped: new Map(),
  };
  // A baseline cannot be in a logarithm, or in a unit whose size changes from row to row.
  if (unit.log || unit.form === 'mag' || (kind === 'sed' && !(quantity === 'sed' && unit.form === 'energy'))) {
    part.unit = { label: CGS_LABELS[part.quantity], cgs: part.quantity === 'flux_density' ? 1e-26 : 1 };
  }
  if (kind === 'sed' && isIntegral(quantity))
    notes.add('band fluxes are turned into νFν for a photon index of 2. To fit them as they are, add kind: lightcurve');
  if (kind === 'sed' && isIntegral(quantity) && !first.band)
    need(context, 'the fluxes are integrals, but the rows have no band edges', 'columns: { e_min: NAME, e_max: NAME }');
  if (measure && 'band' in measure && measure.band[1] === OPEN_EDGE && !options.band) {
    notes.add(`the band has no upper edge, so it is all above ${formatFrequency(measure.band[0])}`);
  }

  let confidence: number | undefined;
  const read = (row: number): Row | string => {
    const mjd = Number.isNaN(bins.mjd[row]) ? null : bins.mjd[row];
    if (mjd === null && kind === 'lightcurve' && options.mjd !== 'none') return 'no time';
    if (options.window && (mjd === null || mjd < options.window[0] || mjd > options.window[1]))
      return 'outside the window';
    const value = facts.value(row);
    if (typeof value === 'string') return value;
    const { nu, cgs, clear } = fixed ?? factorAt(row);
    if (kind === 'sed' && nu === undefined) return 'no frequency';
    const [flux, errorLow, errorHigh] = [
      value.flux * cgs * clear,
      value.errorLow * cgs * clear,
      value.errorHigh * cgs * clear,
    ];
    if (!Number.isFinite(flux + errorLow + errorHigh)) return 'the flux cannot be converted';
    if (errorLow === 0 && !value.upperLimit) return 'the error is too small to hold';
    const result: Row = {
      mjd,
      exposure: mjd === null ? 0 : bins.exposure[row],
      flux,
      errorLow,
      errorHigh,
      upperLimit: value.upperLimit,
    };
    if (kind === 'sed') result.nu = nu;
    if (value.upperLimit) result.confidence = confidence ??= limitConfidence(context, group.series);
    return result;
  };
  for (const row of group.rows) {
    const result = read(row);
    if (typeof result === 'string') {
      addDropped(part.dropped, result, table.lines[row]);
    } else {
      part.rows.push(result);
      part.lines.push(table.lines[row]);
    }
  }
  return part;
}

/** What a light curve without a measure lacks. */
export function missingPlace(context: Context, parts: Part[], filter?: string): void {
  const integral = isIntegral(parts[0].quantity);
  const { band, at } = context.options;
  let problem = `the file does not say ${integral ? 'which band the flux is in' : 'at what frequency the flux is'}`;
  if (at && integral) problem = 'the flux is an integral over a band, so it needs band in place of at';
  if (band && !integral) problem = 'the flux is a density, so it needs at in place of band';
  if (filter) problem += ` (${quoted(filter)} is no known filter)`;
  if (parts[0].label) {
    const labels = parts.map(({ label }) => label);
    need(
      context,
      `the file holds several datasets, and ${labels.join(', ')} need${labels.length > 1 ? '' : 's'} an entry each`,
      `part: ${labels[0]}`,
    );
  }
  need(context, problem, integral ? BAND_LINE : AT_LINE);
}

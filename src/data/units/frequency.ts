import { ELECTRON_VOLT, PLANCK, SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { InputError } from '../../numerics/input-error.js';
import { findFilter, isSharedName } from './filters.js';
import { hasPowers, parseUnit, type Unit } from './parse.js';

/** Stands in for the missing upper edge of a flux "above" a threshold: 1 PeV, where no blazar shines. */
export const OPEN_EDGE = (1e15 * ELECTRON_VOLT) / PLANCK;

/** Turns values in a unit of frequency, energy or wavelength into Hz. Undefined for any other unit. */
export function toHertz(unit: Unit): ((value: number) => number) | undefined {
  const cgs = (value: number) => (unit.log ? 10 ** value : value) * unit.scale;
  if (hasPowers(unit, { time: -1 })) return cgs;
  if (hasPowers(unit, { energy: 1 })) return (value) => cgs(value) / PLANCK;
  if (hasPowers(unit, { length: 1 })) return (value) => SPEED_OF_LIGHT / cgs(value);
  return undefined;
}

export function tryFrequency(text: string): number | undefined {
  const unit = /^\s*[\d.]/.test(text) ? parseUnit(text) : undefined;
  return unit ? toHertz(unit)?.(1) : findFilter(text)?.nu;
}

/** Hz, from text such as `2 keV`, `15 GHz`, `5500 Angstrom` or a filter's name. */
export function parseFrequency(text: string): number {
  const nu = tryFrequency(text);
  if (nu !== undefined) return nu;
  if (isSharedName(text))
    throw new InputError(`"${text}" is a filter of two instruments`, `Write WISE ${text} or UVOT ${text}.`);
  throw new InputError(
    `"${text}" is not a frequency, an energy, a wavelength or a known filter`,
    'Write a positive number and its unit, such as 15 GHz, 2 keV or 550 nm.',
  );
}

/** A band's edges in Hz, lowest first. Wavelengths may come in either order, and the second edge may be `inf`. */
export function parseBand([from, to]: readonly [string, string]): [number, number] {
  const edges = [parseFrequency(from), /^\.?inf(inity)?$/i.test(to.trim()) ? OPEN_EDGE : parseFrequency(to)];
  if (edges[0] === edges[1])
    throw new InputError(`the band from ${from} to ${to} is empty`, 'Give two different edges.');
  return [Math.min(...edges), Math.max(...edges)];
}

const ELECTRON_VOLT_HZ = ELECTRON_VOLT / PLANCK;
/** Each unit, its size in Hz, and the frequency from which astronomers use it. */
const CUSTOMARY: [string, number, number][] = [
  ['TeV', 1e12 * ELECTRON_VOLT_HZ, 0.999e11 * ELECTRON_VOLT_HZ],
  ['GeV', 1e9 * ELECTRON_VOLT_HZ, 0.999e8 * ELECTRON_VOLT_HZ],
  ['MeV', 1e6 * ELECTRON_VOLT_HZ, 0.999e6 * ELECTRON_VOLT_HZ],
  ['keV', 1e3 * ELECTRON_VOLT_HZ, 0.999e2 * ELECTRON_VOLT_HZ],
  ['Hz', 1, 1e12],
  ['GHz', 1e9, 0],
];

/** A frequency as people name it: `15 GHz`, `2 keV`. */
export function formatFrequency(nu: number): string {
  const [name, size] = CUSTOMARY.find(([, , from]) => nu >= from) ?? ['Hz', 1];
  const value = Number((nu / size).toPrecision(4));
  return `${value >= 1e5 ? value.toExponential().replace('+', '') : value} ${name}`;
}

export function formatBand([low, high]: readonly [number, number]): string {
  return high === OPEN_EDGE ? `above ${formatFrequency(low)}` : `${formatFrequency(low)} to ${formatFrequency(high)}`;
}

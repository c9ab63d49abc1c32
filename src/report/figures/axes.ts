import { CGS_UNITS } from '../../data/dataset.js';
import { formatBand, formatFrequency } from '../../data/units/frequency.js';
import type { Channel } from '../../model/source.js';
import type { Axis } from '../plot/figure.js';
import { type Label, plain, typeset, unitLabel } from '../plot/label.js';

export const linearGrid = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => (i === count - 1 ? to : from + ((to - from) * i) / (count - 1)));

export const logGrid = (from: number, to: number, count: number): number[] =>
  linearGrid(0, 1, count).map((u) => (u === 1 ? to : from * (to / from) ** u));

const QUANTITIES = { energy_flux: 'Flux', photon_flux: 'Flux', flux_density: '*{F}_{ν}', sed: '*{νF}_{ν}' };

/** In cgs, unless a unit is named. */
export function fluxAxis(quantity: Channel['quantity'], unit = CGS_UNITS[quantity]): Axis {
  return { name: typeset(QUANTITIES[quantity]), unit: unitLabel(unit) };
}

export const FREQUENCY_AXIS: Axis = { name: typeset('Frequency *{ν}'), unit: plain('Hz'), log: true };
export const DATE_AXIS: Axis = { name: plain('MJD') };

/** A series' name and what it measures, such as "xrt: 2–10 keV". */
export function channelTitle(name: string, channel: Channel): Label {
  const text = ('band' in channel ? formatBand(channel.band) : formatFrequency(channel.nu))
    .replace(/\d+\.\d+/g, (number) => String(Number(Number(number).toPrecision(3))))
    .replace(/^(\S+) (\S+) to (\S+) \2$/, '$1–$3 $2')
    .replace(/^above/, '>')
    .replace(/e(\d+)/g, ' × 10^{$1}')
    .replace(/(?<![\d.])1 × /g, '');
  return [...plain(name && `${name}: `), ...typeset(text)];
}

import { scaleLinear } from 'd3-scale';
import type { Axis } from './figure.js';
import { type Label, minus, plain, powerOfTen } from './label.js';
import type { Range } from './range.js';

/** Positions are as drawn. The title carries whatever offset or power of ten the labels leave out. */
export interface Ticks {
  major: { at: number; label: Label }[];
  minor: number[];
  name: Label;
  unit: Label;
}

/** Round values, at least two of them, and the step between them. */
function roundValues(range: Range, count: number): { values: number[]; step: number } {
  const scale = scaleLinear().domain(range);
  let values = scale.ticks(count);
  for (let more = 1; values.length < 2 && more < 5; more++) values = scale.ticks(count + more);
  return { values, step: values.length > 1 ? Number((values[1] - values[0]).toPrecision(1)) : 1 };
}

function linearTicks(axis: Axis, [min, max]: Range, count: number): Ticks {
  const { values, step } = roundValues([min, max], count);
  // Dates, above all: 55244.33 becomes 0.33 under "MJD − 55244".
  const grain = Math.max(1, 10 ** Math.ceil(Math.log10(max - min)));
  const offset =
    min >= 1e4 && min < 1e7 && min > 300 * (max - min) ? Math.floor((min + 0.15 * (max - min)) / grain) * grain : 0;
  const magnitude = Math.floor(Math.log10(Math.max(Math.abs(min - offset), Math.abs(max - offset))));
  // Dates over years are written in full.
  const asTheyAre = offset || (magnitude === 4 && min > 2 * (max - min)) || (magnitude >= -2 && magnitude <= 3);
  const exponent = asTheyAre ? 0 : magnitude;
  const decimals = Math.min(Math.max(0, exponent - Math.floor(Math.log10(step) + 1e-9)), 20);
  const fine = step / (step.toExponential().startsWith('2') ? 4 : 5);
  const first = Math.ceil(min / fine);
  const minor = Array.from({ length: Math.min(Math.floor(max / fine) - first + 1, 200) }, (_, i) => (first + i) * fine);
  const place = (value: number) => (axis.log ? Math.log10(value) : value);
  const unit = axis.unit ?? [];
  return {
    major: values.map((value) => ({
      at: place(value),
      label: plain(minus(((value - offset) / 10 ** exponent).toFixed(decimals))),
    })),
    minor: minor.map(place),
    name: offset ? [...axis.name, { text: ` − ${offset}` }] : axis.name,
    unit: exponent ? [...powerOfTen(exponent), ...(unit.length ? [{ text: ' ' }, ...unit] : [])] : unit,
  };
}

function logTicks(axis: Axis, [min, max]: Range, count: number): Ticks {
  const decades = Array.from({ length: Math.floor(max) - Math.floor(min) + 1 }, (_, i) => Math.floor(min) + i);
  const inside = (at: number) => at >= min && at <= max;
  const within = (factors: number[]) => decades.flatMap((n) => factors.map((k) => n + Math.log10(k))).filter(inside);
  const stride = Math.max(1, Math.round((max - min) / (count + 1) + 0.3));
  const minor = max - min < 2.5 * count && stride < 3 ? within([1, 2, 3, 4, 5, 6, 7, 8, 9]) : within([1]);
  const titles = { name: axis.name, unit: axis.unit ?? [] };
  if (within([1]).length >= 2) {
    const round = within([1]).filter((n) => n % stride === 0);
    const major = round.length > 1 ? round : within([1]).filter((_, i, all) => i === 0 || i === all.length - 1);
    const short = min > -3 && max < 3;
    const label = (n: number) => (short ? plain((10 ** n).toFixed(Math.max(0, -n))) : powerOfTen(n));
    return { major: major.map((at) => ({ at, label: label(at) })), minor, ...titles };
  }
  const exponent = min > -3 && max < 4 ? 0 : Math.round((min + max) / 2);
  const major = within(count < 4 && max - min > 1.05 ? [1, 3] : [1, 2, 5]).map((at) => ({
    at,
    label: plain(String(Number((10 ** (at - exponent)).toPrecision(1)))),
  }));
  const unit = exponent
    ? [...powerOfTen(exponent), ...(titles.unit.length ? plain(' ') : []), ...titles.unit]
    : titles.unit;
  return { major, minor, name: axis.name, unit };
}

/** About `count` labelled ticks. A logarithmic axis that spans little gets the round values of a linear one. */
export function ticks(axis: Axis, range: Range, count: number): Ticks {
  if (axis.bare) return { major: [], minor: [], name: [], unit: [] };
  if (!axis.log) return linearTicks(axis, range, count);
  if (range[1] - range[0] > 0.75) return logTicks(axis, range, count);
  return linearTicks(axis, [10 ** range[0], 10 ** range[1]], count);
}

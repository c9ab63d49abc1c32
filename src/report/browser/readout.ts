import type { Axis, Line, Panel, Points } from '../plot/figure.js';
import { labelText } from '../plot/label.js';
import { fromAxis, type Range, toAxis } from '../plot/range.js';

const MOST_SERIES = 6;

const brief = (value: number) =>
  Math.abs(value) >= 1e5 || Math.abs(value) < 1e-3 ? value.toExponential(2) : String(Number(value.toPrecision(3)));

function nearest(mark: Line | Points, axis: Axis, at: number, reach: number): string[] {
  let [best, distance] = [-1, reach];
  for (const [i, x] of mark.x.entries()) {
    const gap = Math.abs(toAxis(axis, x) - at);
    if (gap < distance && Number.isFinite(mark.y[i])) [best, distance] = [i, gap];
  }
  if (best < 0) return [];
  const value = brief(mark.y[best]);
  if (mark.kind === 'points' && mark.limit?.[best]) return [`${mark.name} < ${value}`];
  const error =
    mark.kind === 'points' && mark.high && mark.low ? ` ± ${brief((mark.high[best] - mark.low[best]) / 2)}` : '';
  return [`${mark.name} ${value}${error}`];
}

/** In words, what a panel holds under the cursor. `at` is on the axis as drawn. */
export function readout(panel: Panel, axis: Axis, [min, max]: Range, at: number): string {
  const decimals = Math.max(0, 3 - Math.floor(Math.log10(max - min)));
  const place = axis.log || decimals > 12 ? brief(fromAxis(axis, at)) : at.toFixed(decimals);
  const all = panel.marks.filter((mark) => mark.kind === 'line' || mark.kind === 'points');
  // Data and whole models come before a model's parts. Spectra at many times are too many to read out.
  const parts = all.filter((mark) => mark.kind === 'line' && mark.thin);
  const series = [...all.filter((mark) => !parts.includes(mark)), ...(parts.length > 2 * MOST_SERIES ? [] : parts)];
  const values = series.flatMap((mark) => nearest(mark, axis, at, (max - min) / 40));
  return [
    `${labelText(axis.name)} ${place} ${labelText(axis.unit ?? [])}`.trim(),
    ...values.slice(0, MOST_SERIES),
  ].join('  ·  ');
}

import { quantileSorted } from 'simple-statistics';
import type { Band, Quantiles } from '../results.js';

/** The median and the ends of the central 68.3% and 95% intervals. */
export function quantilesOf(values: readonly number[]): Quantiles {
  const sorted = values.toSorted((a, b) => a - b);
  const [q025, q16, median, q84, q975] = [0.025, 0.15866, 0.5, 0.84134, 0.975].map((p) => quantileSorted(sorted, p));
  return { q025, q16, median, q84, q975 };
}

/** Pointwise quantiles of curves of one length. */
export function bandOf(curves: readonly number[][]): Band {
  const points = (curves[0] ?? []).map((_, i) => quantilesOf(curves.map((curve) => curve[i])));
  const line = (key: keyof Quantiles) => points.map((point) => point[key]);
  return { q025: line('q025'), q16: line('q16'), median: line('median'), q84: line('q84'), q975: line('q975') };
}

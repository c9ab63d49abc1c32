import type { Place } from './place.js';

const MOST_POINTS = 1_000_000;

export interface Range<Point> {
  from: Point;
  to: Point;
  step?: number;
  count?: number;
  spacing?: 'linear' | 'log';
}

/** The points of a list or a range. A range includes `to` where a step lands on it. */
export function expandAxis(axis: number[] | Range<number>, place: Place, usual: 'linear' | 'log' = 'linear'): number[] {
  if (Array.isArray(axis)) return axis;
  const { from, to, step, count, spacing = step === undefined ? usual : 'linear' } = axis;
  if (to <= from) throw place.error(`"to" (${to}) is not after "from" (${from})`, 'Swap them, or give a list.');
  if ((step === undefined) === (count === undefined))
    throw place.error('a range needs step or count', 'Give one of the two.');
  if (spacing === 'log' && step) throw place.error('a logarithmic range has no one step', 'Give count in its place.');
  if (spacing === 'log' && from <= 0) throw place.error('a logarithmic range cannot reach 0', 'Start it above 0.');

  // Rounding must not lose the last point: 0.3 / 0.1 is just under 3.
  const length = step ? Math.floor((to - from) / step + 1e-9) + 1 : (count ?? 0);
  if (length > MOST_POINTS) throw place.error(`this range has ${length} points`, `Ask for at most ${MOST_POINTS}.`);
  return Array.from({ length }, (_, i) => {
    if (step) return Math.min(from + i * step, to);
    if (i === length - 1) return to;
    return spacing === 'log' ? from * (to / from) ** (i / (length - 1)) : from + ((to - from) * i) / (length - 1);
  });
}

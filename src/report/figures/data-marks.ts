import type { Row } from '../../data/dataset.js';
import type { Band } from '../../fit/results.js';
import { extent } from '../../numerics/lists.js';
import type { Color, Line, Mark, Panel, Points } from '../plot/figure.js';
import { typeset } from '../plot/label.js';

/** Rows as the y side of a set of points. `convert` takes a flux in cgs to what is drawn. */
export function fluxColumns<T extends Row>(rows: T[], convert: (flux: number, row: T) => number) {
  return {
    y: rows.map((row) => convert(row.flux, row)),
    low: rows.map((row) => convert(row.flux - row.errorLow, row)),
    high: rows.map((row) => convert(row.flux + row.errorHigh, row)),
    limit: limitFlags(rows),
  };
}

export const limitFlags = (rows: Row[]): boolean[] | undefined =>
  rows.some((row) => row.upperLimit) ? rows.map((row) => row.upperLimit) : undefined;

export function bandMarks(band: Band | undefined, x: number[], color: Color, unit = 1): Mark[] {
  if (!band) return [];
  const mark = (name: string, low: number[], high: number[], opacity: number): Mark => {
    const [from, to] = [low, high].map((edge) => edge.map((value) => value / unit));
    return { kind: 'band', name, color, listed: true, x, low: from, high: to, opacity };
  };
  return [mark('95%', band.q025, band.q975, 0.17), mark('68%', band.q16, band.q84, 0.33)];
}

/** One part of a model, drawn more lightly than the whole. */
export function partLine(name: string, x: number[], y: number[], color: Color, dash: number): Line {
  return { kind: 'line', name, color, dash, thin: true, listed: true, x, y };
}

/** Residuals in standard deviations, on an axis that is even about zero. */
export function residualPanel(name: string, points: Points[]): Panel {
  const reach = 1.2 * extent([2.5, ...points.flatMap(({ y }) => extent(y)).map(Math.abs)])[1];
  return {
    name: `${name} residuals`,
    y: { name: typeset('Δ/*{σ}'), range: [-reach, reach] },
    height: 4.2,
    marks: [{ kind: 'rule', name: 'zero', color: 'muted', axis: 'y', at: 0 }, ...points],
  };
}

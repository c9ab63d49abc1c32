import type { Row } from '../../data/dataset.js';
import type { Band } from '../../fit/results.js';
import { extent } from '../../numerics/lists.js';
import type { Matched } from '../fitted/matched.js';
import type { Color, Line, Mark, Panel, Points } from '../plot/figure.js';
import { typeset } from '../plot/label.js';

/** Rows as the y side of a set of points, with the whole error. `convert` takes a flux in cgs to what is drawn. */
export function fluxColumns(rows: Matched[], convert: (flux: number) => number) {
  const ends = (added: (row: Matched) => number) => ({
    low: rows.map((row) => convert(row.flux - Math.hypot(row.errorLow, added(row)))),
    high: rows.map((row) => convert(row.flux + Math.hypot(row.errorHigh, added(row)))),
  });
  return {
    y: rows.map((row) => convert(row.flux)),
    ...ends((row) => row.added),
    quoted: rows.some((row) => row.added > 0) ? ends(() => 0) : undefined,
    limit: limitFlags(rows),
  };
}

export function errorBarCaption(panels: Panel[]): string {
  const widened = panels.some(({ marks }) => marks.some((mark) => mark.kind === 'points' && mark.quoted));
  return widened
    ? 'Error bars include the systematic and scatter, and ticks on them mark the files’ own errors. Arrows are upper limits.'
    : 'Error bars are those of the files; arrows are upper limits.';
}

/** Rows as the y side of their residuals. */
export const residualColumns = (rows: Matched[]) => ({
  y: rows.map((row) => row.residual),
  limit: limitFlags(rows),
  ringed: rows.some((row) => row.outlier) ? rows.map((row) => row.outlier) : undefined,
});

const limitFlags = (rows: Row[]): boolean[] | undefined =>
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
  const reach = 1.3 * extent([2.5, ...points.flatMap(({ y }) => extent(y)).map(Math.abs)])[1];
  // A limit's arrow hangs below it.
  const limits = points.flatMap(({ y, limit }) => y.filter((_, i) => limit?.[i]));
  const floor = Math.min(-reach, extent(limits)[0] - 0.65 * reach);
  return {
    name: `${name} residuals`,
    y: { name: typeset('Δ/*{σ}'), range: [floor, -floor] },
    height: 4.2,
    marks: [{ kind: 'rule', name: 'zero', color: 'muted', axis: 'y', at: 0 }, ...points],
  };
}

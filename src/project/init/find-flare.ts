import type { Measure, Row } from '../../data/dataset.js';
import { spacings } from '../../data/meaning/bins.js';
import type { Part } from '../../data/meaning/part.js';
import { median } from '../../data/numbers.js';
import { DAY } from '../../numerics/constants.js';

/** The strongest flare in the data. */
export interface Flare {
  /** MJD. */
  peak: number;
  /** Full width at half maximum, in days. */
  width: number;
  /** Where it was seen, and its height there above the baseline, in cgs. */
  measure: Measure;
  height: number;
  /** The first and the last MJD of all the data. */
  span: [number, number];
}

type Dated = Row & { mjd: number };

/** A flare that the data do not resolve is taken to last at least this many days. */
const SHORTEST = 60 / DAY;

const datedRows = ({ rows }: Part) =>
  rows.filter((row): row is Dated => row.mjd !== null).sort((a, b) => a.mjd - b.mjd);

/** A light curve's low state in cgs: its tenth percentile, with limits counted as nothing. */
export function lowState({ rows }: Part): number {
  const sorted = Float64Array.from(rows, (row) => (row.upperLimit ? 0 : row.flux)).sort();
  return Math.max(0, sorted[Math.floor(sorted.length / 10)]);
}

function weightedMean(rows: Row[]): number {
  const weights = rows.map((row) => (rows[0].errorHigh / row.errorHigh) ** 2);
  return (
    rows.reduce((sum, row, i) => sum + weights[i] * row.flux, 0) / weights.reduce((sum, weight) => sum + weight, 0)
  );
}

/** χ² against a constant, less what noise alone gives. */
function variability(rows: Row[]): number {
  const mean = weightedMean(rows);
  return rows.reduce((sum, row) => sum + ((row.flux - mean) / row.errorHigh) ** 2 - 1, 0);
}

function flareOf(part: Part, rows: Dated[]): Pick<Flare, 'peak' | 'width' | 'height'> {
  const low = lowState(part);
  // A long curve is smoothed, so that one noisy point neither makes the peak nor ends the flare.
  const reach = rows.length > 20 ? 1 : 0;
  const smooth = rows.map((_, i) => weightedMean(rows.slice(Math.max(0, i - reach), i + reach + 1)) - low);
  const sure = (i: number) => smooth[i] - rows[i].errorLow;
  const top = rows.reduce((best, _, i) => (sure(i) > sure(best) ? i : best), 0);
  let [first, last] = [top, top];
  while (first > 0 && smooth[first - 1] > smooth[top] / 2) first--;
  while (last < rows.length - 1 && smooth[last + 1] > smooth[top] / 2) last++;
  const step = Math.max(median(spacings(rows.map(({ mjd }) => mjd))) || 0, rows[top].exposure) / DAY;
  const width = Math.max(rows[last].mjd - rows[first].mjd + step, SHORTEST);
  return { peak: rows[top].mjd, width, height: Math.max(smooth[top], rows[top].errorHigh) };
}

/** From the most variable light curve, or else from the brightest dated point. Undefined if nothing is dated. */
export function findFlare(parts: Part[]): Flare | undefined {
  const dated = parts.map((part) => ({ part, rows: datedRows(part) })).filter(({ rows }) => rows.length > 0);
  if (dated.length === 0) return undefined;
  const span: Flare['span'] = [
    Math.min(...dated.map(({ rows }) => rows[0].mjd)),
    Math.max(...dated.map(({ rows }) => rows[rows.length - 1].mjd)),
  ];
  const [curve] = dated
    .map(({ part, rows }) => ({ part, rows: rows.filter((row) => !row.upperLimit) }))
    .filter(({ part, rows }) => part.measure && rows.length >= 3)
    .map((one) => ({ ...one, score: variability(one.rows) }))
    .sort((a, b) => b.score - a.score);
  if (curve?.part.measure) return { ...flareOf(curve.part, curve.rows), measure: curve.part.measure, span };

  const points = dated.flatMap(({ part, rows }) => rows.map((row) => ({ part, row })));
  const detected = points.filter(({ row }) => !row.upperLimit);
  const { part, row } = (detected.length > 0 ? detected : points).reduce((a, b) => (b.row.flux > a.row.flux ? b : a));
  return {
    peak: row.mjd,
    width: Math.max((span[1] - span[0]) / 2, row.exposure / DAY) || 1,
    measure: part.measure ?? { quantity: 'sed', nu: row.nu ?? 0 },
    height: Math.max(row.flux, row.errorHigh),
    span,
  };
}

/** The MJDs to keep, where the data go on for so long that one flare cannot stand for them. */
export function windowAround({ peak, width, span }: Flare): [number, number] | undefined {
  return span[1] - span[0] > 30 * width
    ? [roundDate(peak - 5 * width, width), roundDate(peak + 8 * width, width)]
    : undefined;
}

/** An MJD to a hundredth or so of a flare's width. */
export function roundDate(mjd: number, width: number): number {
  return Number(mjd.toFixed(Math.max(0, Math.ceil(2 - Math.log10(width)))));
}

// Which pulses are flares of their own. The rest mend a neighbour's shape, or follow the flicker.
import { extent } from '../../numerics/lists.js';
import { type Point, weightedMean } from './curves.js';
import { type Pulse, type PulseFit, sumAt, topOf } from './pulses.js';

/** Between two flares the data dip by so many errors, so many times the flicker's rms, and this share of the lower. */
const DIP = { errors: 3.5, flickers: 2.5, share: 0.15 };

/** A point of any curve on the pulses' own scale, with their sum there. */
type Scaled = Point & { sum: number };

/** The unbroken run of points around `index` that pass a test. */
function runAround(points: Scaled[], index: number, passes: (point: Scaled) => boolean): Scaled[] {
  let [from, to] = [index, index + 1];
  while (from > 0 && passes(points[from - 1])) from--;
  while (to < points.length && passes(points[to])) to++;
  return points.slice(from, to);
}

/**
 * How far the data dip between two dates, as a multiple of what two flares need. The pulses only say where to look:
 * their own sum dips wherever one is added to prop up another's tail, and in any gap.
 */
function dipBetween(points: Scaled[], dates: number[], low: number, flicker: number): number {
  const nearest = (mjd: number) =>
    points.reduce((best, point, i) => (Math.abs(point.mjd - mjd) < Math.abs(points[best].mjd - mjd) ? i : best), 0);
  const tops = dates.map(nearest);
  const sums = points.slice(tops[0], tops[1] + 1).map(({ sum }) => sum);
  const [bottom] = extent(sums);
  const depth = Math.min(...tops.map((top) => points[top].sum)) - bottom;
  if (!(depth > 0)) return 0;
  const valley = weightedMean(runAround(points, tops[0] + sums.indexOf(bottom), ({ sum }) => sum < bottom + depth / 3));
  const dips = tops.map((top) => {
    const crest = weightedMean(runAround(points, top, ({ sum }) => sum > bottom + (2 * depth) / 3));
    const needed = Math.max(
      DIP.errors * Math.hypot(crest.error, valley.error),
      DIP.flickers * flicker * (low + (crest.flux + valley.flux) / 2),
      DIP.share * crest.flux,
    );
    return (crest.flux - valley.flux) / needed;
  });
  return Math.min(...dips);
}

/** The pulse that leads each peak of the data, in order of time. `flicker` is the rms about the fit, as a fraction. */
export function peaksOf(curves: Point[][], { pulses, levels }: PulseFit, flicker: number): Pulse[] {
  const points = curves.flatMap((curve, k) => {
    const { low, gain } = levels[k];
    const scaled = ({ mjd, flux, error }: Point) => ({ mjd, flux: (flux - low) / gain, error: error / gain });
    return gain > 0 ? curve.map((point) => ({ ...scaled(point), sum: sumAt(pulses, point.mjd) })) : [];
  });
  points.sort((a, b) => a.mjd - b.mjd);
  const heightOf = (pulse: Pulse) => sumAt(pulses, topOf(pulse));
  const peaks = pulses.toSorted((a, b) => topOf(a) - topOf(b));
  while (peaks.length > 1) {
    const dips = peaks
      .slice(1)
      .map((next, j) => dipBetween(points, [peaks[j], next].map(topOf), levels[0].low / levels[0].gain, flicker));
    const j = dips.indexOf(Math.min(...dips));
    if (dips[j] > 1) break;
    peaks.splice(heightOf(peaks[j]) < heightOf(peaks[j + 1]) ? j : j + 1, 1);
  }
  return peaks;
}

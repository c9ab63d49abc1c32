// What the dated data show: the flares, the dates worth fitting, and how each band behaves.
import type { Measure } from '../../data/dataset.js';
import type { Part } from '../../data/meaning/part.js';
import { median } from '../../data/numbers.js';
import { DAY } from '../../numerics/constants.js';
import { extent } from '../../numerics/lists.js';
import { type Curve, groupCurves, isLone, type Point, withHonestErrors } from './curves.js';
import { cleaned, findFlares, likeliestFlare, MOST_FLARES, strength } from './find-flares.js';
import { fitPulses, fluxAt, noPulses, type Pulse, type PulseFit, pulseAt, reachOf, topOf, widthOf } from './pulses.js';
import { judge } from './scatter.js';

/** A flux in cgs, at a flare's height and before it. */
export interface Sighting {
  measure: Measure;
  high: number;
  low: number;
}

export interface Flare extends Sighting {
  pulse: Pulse;
}

/** Neighbouring bands. */
export interface Band {
  /** One for each curve, the most variable first. */
  sightings: Sighting[];
  parts: Part[];
  /** The fractional rms of flicker that the flares leave over, or 0. */
  flicker: number;
  /** The datasets with single points far off the rest. */
  spiky: Part[];
}

export interface Survey {
  /** The strongest first. Empty only if nothing is dated. */
  flares: Flare[];
  /** Whether they stand out of the noise, and whether they are all that do. */
  clear: boolean;
  all: boolean;
  bands: Band[];
}

const pointsOf = (group: Curve[]) => group.map(({ points }) => points);

function flaresOf([{ measure }]: Curve[], curves: Point[][], { pulses, levels: [{ low, gain }] }: PulseFit): Flare[] {
  return pulses
    .toSorted((a, b) => strength(curves, b) - strength(curves, a))
    .map((pulse) => ({ pulse, measure, low, high: low + gain * pulseAt(pulse, topOf(pulse)) }));
}

const datedRows = (parts: Part[]) =>
  parts.flatMap((part) => part.rows.flatMap(({ mjd, ...row }) => (mjd === null ? [] : [{ ...row, mjd, part }])));

/** With too few dates for a pulse: one on the brightest point, half as long as the data. */
function roughFlare(parts: Part[]): Flare[] {
  const rows = datedRows(parts);
  if (rows.length === 0) return [];
  const detected = rows.filter(({ upperLimit }) => !upperLimit);
  const top = (detected.length > 0 ? detected : rows).reduce((a, b) => (b.flux > a.flux ? b : a));
  const [first, last] = extent(rows.map(({ mjd }) => mjd));
  const time = (Math.max((last - first) / 2, top.exposure / DAY) || 1) / 2.6;
  const measure = top.part.measure ?? { quantity: 'sed', nu: top.nu ?? 0 };
  const pulse = { amplitude: 1, peak: top.mjd, rise: time, decay: time };
  return [{ pulse, measure, low: 0, high: Math.max(top.flux, top.errorHigh) }];
}

/** Fits the flares to a band, each free to come early or late, and looks at what is left. */
function bandOf(group: Curve[], curves: Point[][], flares: Flare[]): Band {
  const { first, last } = reachOf(curves);
  const pulses = flares
    .map(({ pulse }) => pulse)
    .filter((pulse) => topOf(pulse) > first - widthOf(pulse) && topOf(pulse) < last + widthOf(pulse));
  const fit = fitPulses(curves, { ...noPulses(curves), pulses });
  const sorted = group.map(({ points }, k) => {
    const honest = withHonestErrors(points);
    const pulls = points.map(({ mjd, flux, error }) => Math.abs(flux - fluxAt(fit, k, mjd)) / error);
    const far = 4 * Math.max(1, median(pulls) / 0.674);
    return points.filter((_, i) => !(pulls[i] > far && isLone(honest, i)));
  });
  return {
    sightings: group.map(({ measure }, k) => {
      return { measure, low: fit.levels[k].low, high: extent(curves[k].map(({ mjd }) => fluxAt(fit, k, mjd)))[1] };
    }),
    parts: [...new Set(group.flatMap(({ parts }) => parts))],
    flicker: judge(sorted, fit, 1).flicker,
    spiky: group.flatMap(({ points, parts }, k) => (sorted[k].length < points.length ? parts : [])),
  };
}

/** Flares come from the most variable band that shows any. Another band adds those that the earlier did not watch. */
export function survey(parts: Part[]): Survey {
  const groups = groupCurves(parts).map((group) => ({ group, curves: cleaned(pointsOf(group)) }));
  let [flares, watched, all]: [Flare[], Point[], boolean] = [[], [], true];
  for (const { group, curves } of groups) {
    const found = findFlares(curves);
    const unwatched = flaresOf(group, curves, found).filter(
      ({ pulse }) =>
        !watched.some(({ mjd }) => Math.abs(mjd - topOf(pulse)) < widthOf(pulse)) &&
        !flares.some((known) => Math.abs(topOf(known.pulse) - topOf(pulse)) < widthOf(known.pulse) + widthOf(pulse)),
    );
    if (unwatched.length === 0) continue;
    all &&= found.all && flares.length + unwatched.length <= MOST_FLARES;
    flares = [...flares, ...unwatched].slice(0, MOST_FLARES);
    watched = [...watched, ...curves.flat()];
  }
  const clear = flares.length > 0;
  if (!clear && groups.length > 0) {
    // A flare shorter than a bin is a lone point, so those are kept now.
    const curves = cleaned(pointsOf(groups[0].group), { keepLone: true });
    flares = flaresOf(groups[0].group, curves, likeliestFlare(curves)).filter(({ high, low }) => high > low);
  }
  if (flares.length === 0) flares = roughFlare(parts);
  return { flares, clear, all, bands: groups.map(({ group, curves }) => bandOf(group, curves, flares)) };
}

/** An MJD to a hundredth or so of a flare's width. */
export function roundDate(mjd: number, width: number): number {
  return Number(mjd.toFixed(Math.max(0, Math.ceil(2 - Math.log10(width)))));
}

/**
 * The MJDs to keep, where the data go on for much longer than the strongest flare and its neighbours. Flares up to
 * 50 widths away count as neighbours, or 5 if there are more flares than a project should have.
 */
export function windowAround({ flares, all }: Survey, parts: Part[]): [number, number] | undefined {
  if (flares.length === 0) return undefined;
  const pulses = flares.map(({ pulse }) => ({ top: topOf(pulse), width: widthOf(pulse) }));
  const [{ top, width }] = pulses;
  const near = pulses.filter((pulse) => Math.abs(pulse.top - top) <= (all ? 50 : 5) * width);
  const [from, to] = extent(near.flatMap((pulse) => [pulse.top - 5 * pulse.width, pulse.top + 8 * pulse.width]));
  const [first, last] = extent(datedRows(parts).map(({ mjd }) => mjd));
  return last - first > 2.3 * (to - from) ? [roundDate(from, width), roundDate(to, width)] : undefined;
}

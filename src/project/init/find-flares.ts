// Counts the flares in curves that rise and fall together, and measures each.
import { total } from '../../numerics/lists.js';
import { isLone, type Point, thinned, withHonestErrors } from './curves.js';
import { peaksOf } from './peaks.js';
import { fitPulses, nextPulse, noPulses, type Pulse, type PulseFit, pulseAt, topOf } from './pulses.js';
import { judge } from './scatter.js';

/** Each flare is a blob to evolve, so a fit's time grows with their number. */
export const MOST_FLARES = 4;
/** More than flares, since some pulses only mend another's shape. */
const MOST_PULSES = 7;
const MOST_POINTS = 400;
/** Flares are what stands out of flicker of up to this rms. Stronger flicker would explain any light curve. */
const STRONGEST_FLICKER = 0.25;

/** Curves as they are searched: without lone points, with errors that match their jumps, and of a handy length. */
export function cleaned(curves: Point[][], { keepLone = false } = {}): Point[][] {
  return curves.map((points) => {
    const honest = withHonestErrors(points);
    const kept = honest.filter((_, i) => keepLone || !isLone(honest, i));
    return thinned(kept, MOST_POINTS / curves.length);
  });
}

/** Adds pulses one at a time, and keeps the number that the Bayesian information criterion prefers. */
function choosePulses(curves: Point[][]): PulseFit {
  const dates = new Set(curves.flat().map(({ mjd }) => mjd)).size;
  const price = 4 * Math.log(Math.max(dates, 20));
  const score = (fit: PulseFit) => judge(curves, fit, STRONGEST_FLICKER).cost + price * fit.pulses.length;
  let fit = fitPulses(curves, noPulses(curves));
  let best = { fit, score: score(fit) };
  // One pulse may gain little while others as strong are unexplained, so the search looks three further.
  while (fit.pulses.length < Math.min(MOST_PULSES, best.fit.pulses.length + 3, (dates - 1) / 4)) {
    const pulse = nextPulse(curves, fit);
    if (!pulse) break;
    fit = fitPulses(curves, { ...fit, pulses: [...fit.pulses, pulse] });
    if (score(fit) < best.score) best = { fit, score: score(fit) };
  }
  return best.fit;
}

/** The χ² that a pulse accounts for in the first curve. */
export function strength([points]: Point[][], pulse: Pulse): number {
  return total(points.map(({ mjd, error }) => (pulseAt(pulse, mjd) / error) ** 2));
}

/**
 * One pulse for each flare, in order of time: none if nothing stands out, and the strongest if there are too many.
 * `all` says that no flare was passed over. The curves have been `cleaned`.
 */
export function findFlares(curves: Point[][]): PulseFit & { all: boolean } {
  const chosen = choosePulses(curves);
  const peaks = peaksOf(curves, chosen, judge(curves, chosen, STRONGEST_FLICKER).flicker);
  const kept = peaks.toSorted((a, b) => strength(curves, b) - strength(curves, a)).slice(0, MOST_FLARES);
  // Refitting without the weaker flares would stretch the others to cover them.
  const whole = fitPulses(curves, { ...chosen, pulses: peaks });
  const pulses = whole.pulses.filter((_, j) => kept.includes(peaks[j])).sort((a, b) => topOf(a) - topOf(b));
  return { ...whole, pulses, all: peaks.length <= MOST_FLARES && chosen.pulses.length < MOST_PULSES };
}

/** The single pulse that fits best, however little it stands out. */
export function likeliestFlare(curves: Point[][]): PulseFit {
  const flat = fitPulses(curves, noPulses(curves));
  const pulse = nextPulse(curves, flat);
  return pulse ? fitPulses(curves, { ...flat, pulses: [pulse] }) : flat;
}

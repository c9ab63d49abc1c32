import type { Part } from '../../../src/data/meaning/part.js';
import { createRandom, seedState } from '../../../src/fit/random.js';

type Shape = (day: number) => number;

// Neither is the shape that the search fits.
export const gaussian =
  (height: number, peak: number, sigma: number): Shape =>
  (day) =>
    height * Math.exp(-(((day - peak) / sigma) ** 2) / 2);
export const cusp =
  (height: number, peak: number, rise: number, decay: number): Shape =>
  (day) =>
    height * Math.exp(day < peak ? (day - peak) / rise : (peak - day) / decay);

export interface Observing {
  flares?: Shape[];
  days?: number;
  /** The errors as given, in baselines, and the factor by which the noise exceeds them. */
  error?: number;
  understated?: number;
  /** Fractional rms of a damped random walk of eight days. */
  flicker?: number;
  /** Errors by which the points of some days are off. */
  outliers?: Record<number, number>;
  watched?: (day: number) => boolean;
  nu?: number;
}

export const START = 55000;

/** A daily light curve over a baseline of 1e-10. */
export function observe(seed: number, observing: Observing): Part {
  const { flares = [], days = 100, error = 0.1, understated = 1, flicker = 0, nu = 1e18 } = observing;
  const random = createRandom(seedState(seed, 1));
  const kept = Math.exp(-1 / 8);
  let walk = random.normal();
  const rows = Array.from({ length: days }, (_, day) => {
    walk = kept * walk + Math.sqrt(1 - kept ** 2) * random.normal();
    const truth = flares.reduce((sum, flare) => sum + flare(day), 1) * (1 + flicker * walk);
    const flux = 1e-10 * (truth + error * (understated * random.normal() + (observing.outliers?.[day] ?? 0)));
    return {
      mjd: START + day,
      exposure: 0,
      flux,
      errorLow: 1e-10 * error,
      errorHigh: 1e-10 * error,
      upperLimit: false,
    };
  }).filter((_, day) => observing.watched?.(day) ?? true);
  return {
    label: '',
    kind: 'lightcurve',
    quantity: 'sed',
    measure: { quantity: 'sed', nu },
    unit: { label: 'erg cm-2 s-1', cgs: 1 },
    rows,
    lines: rows.map((_, i) => i + 2),
    dropped: new Map(),
  };
}

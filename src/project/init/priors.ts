import type { Prior } from '../../fit/problem.js';

export type Free = Prior & { value: number };
/** A `parameters` section. */
export type Starts = Record<string, number | string | Free>;

export const round = (value: number): number => Number(value.toPrecision(2));

export const logUniform = (value: number, min: number, max: number): Free => ({
  value: round(value),
  prior: 'log-uniform',
  min: round(min),
  max: round(max),
});

/** Log-uniform, up to a factor either way. */
export const within = (value: number, factor: number): Free => logUniform(value, value / factor, value * factor);

/** Log-normal about the start. Unlike a flat prior, it holds a fit that the data leave free to wander. */
export const about = (value: number, sigma: number, bounds: { min?: number; max?: number } = {}): Free => ({
  value: round(value),
  prior: 'log-normal',
  median: round(value),
  sigma,
  ...bounds,
});

/** Solves `flux(x) = target` by secants in the logarithms, for a flux that grows as a power of x from 0.5 to 2.5. */
export function level(flux: (x: number) => number, target: number, start: number): number {
  let [x, power] = [start, 1.5];
  let last: { step: number; miss: number } | undefined;
  for (let i = 0; i < 10; i++) {
    const miss = Math.log(target / flux(x));
    if (!Number.isFinite(miss) || Math.abs(miss) < 0.05) break;
    if (last) power = Math.min(Math.max((last.miss - miss) / last.step, 0.5), 2.5);
    const next = Math.min(Math.max(x * Math.exp(miss / power), start / 1e8), start * 1e8);
    if (next === x) break;
    [last, x] = [{ step: Math.log(next / x), miss }, next];
  }
  return x;
}

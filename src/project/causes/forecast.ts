// What each cause predicts across the spectrum, observed or not, and where two of them differ most clearly.
import { sampleStandardDeviation } from 'simple-statistics';
import type { Problem } from '../../fit/problem.js';
import type { FitResult } from '../../fit/results.js';
import { modelDraws } from '../../fit/signatures/model-draws.js';
import { bestOf } from '../../fit/standing.js';
import { Clock } from '../../model/observer/clock.js';
import { resolveParameters } from '../../model/resolve.js';
import { createSimulation } from '../../model/simulation.js';
import { extent, range } from '../../numerics/lists.js';
import type { Separation } from './types.js';

/**
 * Bands in which a flare can be followed, with their frequencies in Hz. Below them the outer jet outshines a blob. `least`
 * is a rough νF_ν, in erg/cm²/s, that today's telescopes measure to `PRECISION` in a night: about 400 photons from X-rays up.
 */
// biome-ignore format: a table
const BANDS: [name: string, nu: number, least: number][] = [
  ['the infrared (2 µm)', 1.5e14, 1e-12], ['the optical (R)', 4.7e14, 1e-13], ['the ultraviolet (200 nm)', 1.5e15, 1e-12],
  ['soft X-rays (0.5 keV)', 1.2e17, 3e-13], ['X-rays (5 keV)', 1.2e18, 1e-12], ['hard X-rays (30 keV)', 7.3e18, 1e-11],
  ['hard X-rays (100 keV)', 2.4e19, 1e-9], ['γ rays (300 MeV)', 7.3e22, 4e-9], ['γ rays (10 GeV)', 2.4e24, 1e-7],
  ['γ rays (300 GeV)', 7.3e25, 4e-11], ['γ rays (3 TeV)', 7.3e26, 2e-10],
];
const DATES = 40;
/** The measurement that is proposed is good to this share of the flux. */
export const PRECISION = 0.05;

/** ln νF_ν and its standard deviation, for each band at each date in turn. */
export interface Forecast {
  mjd: number[];
  mean: number[];
  sd: number[];
}

export function forecastOf(problem: Problem, fit: FitResult): Forecast | null {
  const dates = problem.datasets.flatMap(({ rows }) => rows.flatMap((row) => row.mjd ?? []));
  const [first, last] = extent(dates);
  const parameters = bestOf(fit);
  if (!(last > first) || !parameters) return null;
  const mjd = range(DATES).map((i) => first + ((last - first) * i) / (DATES - 1));
  const compute = (at: Record<string, number>) => {
    const clock = new Clock(problem, resolveParameters(problem, at));
    const times = mjd.map((date) => clock.fromDate(date));
    const simulation = createSimulation(problem, {
      parameters: at,
      accuracy: problem.accuracy,
      until: clock.end(times, 0),
    });
    const seds = simulation.seds(
      BANDS.map(([, nu]) => nu),
      times,
    );
    return seds.flatMap(({ nuFnu }) => nuFnu.map((flux) => Math.log(Math.max(flux, 1e-99))));
  };
  const mean = compute(parameters);
  const draws = modelDraws(problem, fit, { parameters, values: mean }, compute, { count: 100, seed: fit.seed });
  return { mjd, mean, sd: mean.map((_, i) => sampleStandardDeviation(draws.map(({ values }) => values[i]))) };
}

function phaseAt(curve: number[], i: number): Separation['phase'] {
  const [low, high] = extent(curve);
  const height = (curve[i] - low) / (high - low);
  if (height > 0.85) return 'near the peak';
  if (height < 0.15) return i < curve.indexOf(high) ? 'before the flare' : 'after the flare';
  return (curve[i + 1] ?? curve[i]) > (curve[i - 1] ?? curve[i]) ? 'on the rise' : 'in the decay';
}

/** Both forecasts are of the same data, and so of the same dates. Null if neither is bright enough in any band. */
export function separationOf(best: Forecast, rival: Forecast): Separation | null {
  const isBright = (i: number) => Math.exp(Math.max(best.mean[i], rival.mean[i])) > BANDS[i % BANDS.length][2];
  const scores = best.mean.map((own, i) =>
    isBright(i) ? Math.abs(rival.mean[i] - own) / Math.hypot(best.sd[i], rival.sd[i], PRECISION) : -1,
  );
  const top = scores.indexOf(extent(scores)[1]);
  if (!isBright(top)) return null;
  const [date, b] = [Math.floor(top / BANDS.length), top % BANDS.length];
  const curve = best.mean.filter((_, i) => i % BANDS.length === b);
  return {
    band: BANDS[b][0],
    nu: BANDS[b][1],
    mjd: best.mjd[date],
    phase: phaseAt(curve, date),
    ratio: Math.exp(rival.mean[top] - best.mean[top]),
    significance: scores[top],
  };
}

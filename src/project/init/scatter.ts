// How well pulses describe some curves, with flicker and without.
import type { Point } from './curves.js';
import { fluxAt, type PulseFit, reachOf } from './pulses.js';

/** What flicker's two parameters must gain in −2 ln L. Noise alone gains as much in under 1% of light curves. */
const FLICKER_COST = 9;

/**
 * −2 ln L, up to a constant, where the curves flicker together about the fit as a damped random walk of this fractional
 * rms and this time scale in days. A Kalman filter gives it one point at a time.
 */
function deviance(points: (Point & { model: number })[], amplitude: number, timescale: number): number {
  let [mean, variance, sum, then] = [0, 1, 0, points[0].mjd];
  for (const { mjd, flux, error, model } of points) {
    const kept = Math.exp((then - mjd) / timescale);
    [mean, variance, then] = [kept * mean, 1 + kept ** 2 * (variance - 1), mjd];
    const loading = (amplitude * model) / error;
    const [surprise, spread] = [(flux - model) / error - loading * mean, 1 + loading ** 2 * variance];
    sum += surprise ** 2 / spread + Math.log(spread);
    mean += (loading * variance * surprise) / spread;
    variance /= spread;
  }
  return sum;
}

/** −2 ln L of a fit, with flicker of up to `strongest` if that pays for its parameters, and that flicker's rms or 0. */
export function judge(curves: Point[][], fit: PulseFit, strongest: number): { cost: number; flicker: number } {
  const points = curves
    .flatMap((curve, k) => curve.map((point) => ({ ...point, model: fluxAt(fit, k, point.mjd) })))
    .sort((a, b) => a.mjd - b.mjd);
  const { quickest, slowest } = reachOf(curves);
  let best = { cost: deviance(points, 0, 1), flicker: 0 };
  for (let flicker = strongest; flicker > 0.005; flicker /= Math.SQRT2) {
    for (let timescale = quickest / 2; timescale < slowest; timescale *= 2) {
      const cost = deviance(points, flicker, timescale) + FLICKER_COST;
      if (cost < best.cost) best = { cost, flicker };
    }
  }
  return best;
}

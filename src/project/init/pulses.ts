// Exponential pulses over a constant, fitted to curves that rise and fall together.
import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { clamp, extent, range, total } from '../../numerics/lists.js';
import { type Point, stepOf } from './curves.js';

/** amplitude × 2 / (exp((peak − t)/rise) + exp((t − peak)/decay)), as in Abdo et al. 2010 (ApJ 722, 520). Days. */
export interface Pulse {
  amplitude: number;
  peak: number;
  rise: number;
  decay: number;
}

/** Curve k is `levels[k].low + levels[k].gain × the sum of the pulses`. */
export interface PulseFit {
  pulses: Pulse[];
  levels: { low: number; gain: number }[];
}

/** The library has no test of convergence and accepts uphill steps, so it is restarted from its best point. */
const ROUNDS = 6;
const STEPS = 12;

export function pulseAt({ amplitude, peak, rise, decay }: Pulse, mjd: number): number {
  return (2 * amplitude) / (Math.exp((peak - mjd) / rise) + Math.exp((mjd - peak) / decay));
}

export const sumAt = (pulses: Pulse[], mjd: number): number => total(pulses.map((pulse) => pulseAt(pulse, mjd)));

export const fluxAt = ({ pulses, levels }: PulseFit, k: number, mjd: number): number =>
  levels[k].low + levels[k].gain * sumAt(pulses, mjd);

/** The date of a pulse's maximum, which is `peak` only if it is symmetric. */
export const topOf = ({ peak, rise, decay }: Pulse): number =>
  peak + ((rise * decay) / (rise + decay)) * Math.log(decay / rise);

/** Its full width at half maximum: 2.63 τ if it is symmetric, and ln 2 × τ if one side is a cliff. */
export const widthOf = ({ rise, decay }: Pulse): number => Math.LN2 * (rise + decay) + 1.25 * Math.sqrt(rise * decay);

/** The dates that some curves cover, and the time scales that they can show. */
export function reachOf(curves: Point[][]) {
  const [first, last] = extent(curves.flatMap((points) => [points[0].mjd, points[points.length - 1].mjd]));
  const step = Math.min(...curves.map((points) => stepOf(points) || last - first));
  return { first, last, quickest: step / 2, slowest: Math.max((last - first) / 2, step) };
}

/** Constants alone. A gain is its curve's range, so that amplitudes are of order one. */
export function noPulses(curves: Point[][]): PulseFit {
  const levels = curves.map((points) => {
    const fluxes = Float64Array.from(points, ({ flux }) => flux).sort();
    const low = Math.max(fluxes[Math.floor(fluxes.length / 5)], 0);
    return { low, gain: Math.max(fluxes[fluxes.length - 1] - low, points[0].error) };
  });
  return { pulses: [], levels };
}

/** The least-squares fit nearest to `start`, with every pulse's top among the data's dates. */
export function fitPulses(curves: Point[][], start: PulseFit): PulseFit {
  const { first, last, quickest, slowest } = reachOf(curves);
  const units = noPulses(curves).levels.map(({ gain }) => gain);
  const [tops, widths] = [start.pulses.map(topOf), start.pulses.map(widthOf)];
  const points = curves.flatMap((curve, k) => curve.map((point) => ({ ...point, k })));

  // The library damps all parameters alike, so each is made of order one: [start, least, most].
  const logOf = (value: number, min: number, max: number) => [value, min, max].map(Math.log);
  const coordinates = [
    ...start.pulses.flatMap(({ amplitude, rise, decay }, j) => [
      // A pulse in a gap could otherwise grow without end, with only its feet in the data.
      logOf(amplitude, 1e-3, 1.5),
      [tops[j], first, last].map((mjd) => (mjd - tops[j]) / widths[j]),
      logOf(rise, quickest, slowest),
      logOf(decay, quickest, slowest),
    ]),
    ...start.levels.flatMap(({ low, gain }, k) => [
      [low / units[k], 0, 1e9],
      k === 0 ? [1, 1, 1] : [gain / units[k], 0, 10],
    ]),
  ];
  const levelsFrom = 4 * start.pulses.length;
  const fitAt = (x: number[]): PulseFit => ({
    pulses: tops.map((top, j) => {
      const shape = { amplitude: Math.exp(x[4 * j]), rise: Math.exp(x[4 * j + 2]), decay: Math.exp(x[4 * j + 3]) };
      return { ...shape, peak: top + x[4 * j + 1] * widths[j] - topOf({ ...shape, peak: 0 }) };
    }),
    levels: units.map((unit, k) => ({ low: unit * x[levelsFrom + 2 * k], gain: unit * x[levelsFrom + 2 * k + 1] })),
  });

  // Its own weights mean 1/σ in the step and σ in the cost, so it is given data and a model already divided by σ.
  const data = { x: range(points.length), y: points.map(({ flux, error }) => flux / error) };
  const model = (x: number[]) => {
    const fit = fitAt(x);
    return (i: number) => fluxAt(fit, points[i].k, points[i].mjd) / points[i].error;
  };
  const jacobianFunction = (x: number[]) => {
    const { pulses, levels } = fitAt(x);
    return (i: number) => {
      const { mjd, error, k } = points[i];
      const slopes = new Array<number>(x.length).fill(0);
      for (const [j, pulse] of pulses.entries()) {
        const { peak, rise, decay } = pulse;
        const [before, after] = [(peak - mjd) / rise, (mjd - peak) / decay];
        const rising = 1 / (1 + Math.exp(after - before));
        const height = pulseAt(pulse, mjd) / error;
        const flux = levels[k].gain * height;
        // With the top held still, a change of shape moves `peak`.
        const byPeak = flux * ((1 - rising) / decay - rising / rise);
        const [lag, both] = [topOf(pulse) - peak, rise + decay];
        slopes[4 * j] = flux;
        slopes[4 * j + 1] = byPeak * widths[j];
        slopes[4 * j + 2] = flux * rising * before - (byPeak * (lag - rise) * decay) / both;
        slopes[4 * j + 3] = flux * (1 - rising) * after - (byPeak * (lag + decay) * rise) / both;
        if (k > 0) slopes[levelsFrom + 2 * k + 1] += units[k] * height;
      }
      slopes[levelsFrom + 2 * k] = units[k] / error;
      return slopes;
    };
  };

  const [minValues, maxValues] = [1, 2].map((side) => coordinates.map((coordinate) => coordinate[side]));
  let initialValues = coordinates.map(([value, min, max]) => clamp(value, min, max));
  let [cost, stalls] = [Infinity, 0];
  for (let round = 0; round < ROUNDS && stalls < 2; round++) {
    // Damping by the cost keeps a step to order one, however precise the data are.
    const damping = Math.min(cost, total(data.y.map((y) => y * y)) / 100) * (stalls ? 10 : 0.1) + 1e-3;
    const options = { initialValues, minValues, maxValues, jacobianFunction, damping, maxIterations: STEPS };
    const { parameterValues, parameterError } = levenbergMarquardt(data, model, options);
    stalls = parameterError > cost - 0.1 ? stalls + 1 : 0;
    [initialValues, cost] = [parameterValues, parameterError];
  }
  return fitAt(initialValues);
}

/** The symmetric pulse that best matches what a fit leaves over, by a search through dates and widths. */
export function nextPulse(curves: Point[][], fit: PulseFit): Pulse | undefined {
  const { first, last, quickest, slowest } = reachOf(curves);
  const points = curves.flatMap((curve, k) =>
    curve.map(({ mjd, flux, error }) => ({
      mjd,
      residual: (flux - fluxAt(fit, k, mjd)) / error,
      weight: fit.levels[k].gain / error,
    })),
  );
  points.sort((a, b) => a.mjd - b.mjd);
  const whole = total(points.map(({ weight }) => weight ** 2));
  let best: { gain: number; pulse?: Pulse } = { gain: 0 };
  for (let time = 2 * quickest; time < Math.max(slowest / 2, 2.1 * quickest); time *= 2) {
    let [from, tried] = [0, -Infinity];
    for (const { mjd: peak } of points) {
      if (peak < tried + time / 2) continue;
      tried = peak;
      const pulse = { amplitude: 1, peak: clamp(peak, first, last), rise: time, decay: time };
      while (points[from].mjd < peak - 6 * time) from++;
      let [match, size, mean] = [0, 0, 0];
      for (let i = from; i < points.length && points[i].mjd < peak + 6 * time; i++) {
        const signal = points[i].weight * pulseAt(pulse, points[i].mjd);
        match += signal * points[i].residual;
        size += signal ** 2;
        mean += signal * points[i].weight;
      }
      // The constant will sink to make room, so only the pulse's departure from its own mean counts.
      const amplitude = match / (size - mean ** 2 / whole);
      if (match > 0 && match * amplitude > best.gain)
        best = { gain: match * amplitude, pulse: { ...pulse, amplitude } };
    }
  }
  return best.pulse;
}

import { locate } from '../../numerics/curve.js';
import { scalar, type Tensor } from '../../numerics/tensor.js';
import type { Scope } from '../resolve.js';
import type { Curve, ModelOptions } from '../source.js';

/** A stretch of comoving time in which nothing is switched, so that the solution is smooth. */
export interface Phase {
  start: Tensor;
  stop: Tensor;
  /** Whether both zones are empty at its start. */
  empty: boolean;
  injecting: boolean;
  accelerating: boolean;
  expanding: boolean;
  /** The longest time over which a tabulated profile may be taken as smooth; Infinity if none is in force. */
  smoothFor: number;
}

/** A profile is resolved to this fraction of its span. */
const PROFILE_DETAIL = 1 / 24;
const MOST_CORNERS = 200;

/** The times at which a profile bends too sharply to step over, its two ends included. */
export function corners({ x, y }: Curve): number[] {
  const slope = (i: number) => (y[i + 1] - y[i]) / (x[i + 1] - x[i]);
  const height = y.reduce((a, b) => Math.max(a, b));
  const reach = (x[x.length - 1] - x[0]) * PROFILE_DETAIL;
  const bends = x.slice(1, -1).map((time, i) => ({ time, bend: Math.abs(slope(i + 1) - slope(i)) * reach }));
  const sharp = bends.filter(({ bend }) => bend > 0.03 * height).sort((a, b) => b.bend - a.bend);
  return [x[0], x[x.length - 1], ...sharp.slice(0, MOST_CORNERS).map(({ time }) => time)].sort((a, b) => a - b);
}

interface Switch {
  time: Tensor;
  passed: boolean;
}

/** Cuts the time from 0 to `horizon` at every switch. The order follows the values, so switches may cross. */
export function schedule(scope: Scope, model: ModelOptions, accelerates: boolean, horizon: number): Phase[] {
  const switches: Switch[] = [];
  const at = (time: Tensor) => switches[switches.push({ time, passed: false }) - 1];

  function window(start: Tensor, stop: Tensor, profile?: Curve) {
    const times = profile ? corners(profile) : [];
    const bends = times.map((time) => at(scalar(Math.max(time, 0))));
    const [opens, closes] = [at(start), at(stop)];
    const isOpen = () => opens.passed && !closes.passed && (!profile || (bends[0].passed && !bends.at(-1)?.passed));
    const smoothFor = (time: number) => {
      if (!profile || !isOpen()) return Infinity;
      const piece = locate(times, time);
      return Math.min((times[piece + 1] - times[piece]) / 3, (times[times.length - 1] - times[0]) * PROFILE_DETAIL);
    };
    return { isOpen, smoothFor };
  }

  const shut = { isOpen: () => false, smoothFor: () => Infinity };
  const injection =
    model.injection === 'none' ? shut : window(scope.get('TStart_Inj'), scope.get('TStop_Inj'), model.injectionProfile);
  const acceleration = accelerates
    ? window(scope.get('TStart_Acc'), scope.get('TStop_Acc'), model.accelerationProfile)
    : shut;
  const expansion = model.expansion ? at(scope.get('t_jet_exp')) : undefined;

  const phases: Phase[] = [];
  const coming = switches.filter(({ time }) => time.value < horizon).sort((a, b) => a.time.value - b.time.value);
  let start = scalar(0);
  for (const next of [...coming, { time: scalar(horizon), passed: true }]) {
    const stop = next.time;
    // Two switches that merely coincide still need the phase between them, for the derivative of parting them.
    const instant = stop === start || (stop.value === start.value && !stop.active && !start.active);
    const deserted = phases.length === 0 && !model.initial && !injection.isOpen();
    if (next.passed || !(instant || deserted)) {
      phases.push({
        start,
        stop,
        empty: phases.length === 0 && !model.initial,
        injecting: injection.isOpen(),
        accelerating: acceleration.isOpen(),
        expanding: expansion?.passed ?? false,
        smoothFor: Math.min(injection.smoothFor(start.value), acceleration.smoothFor(start.value)),
      });
    }
    next.passed = true;
    start = stop;
  }
  return phases;
}

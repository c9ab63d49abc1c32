// Pulses with a formula. Their stretches move with their parameters, so that results are smooth in those.
import { add, div, exp, log, map, min, mul, square, sub } from '../../numerics/elementwise.js';
import type { Tensor } from '../../numerics/tensor.js';
import type { ProfileSetting, Stretch, TimeProfile } from './profile.js';

/** ln(1 + eˣ), which does not overflow. */
const softPlus = (x: Tensor) =>
  map(
    x,
    (value) => Math.max(value, 0) + Math.log1p(Math.exp(-Math.abs(value))),
    (value) => 1 / (1 + Math.exp(-value)),
  );

/** A pulse that is cut off on its way up is at its highest there. */
const highestAt = (peak: Tensor, stop?: Tensor) => (stop ? min(peak, stop) : peak);

/** exp(−(t − t_peak)² / 2 t_width²). */
export function gaussian({ get, stop, pace, depth }: ProfileSetting): TimeProfile {
  const [peak, width] = [get('t_peak'), get('t_width')];
  const step = mul(width, 0.55 * pace);
  const tail = add(peak, mul(width, 3));
  return {
    factor: (times) => exp(mul(square(div(sub(times, peak), width)), -0.5)),
    stretches: [
      { from: sub(highestAt(peak, stop), mul(width, Math.sqrt(2 * depth))), step, until: tail },
      { from: tail, step },
    ],
    abrupt: false,
    peak: add(1),
    length: mul(width, Math.sqrt(2 * Math.PI)),
    faded: tail.value,
  };
}

/** 2 / (exp((t_peak − t)/t_rise) + exp((t − t_peak)/t_decay)): Abdo et al. 2010 (ApJ 722, 520). */
export function exponential({ get, stop, pace, depth }: ProfileSetting): TimeProfile {
  const [peak, rise, decay] = [get('t_peak'), get('t_rise'), get('t_decay')];
  const both = add(rise, decay);
  const [early, late] = [div(rise, both), div(decay, both)];
  /** The time in which the rise turns into the decay. */
  const turn = mul(rise, late);
  const opens = sub(highestAt(peak, stop), mul(rise, depth));

  // A slow rise may end in a sharp turn, so its steps shorten toward the peak, threefold from one stretch to the next.
  const tail = add(peak, mul(turn, 3));
  const stretches: Stretch[] = [{ from: tail, step: mul(turn, pace) }];
  for (let reach = 6, step = mul(turn, pace); ; reach *= 3) {
    const from = sub(peak, mul(turn, reach));
    const last = reach * turn.value > 0.6 * depth * rise.value || from.value <= opens.value;
    stretches.unshift({ from: last ? opens : from, step, until: stretches[0].from });
    if (last) break;
    step = mul(min(rise, mul(turn, reach / 3.5)), pace);
  }
  const height = mul(exp(add(mul(early, log(early)), mul(late, log(late)))), 2);
  return {
    factor(times) {
      const since = sub(times, peak);
      return mul(exp(sub(div(since, rise), softPlus(div(since, turn)))), 2);
    },
    stretches,
    abrupt: false,
    peak: height,
    length: div(mul(both, 2), height),
    faded: peak.value + 5 * decay.value,
  };
}

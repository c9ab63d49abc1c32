// A flare's time scales and characteristic energies. They need no evolution.
import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { polyline } from '../../numerics/curve.js';
import { div, exp, inverse, mul } from '../../numerics/elementwise.js';
import { row, scalar, type Tensor } from '../../numerics/tensor.js';
import { blobAt, expansionSpeed } from '../electrons/blob.js';
import { HIGHEST_GAMMA } from '../electrons/grid.js';
import {
  acceleratorEscape,
  adiabaticLoss,
  coherenceLimit,
  diffusion,
  fieldEnergyDensity,
  firstOrderGain,
  radiativeLoss,
  radiatorEscape,
  turbulenceLimit,
} from '../electrons/rates.js';
import { qualified, type Scope } from '../resolve.js';
import type { Derived, History, Timescales } from '../simulation-types.js';
import type { Curve, ModelOptions } from '../source.js';

const cooling = (x: Tensor, field: Tensor) => mul(radiativeLoss(exp(x)), fieldEnergyDensity(field));

/** The mean gain that diffusion brings, 2D/γ, as a rate. */
function diffusiveGain(x: Tensor, scope: Scope): Tensor | undefined {
  const spread = diffusion(x, scope);
  return spread && mul(spread, 2);
}

export function timescales(scope: Scope, model: ModelOptions): Timescales {
  const x = row(Array.from({ length: 80 }, (_, j) => ((j + 1) * Math.LN10) / 10));
  const two = model.zones === 2;
  const cools = model.synchrotronCooling;
  const expands = model.expansion && model.adiabaticCooling && scope.get('beta_exp_R').value > 0;
  const rates = {
    'first-order acceleration': two && firstOrderGain(x, scope),
    'stochastic acceleration': two && diffusiveGain(x, scope),
    'accelerator escape': two && acceleratorEscape(x, scope),
    'accelerator synchrotron cooling': two && cools && cooling(x, scope.get('B_acc')),
    'radiator synchrotron cooling': cools && cooling(x, scope.get('B_rad')),
    'radiator escape': radiatorEscape(x, scope),
    'adiabatic cooling': expands && mul(adiabaticLoss(exp(x)), div(expansionSpeed(scope), scope.get('R_rad_start'))),
  };
  const times = Object.entries(rates).flatMap(([name, rate]) =>
    rate ? [[name, Array.from(inverse(rate).toArray())] as const] : [],
  );
  return { gamma: [...exp(x).toArray()], times: Object.fromEntries(times) };
}

/** The ln γ at which cooling in the accelerator overtakes a gain, if it does. */
function equilibrium(gain: (x: Tensor, scope: Scope) => Tensor | undefined, scope: Scope): number | undefined {
  const gaining = (x: number) => (gain(scalar(x), scope)?.value ?? 0) > cooling(scalar(x), scope.get('B_acc')).value;
  let [low, high] = [0, 2 * Math.log(HIGHEST_GAMMA)];
  if (!gaining(low) || gaining(high)) return undefined;
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (gaining(middle)) low = middle;
    else high = middle;
  }
  return low;
}

export function scales(scope: Scope, model: ModelOptions, prefix: string): Derived[] {
  const found: Derived[] = [];
  const note = (name: string, value: number | undefined, unit: string, meaning: string) => {
    if (value !== undefined) found.push({ name: qualified(prefix, name), meaning, unit, value });
  };
  const time = (rate?: Tensor) => rate && 1 / rate.value;
  const rest = scalar(0);
  note('t_cross', scope.get('R_rad_start').value / SPEED_OF_LIGHT, 's', 'light-crossing time R/c');
  note('t_esc_rad', time(radiatorEscape(rest, scope)), 's', 'escape time from the radiator, at γ = 1');
  if (model.zones === 1) return found;
  note('t_esc_acc', time(acceleratorEscape(rest, scope)), 's', 'escape time from the accelerator, at γ = 1');
  note('t_DA', time(diffusiveGain(rest, scope)), 's', 'stochastic acceleration time t_D0 / 2');
  note('gamma_turb', turbulenceLimit(scope).value, '', 'γ at the largest scale of turbulence');
  note('gamma_coh', coherenceLimit(scope).value, '', 'γ at the coherence length');
  if (!model.synchrotronCooling) return found;
  for (const [key, gain, words] of [
    ['A', firstOrderGain, 'first-order'],
    ['D', diffusion, 'stochastic'],
  ] as const) {
    const x = equilibrium(gain, scope);
    if (x === undefined) continue;
    note(`gamma_eq_${key}`, Math.exp(x), '', `γ where cooling balances ${words} acceleration`);
    note(`t_cool_${key}`, time(cooling(scalar(x), scope.get('B_acc'))), 's', `cooling time at gamma_eq_${key}`);
  }
  return found;
}

/** A blob that does not expand has one value for all times. */
const each = (series: Tensor, times: number[]) => times.map((_, i) => series.get(series.size > 1 ? i : 0));

export const radiusAt = (scope: Scope, model: ModelOptions, times: number[]): number[] =>
  each(blobAt(scope, row(times), model.expansion).radius, times);

export function history(scope: Scope, model: ModelOptions, times: number[], cappedAt = Infinity): History {
  const during = (start: number, stop: number, scale: number, profile?: Curve) => {
    const factors = profile && polyline(profile.x, profile.y, row(times));
    const [from, to] = [Math.max(start, profile?.x[0] ?? 0), Math.min(stop, profile?.x.at(-1) ?? Infinity)];
    return times.map((time, i) => (time >= from && time < to ? scale * (factors?.get(i) ?? 1) : 0));
  };
  const value = (name: Parameters<Scope['get']>[0]) => scope.optional(name)?.value ?? 0;
  const { radius, field } = blobAt(scope, row(times), model.expansion);
  const power = model.injection === 'none' ? 0 : value('L_inj');
  const accelerates = model.zones === 2 && value('t_A0') + value('t_D0') > 0;
  return {
    time: [...times],
    injection: during(value('TStart_Inj'), value('TStop_Inj'), power, model.injectionProfile),
    acceleration: during(
      value('TStart_Acc'),
      Math.min(value('TStop_Acc'), cappedAt),
      accelerates ? 1 : 0,
      model.accelerationProfile,
    ),
    R: each(radius, times),
    B: each(field, times),
  };
}

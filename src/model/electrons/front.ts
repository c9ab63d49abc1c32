// The leading edge of the accelerated electrons, which sets the time steps while they climb.
// The constants were set with bench/sweep.mjs, which is their test.
import { add, div, inverse, log, mul, pow, sqrt, square } from '../../numerics/elementwise.js';
import { scalar, type Tensor } from '../../numerics/tensor.js';
import type { Flare } from './flare.js';
import { lossRates, siteOf, totalRate } from './losses.js';
import { type Acceleration, acceleration } from './rates.js';

/** Where the front's speed is read. It is the same everywhere with the default indices. */
const TYPICAL_GAMMA = 1e5;
/** The front has arrived once it has had time for this many e-folds. */
export const CLIMB = 16;
/** A window takes at least this many steps over `advance`, and more if it stops the front on its way. */
const LEAST_CLIMB = 7;
/** Extra steps for each one, for a perfectly sharp front that is stopped on its way, and for one that arrives. */
const HASTE = { stopped: 7.5, arriving: 1.2 };
/** The window of an acceleration that never stops, in seconds. */
const ENDLESS = 1e20;

export const softMin = (a: Tensor, b: Tensor | number): Tensor => inverse(add(inverse(a), inverse(b)));

/** How fast the radiated power, which goes as γ², climbs in ln γ. */
const frontSpeed = ({ gain, diffusion }: Acceleration, strength: Tensor | number) =>
  mul(diffusion ? add(gain, mul(diffusion, 4)) : gain, strength);

export interface Front {
  /** The inverse of the time in which their light changes much. */
  rate: Tensor;
  /** The Lorentz factor whose cooling sets the pace once acceleration stops. */
  reached: Tensor;
  /** Their speed at the lowest injected energy, and the seconds for which they keep climbing. */
  initialSpeed: number;
  climb: number;
}

/** `strength` is the factor on A and D. `lowest` and `given` are the least and the greatest Lorentz factor that the electrons start from. */
export function frontOf(flare: Flare, strength: Tensor, lowest: Tensor, given: Tensor): Front | undefined {
  const { scope, physics, grid } = flare;
  const { pulse, quiet } = flare.drives.acceleration;
  const probe = { gamma: scalar(TYPICAL_GAMMA), lnGamma: scalar(Math.log(TYPICAL_GAMMA)) };
  const [typical, initial] = [probe.lnGamma, scalar(Math.log(lowest.value))].map(
    (lnGamma) => flare.acceleration && acceleration(lnGamma, scope, grid.spacing),
  );
  if (!flare.acceleration || !typical || !initial) return undefined;
  const speed = frontSpeed(typical, strength);
  const window = pulse && !quiet ? pulse.length : scalar(ENDLESS);
  const site = siteOf(scope, 'accelerator', () => pulse?.start ?? scalar(0), false);
  const cooling = totalRate(lossRates(physics, site, probe), 'cooling', probe);
  const balance = inverse(add(div(mul(cooling, 4 / TYPICAL_GAMMA), speed), 1e-8));

  // A front that is stopped on its way leaves light that was still rising by decades a step, the more so the less
  // diffusion has spread it.
  const variance = typical.diffusion ? mul(typical.diffusion, softMin(window, div(CLIMB, speed)), strength, 2) : 0;
  const sharp = inverse(square(add(1, variance)));
  const travelled = add(mul(speed, window), mul(sqrt(add(variance, 0.01)), 2.5));
  const stopped = inverse(add(1, pow(div(travelled, add(log(div(add(given, balance), lowest)), 3.4)), 10)));
  const haste = add(1, mul(stopped, sharp, HASTE.stopped), mul(square(sharp), HASTE.arriving));

  const speeds = frontSpeed(flare.acceleration, strength.value);
  let crossing = 0;
  for (let j = Math.floor(Math.log(lowest.value) / grid.spacing); j < grid.size; j++)
    crossing += grid.spacing / speeds.get(j);
  return {
    rate: sqrt(add(square(mul(speed, haste)), square(div(mul(add(1, mul(stopped, 1.5)), LEAST_CLIMB), window)))),
    reached: add(given, mul(balance, add(1, mul(square(sharp), 12)))),
    initialSpeed: frontSpeed(initial, strength.value).value,
    climb: Math.min(crossing, window.value),
  };
}

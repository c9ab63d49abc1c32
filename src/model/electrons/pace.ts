// Chooses each phase's time steps: a fixed pattern, in a unit that follows the parameters smoothly.
// The constants were set with bench/sweep.mjs, which is their test.
import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, div, inverse, log, max, mul, pow, sqrt, square, sub } from '../../numerics/elementwise.js';
import { type Mesh, meshOf } from '../../numerics/mesh.js';
import { scalar, type Tensor } from '../../numerics/tensor.js';
import type { Scope } from '../resolve.js';
import { blobAt, expansionSpeed } from './blob.js';
import type { Flare } from './flare.js';
import {
  type Acceleration,
  acceleration,
  acceleratorEscape,
  fieldEnergyDensity,
  RADIATIVE,
  radiatorEscape,
} from './rates.js';
import type { Phase } from './schedule.js';

/** Where the front's speed is read. It is the same everywhere with the default indices. */
const TYPICAL_LN_GAMMA = Math.log(1e5);
/** The front has arrived once it has had time for this many e-folds. */
const CLIMB = 16;
/** A window takes at least this many steps over `advance`, and more if it stops the front on its way. */
const LEAST_CLIMB = 7;
/** Extra steps for each one, for a perfectly sharp front that is stopped on its way, and for one that arrives. */
const HASTE = { stopped: 7.5, arriving: 1.2 };
const MOST_STEPS = 400;

const softMin = (a: Tensor, b: Tensor | number) => inverse(add(inverse(a), inverse(b)));

const windowLength = (scope: Scope, of: 'Inj' | 'Acc') =>
  add(max(sub(scope.get(`TStop_${of}`), scope.get(`TStart_${of}`)), 0), 1e-9);

/** How fast the radiated power, which goes as γ², climbs in ln γ. */
const frontSpeed = ({ gain, diffusion }: Acceleration, strength: number) =>
  mul(diffusion ? add(gain, mul(diffusion, 4)) : gain, strength);

/** The accelerated electrons' leading edge. */
interface Front {
  /** The inverse of the time in which their light changes much. */
  rate: Tensor;
  /** The Lorentz factor whose cooling sets the pace once acceleration stops. */
  reached: Tensor;
  /** Their speed at the lowest injected energy, and the seconds for which they keep climbing. */
  initialSpeed: number;
  climb: number;
}

function frontOf({ scope, model, grid, accelerator }: Flare, lowest: Tensor, given: Tensor): Front | undefined {
  const [typical, initial] = [scalar(TYPICAL_LN_GAMMA), scalar(Math.log(lowest.value))].map(
    (lnGamma) => accelerator?.acceleration && acceleration(lnGamma, scope, grid.spacing),
  );
  if (!accelerator?.acceleration || !typical || !initial) return undefined;
  const { strength } = accelerator;
  const speed = frontSpeed(typical, strength);
  const window = windowLength(scope, 'Acc');
  const balance = softMin(div(speed, mul(fieldEnergyDensity(scope.get('B_acc')), 4 * RADIATIVE)), 1e8);

  // A front that is stopped on its way leaves light that was still rising by decades a step, the more so the less
  // diffusion has spread it.
  const variance = typical.diffusion ? mul(typical.diffusion, softMin(window, div(CLIMB, speed)), 2 * strength) : 0;
  const sharp = inverse(square(add(1, variance)));
  const travelled = add(mul(speed, window), mul(sqrt(add(variance, 0.01)), 2.5));
  const stopped = inverse(add(1, pow(div(travelled, add(log(div(add(given, balance), lowest)), 3.4)), 10)));
  const haste = add(1, mul(stopped, sharp, HASTE.stopped), mul(square(sharp), HASTE.arriving));

  const speeds = frontSpeed(accelerator.acceleration, strength);
  let crossing = 0;
  for (let j = Math.floor(Math.log(lowest.value) / grid.spacing); j < grid.size; j++)
    crossing += grid.spacing / speeds.get(j);
  return {
    rate: sqrt(add(square(mul(speed, haste)), square(div(mul(add(1, mul(stopped, 1.5)), LEAST_CLIMB), window)))),
    reached: add(given, mul(balance, add(1, mul(square(sharp), 12)))),
    initialSpeed: frontSpeed(initial, strength).value,
    climb: model.accelerationProfile ? window.value : Math.min(crossing, window.value),
  };
}

export interface Pace {
  mesh: Mesh;
  /** Comoving seconds. */
  unit: Tensor;
}

/** `photons` is the energy density of the light on which the radiator's electrons cool at the phase's start. */
export type Pacer = (phase: Phase, accelerated: boolean, photons?: Tensor) => Pace;

export function createPacer(flare: Flare): Pacer {
  const { scope, model, resolution, accelerator, sources } = flare;
  const { advance } = resolution;
  // A field that decays, or light that fades, changes the rates themselves within a step.
  const growth = resolution.growth * (model.expansion || model.comptonCooling ? 0.76 : 1);
  const lowest = sources[0]?.gmin ?? scalar(1);
  // Light beyond an edge fades several times faster than the edge cools.
  const given = mul(add(1, ...sources.map(({ gmax }) => gmax)), 3);
  const front = frontOf(flare, lowest, given);
  const acceleratorField = accelerator ? fieldEnergyDensity(scope.get('B_acc')) : 0;

  /** The rate of the quickest change that a switch can set off. Finer than 1e-5 R/c, nothing is resolved. */
  function quickest(phase: Phase, highest: Tensor, photons?: Tensor): Tensor {
    const { radius, field } = blobAt(scope, phase.start, phase.expanding);
    const crossing = div(SPEED_OF_LIGHT, radius);
    const energyDensity = add(fieldEnergyDensity(field), acceleratorField, photons ?? 0);
    const rates = [mul(energyDensity, highest, RADIATIVE), mul(crossing, 0.2)];
    // What injection builds up grows as a power of time, which needs steps well short of the window.
    if (phase.injecting) rates.push(div(2, windowLength(scope, 'Inj')));
    for (const lnGamma of [log(highest), log(lowest)]) {
      const leaks = [accelerator && acceleratorEscape(lnGamma, scope), radiatorEscape(lnGamma, scope)];
      for (const leak of leaks) if (leak) rates.push(mul(leak, 0.5));
    }
    if (phase.expanding) rates.push(div(mul(expansionSpeed(scope), 6), radius));
    return softMin(add(0, ...rates), mul(crossing, 1e5));
  }

  return (phase, accelerated, photons) => {
    // Injection may outlast acceleration by an instant, and then only the slope of the first step counts.
    const onset = phase.empty ? resolution.onset : Number(accelerated && phase.injecting && !phase.accelerating);
    const longest = (unit: Tensor) =>
      phase.smoothFor < Infinity
        ? 2 ** Math.floor(Math.log2((phase.smoothFor * 0.55 * advance) / unit.value))
        : undefined;
    if (!phase.accelerating || !front) {
      const unit = div(growth / 2 ** onset, quickest(phase, accelerated && front ? front.reached : given, photons));
      return { unit, mesh: meshOf({ halvings: 0, plateau: 0, growth, behind: 2, longest: longest(unit) }) };
    }
    const unit = div(advance, front.rate);
    const early = quickest(phase, given, photons).value + front.initialSpeed;
    const halvings = Math.min(Math.max(Math.ceil(Math.log2((early * unit.value) / (1.15 * advance))), 0) + onset, 40);
    const usual = Math.ceil(CLIMB / advance);
    // Steps may grow only past the nodes that interpolate the climb's end.
    const level = Math.min(front.climb / unit.value + 4, MOST_STEPS);
    const plateau = usual * 2 ** Math.max(Math.ceil(Math.log2(level / usual)), 0);
    return { unit, mesh: meshOf({ halvings, plateau, growth, behind: 3, longest: longest(unit) }) };
  };
}

// Chooses each phase's time steps: a fixed pattern, in a unit that follows the parameters smoothly.
import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, div, inverse, log, max, mul, pow, sqrt, square, sub } from '../../numerics/elementwise.js';
import { type Mesh, meshOf } from '../../numerics/mesh.js';
import { scalar, type Tensor } from '../../numerics/tensor.js';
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
/** A window too short for the front to move far still takes this many steps, over `advance`. */
const LEAST_CLIMB = 9;
const ABRUPT = 4.5;
const MOST_STEPS = 400;

/** How fast the radiated power, which goes as γ², climbs in ln γ. */
const frontSpeed = ({ gain, diffusion }: Acceleration, strength: number) =>
  mul(diffusion ? add(gain, mul(diffusion, 4)) : gain, strength);

const softMin = (a: Tensor, b: Tensor | number) => inverse(add(inverse(a), inverse(b)));

export interface Pace {
  mesh: Mesh;
  /** Comoving seconds. */
  unit: Tensor;
}

/** `photons` is the energy density of the light on which the radiator's electrons cool at the phase's start. */
export type Pacer = (phase: Phase, accelerated: boolean, photons?: Tensor) => Pace;

export function createPacer({ scope, model, resolution, grid, accelerator, sources }: Flare): Pacer {
  const { advance } = resolution;
  // A field that decays, or light that fades, changes the rates themselves within a step.
  const growth = resolution.growth * (model.expansion ? 0.75 : model.comptonCooling ? 0.85 : 1);
  const { spacing } = grid;
  // Light beyond an edge fades several times faster than the edge cools.
  const given = mul(add(1, ...sources.map(({ gmax }) => gmax)), 3);
  const strength = accelerator?.strength ?? 1;
  const lowest = sources[0]?.gmin ?? scalar(1);
  const rateAt = (lnGamma: Tensor) => accelerator?.acceleration && acceleration(lnGamma, scope, spacing);
  const speedOf = (rates?: Acceleration) => rates && frontSpeed(rates, strength);
  const typical = rateAt(scalar(TYPICAL_LN_GAMMA));
  const speed = speedOf(typical);
  const acceleratorField = accelerator ? fieldEnergyDensity(scope.get('B_acc')) : scalar(0);
  const reached = speed ? add(given, softMin(div(speed, mul(acceleratorField, 2 * RADIATIVE)), 1e8)) : given;

  /** The rate of the quickest change that a switch can set off. Finer than 1e-5 R/c, nothing is resolved. */
  function quickest(phase: Phase, highest: Tensor, photons?: Tensor): Tensor {
    const { radius, field } = blobAt(scope, phase.start, phase.expanding);
    const crossing = div(SPEED_OF_LIGHT, radius);
    const energyDensity = add(fieldEnergyDensity(field), acceleratorField, photons ?? 0);
    const rates = [mul(energyDensity, highest, RADIATIVE), mul(crossing, 0.2)];
    // What injection builds up grows as a power of time, which needs steps well short of the window.
    if (phase.injecting) rates.push(div(2, add(sub(scope.get('TStop_Inj'), scope.get('TStart_Inj')), 1e-9)));
    const ends = [log(highest), log(lowest)];
    for (const lnGamma of ends) {
      const leaks = [accelerator && acceleratorEscape(lnGamma, scope), radiatorEscape(lnGamma, scope)];
      for (const leak of leaks) if (leak) rates.push(mul(leak, 0.5));
    }
    if (phase.expanding) rates.push(div(mul(expansionSpeed(scope), 6), radius));
    return softMin(add(0, ...rates), mul(crossing, 1e5));
  }

  /** Seconds for the front to cross the grid from the lowest injected energy. */
  function climbTime(): number {
    if (!accelerator?.acceleration) return 0;
    const speeds = frontSpeed(accelerator.acceleration, strength);
    let time = 0;
    for (let j = Math.floor(Math.log(lowest.value) / spacing); j < grid.size; j++) time += spacing / speeds.get(j);
    return time;
  }

  /**
   * A front that is stopped on its way leaves light that was still rising by decades a step, the more so the
   * sharper it is. This factor shortens the steps for such a front, and is near 1 for one that arrives.
   */
  function abruptness(speed: Tensor, window: Tensor): Tensor {
    const cutShort = inverse(add(1, pow(div(mul(speed, window), add(log(div(reached, lowest)), 2.2)), 8)));
    const variance = typical?.diffusion ? mul(typical.diffusion, softMin(window, div(CLIMB, speed)), 2 * strength) : 0;
    return add(1, div(mul(cutShort, ABRUPT), square(add(1, variance))));
  }

  return (phase, accelerated, photons) => {
    const onset = phase.empty ? resolution.onset : 0;
    const longest = (unit: Tensor) =>
      phase.smoothFor < Infinity ? 2 ** Math.floor(Math.log2((phase.smoothFor * 0.7 * advance) / unit.value)) : undefined;
    if (!phase.accelerating || !speed) {
      const unit = div(growth / 2 ** onset, quickest(phase, accelerated ? reached : given, photons));
      return { unit, mesh: meshOf({ halvings: 0, plateau: 0, growth, behind: 2, longest: longest(unit) }) };
    }
    const window = add(max(sub(scope.get('TStop_Acc'), scope.get('TStart_Acc')), 0), 1e-9);
    const haste = abruptness(speed, window);
    const unit = div(advance, sqrt(add(square(mul(speed, haste)), square(div(LEAST_CLIMB, window)))));
    const early = quickest(phase, given, photons).value + (speedOf(rateAt(log(lowest)))?.value ?? 0);
    const halvings = Math.min(Math.max(Math.ceil(Math.log2((early * unit.value) / (1.5 * advance))), 0) + onset, 40);
    const climb = model.accelerationProfile ? window.value : Math.min(climbTime(), window.value);
    const usual = Math.ceil(CLIMB / advance);
    const plateau = usual * 2 ** Math.max(Math.ceil(Math.log2(Math.min(climb / unit.value, MOST_STEPS) / usual)), 0);
    return { unit, mesh: meshOf({ halvings, plateau, growth, behind: 3, longest: longest(unit) }) };
  };
}

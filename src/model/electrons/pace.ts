// Chooses each phase's time steps: a fixed pattern, in a unit that follows the parameters smoothly.
import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, div, inverse, log, mul, sqrt, square, sub } from '../../numerics/elementwise.js';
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
const LEAST_CLIMB = 6;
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
  const { advance, growth, spacing } = resolution;
  const given = add(1, ...sources.map(({ gmax }) => gmax));
  const strength = accelerator?.strength ?? 1;
  const speedAt = (lnGamma: Tensor) => {
    const rates = accelerator?.acceleration && acceleration(lnGamma, scope, spacing);
    return rates && frontSpeed(rates, strength);
  };
  const speed = speedAt(scalar(TYPICAL_LN_GAMMA));
  const acceleratorField = accelerator ? fieldEnergyDensity(scope.get('B_acc')) : scalar(0);
  const reached = speed ? add(given, softMin(div(speed, mul(acceleratorField, RADIATIVE)), 1e8)) : given;

  /** The rate of the quickest change that a switch can set off. Finer than 1e-5 R/c, nothing is resolved. */
  function quickest(phase: Phase, highest: Tensor, photons?: Tensor): Tensor {
    const { radius, field } = blobAt(scope, phase.start, phase.expanding);
    const crossing = div(SPEED_OF_LIGHT, radius);
    const energyDensity = add(fieldEnergyDensity(field), acceleratorField, photons ?? 0);
    const rates = [mul(energyDensity, highest, RADIATIVE), mul(crossing, 0.01)];
    const ends = [log(highest), log(sources[0]?.gmin ?? 1)];
    for (const lnGamma of ends) {
      const leaks = [accelerator && acceleratorEscape(lnGamma, scope), radiatorEscape(lnGamma, scope)];
      for (const leak of leaks) if (leak) rates.push(mul(leak, 0.5));
    }
    if (phase.expanding) rates.push(div(mul(expansionSpeed(scope), 2), radius));
    return softMin(add(0, ...rates), mul(crossing, 1e5));
  }

  /** Seconds for the front to cross the grid from the lowest injected energy. */
  function climbTime(): number {
    if (!accelerator?.acceleration) return 0;
    const speeds = frontSpeed(accelerator.acceleration, strength);
    let time = 0;
    for (let j = Math.floor(Math.log(sources[0]?.gmin.value ?? 1) / spacing); j < grid.size; j++)
      time += spacing / speeds.get(j);
    return time;
  }

  return (phase, accelerated, photons) => {
    const longest = (unit: Tensor) =>
      phase.smoothFor < Infinity ? 2 ** Math.floor(Math.log2((phase.smoothFor * advance) / unit.value)) : undefined;
    if (!phase.accelerating || !speed) {
      const unit = div(growth, quickest(phase, accelerated ? reached : given, photons));
      return { unit, mesh: meshOf({ halvings: 0, plateau: 0, growth, longest: longest(unit) }) };
    }
    const window = add(sub(scope.get('TStop_Acc'), scope.get('TStart_Acc')), 1e-9);
    const unit = div(advance, sqrt(add(square(speed), square(div(LEAST_CLIMB, window)))));
    const early = quickest(phase, given, photons).value + (speedAt(log(sources[0]?.gmin ?? 1))?.value ?? 0);
    const halvings = Math.min(Math.max(Math.ceil(Math.log2((early * unit.value) / (2 * advance))), 0), 40);
    const needed = model.accelerationProfile ? MOST_STEPS : Math.min(climbTime() / unit.value, MOST_STEPS);
    const usual = Math.ceil(CLIMB / advance);
    const plateau = usual * 2 ** Math.max(Math.ceil(Math.log2(needed / usual / 1.4)), 0);
    return { unit, mesh: meshOf({ halvings, plateau, growth, longest: longest(unit) }) };
  };
}

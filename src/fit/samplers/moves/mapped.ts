// Moves in a run's mixture of transport maps.

import { along } from '../../../numerics/lists.js';
import type { Random } from '../../random.js';
import { drawStudent, fromLatent, pullBack, type TransportMap, toLatent } from '../../transport/map.js';
import { assignMap, drawFrom, type Mixture, mixtureAtRecent } from '../../transport/mixture.js';
import { looseStep } from './loose.js';
import { metropolis, type Outcome, provided, type Setting, type Walker } from './move.js';
import { nutsProposal } from './nuts.js';

/**
 * A proposal that is reversible for the mixture's own density q. A stride s of 1 is an independent draw, and can land
 * in any mode. A shorter one is the Crank-Nicolson step z′ = √(1 − s²) z + s ξ, in one of the maps at x.
 */
function propose(mixture: Mixture, x: readonly number[], stride: number, random: Random): number[] {
  if (stride >= 1) return drawFrom(mixture, random);
  const { map } = mixture[assignMap(mixture, x, random)];
  const { z } = toLatent(map, x);
  const kept = z.map((value) => value * Math.sqrt(1 - stride * stride));
  return fromLatent(map, along(kept, stride, drawStudent(map, random, z)));
}

/** ln q at these loose coordinates. */
export function logProposal({ proposals }: Setting, loose: readonly number[]): number {
  const { z, logVolume } = provided(proposals).frame.to(loose);
  return mixtureAtRecent(provided(proposals).whole, z).logDensity - logVolume;
}

/** A Metropolis step from that proposal. */
export function mappedStep(setting: Setting, walker: Walker, stride: number): Outcome {
  const { whole, frame } = provided(setting.proposals);
  return looseStep(setting, walker, (here) => {
    const loose = frame.from(propose(whole, frame.to(here).z, stride, setting.random));
    if (!loose.every(Number.isFinite)) return null;
    return { loose, rise: logProposal(setting, loose) - logProposal(setting, here) };
  });
}

/** NUTS on p(x) |∂x/∂z| in a map's z. `logChoice` is the log probability with which that map is chosen at a point. */
function nutsIn(
  { surface, random, inside }: Setting,
  walker: Walker,
  map: TransportMap | undefined,
  logChoice: (x: number[]) => number,
  leastDepth: number,
): Outcome {
  const evaluate = (z: number[], x = map ? fromLatent(map, z) : z) => {
    const { value: logDensity, gradient: slopes } = surface.gradient(x);
    const { logVolume, gradient } = map ? pullBack(map, x, slopes) : { logVolume: 0, gradient: slopes };
    return {
      z,
      x,
      logDensity,
      value: logDensity + logVolume,
      gradient,
      excluded: inside?.({ x, logDensity }) === false,
    };
  };
  const from = evaluate(map ? toLatent(map, walker.x).z : walker.x, walker.x);
  const { position, logRatio, divergent } = nutsProposal((z) => evaluate(z), from, leastDepth, random);
  const { x, logDensity } = position;
  return { ...metropolis(random, walker, { x, logDensity }, logRatio + logChoice(x) - logChoice(walker.x)), divergent };
}

/** NUTS in one of the maps, drawn by its share of the mixture at the walker. */
export function mappedNuts(setting: Setting, walker: Walker): Outcome {
  const { whole } = provided(setting.proposals);
  const k = assignMap(whole, walker.x, setting.random);
  return nutsIn(setting, walker, whole[k].map, (x) => mixtureAtRecent(whole, x).logShares[k], 0);
}

/** NUTS with no fitted map. It takes at least 2⁴ steps, or the first swing across a thin ridge would count as a U-turn. */
export const plainNuts = (setting: Setting, walker: Walker): Outcome => nutsIn(setting, walker, undefined, () => 0, 4);

import { along } from '../../numerics/lists.js';
import { type Atlas, assignChart, drawFrom, shareOf, survey } from '../atlas/atlas.js';
import { differentiate, drawStudent, fromLatent, toLatent } from '../atlas/chart.js';
import type { Geography } from '../atlas/geography.js';
import type { Sounding } from '../emulator/emulator.js';
import type { Random } from '../random.js';
import type { Surface } from '../surface.js';
import { nutsTransition } from './nuts.js';
import type { Ridge } from './settle.js';

export interface Walker {
  x: number[];
  logDensity: number;
  /** Its log density under the ridge at its own loose coordinates, kept because that costs Jacobians. */
  onRidge?: number;
}

/** Every move keeps the target exactly, whatever the geography: a poor one costs time, never correctness. */
export interface Terrain extends Geography {
  surface: Surface;
  random: Random;
}

export interface Outcome {
  walker: Walker;
  acceptance: number;
  divergent?: boolean;
  sounding?: Sounding;
  /** Where a settled move has just put the walker. */
  ridge?: Ridge;
}

/** Draws a chart by its share at x, then runs NUTS in it on p(x) × that share: a Gibbs step for the two together. */
export function glide(
  { surface, atlas, random }: Terrain,
  walker: Walker,
  stepSize: number,
  maxDepth: number,
): Outcome {
  const k = assignChart(atlas, walker.x, random);
  const { chart } = atlas[k];
  const evaluate = (z: number[], x = fromLatent(chart, z)) => {
    if (!x.every(Number.isFinite)) return { z, x, logDensity: -Infinity, value: -Infinity, gradient: z };
    const target = surface.gradient(x);
    const share = shareOf(atlas, k, x);
    const { logVolume, pullBack } = differentiate(chart, x);
    const gradient = pullBack(along(target.gradient, 1, share.gradient));
    return { z, x, logDensity: target.value, value: target.value + share.value + logVolume, gradient };
  };
  const from = evaluate(toLatent(chart, walker.x).z, walker.x);
  const { position, acceptance, divergent } = nutsTransition((z) => evaluate(z), from, stepSize, maxDepth, random);
  return {
    walker: position === from ? walker : { x: position.x, logDensity: position.logDensity },
    acceptance,
    divergent,
  };
}

/**
 * A proposal that is reversible for the atlas's own density. A stride of 1 is an independent draw, and can land in
 * any mode. A shorter one is a Crank-Nicolson step in one of the charts at x.
 */
export function propose(atlas: Atlas, x: number[], stride: number, random: Random): number[] {
  if (stride >= 1) return drawFrom(atlas, random);
  const { chart } = atlas[assignChart(atlas, x, random)];
  const { z } = toLatent(chart, x);
  const kept = z.map((value) => value * Math.sqrt(1 - stride * stride));
  return fromLatent(chart, along(kept, stride, drawStudent(random, z.length, z)));
}

export function decide(random: Random, walker: Walker, proposal: Walker, logRatio: number): Outcome {
  const acceptance = Math.min(1, Math.exp(logRatio)) || 0;
  return { walker: random.uniform() < acceptance ? proposal : walker, acceptance };
}

/** A Metropolis step that trusts the atlas in every coordinate, for the price of one value. */
export function hop({ surface, atlas, random }: Terrain, walker: Walker, stride: number): Outcome {
  const x = propose(atlas, walker.x, stride, random);
  const proposal = { x, logDensity: surface.value(x) };
  const weigh = (at: Walker) => at.logDensity - survey(atlas, at.x).logDensity;
  return decide(random, walker, proposal, weigh(proposal) - weigh(walker));
}

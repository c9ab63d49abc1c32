import { type Atlas, chooseChart, shareOf, survey } from '../atlas/atlas.js';
import { type Chart, differentiate, drawStudent, fromLatent, logChart, toLatent } from '../atlas/chart.js';
import { along } from '../linear.js';
import type { Random } from '../random.js';
import type { Surface } from '../surface.js';
import { nutsTransition } from './nuts.js';
import { looseCount, settle } from './settle.js';

/**
 * A point and the chart it moves in. Every move keeps the joint density p(x) × (the chart's share at x), whose
 * marginal is the target whatever the atlas: a poor atlas costs time, never correctness.
 */
export interface Walker {
  x: number[];
  logDensity: number;
  chart: number;
  /** The walker's weight in a settled move, kept because it costs Jacobians. */
  settledWeight?: number;
}

export interface Terrain {
  surface: Surface;
  atlas: Atlas;
  random: Random;
}

export interface Outcome {
  walker: Walker;
  acceptance: number;
  divergent?: boolean;
}

/** A whole trajectory of NUTS in the walker's chart. */
export function glide(
  { surface, atlas, random }: Terrain,
  walker: Walker,
  stepSize: number,
  maxDepth: number,
): Outcome {
  const { chart } = atlas[walker.chart];
  const evaluate = (z: number[], x = fromLatent(chart, z)) => {
    if (!x.every(Number.isFinite)) return { z, x, logDensity: -Infinity, value: -Infinity, gradient: z };
    const target = surface.gradient(x);
    const share = shareOf(atlas, walker.chart, x);
    const { logVolume, pullBack } = differentiate(chart, x);
    const gradient = pullBack(along(target.gradient, 1, share.gradient));
    return { z, x, logDensity: target.value, value: target.value + share.value + logVolume, gradient };
  };
  const from = evaluate(toLatent(chart, walker.x).z, walker.x);
  const { position, acceptance, divergent } = nutsTransition((z) => evaluate(z), from, stepSize, maxDepth, random);
  const moved = position === from ? walker : { x: position.x, logDensity: position.logDensity, chart: walker.chart };
  return { walker: moved, acceptance, divergent };
}

/**
 * New latent values, for the first `count(chart)` coordinates. A stride of 1 is an independent draw from the whole
 * atlas, and can land in any mode. A shorter one is a Crank-Nicolson step that keeps the chart's Student-t.
 */
function propose({ atlas, random }: Terrain, walker: Walker, stride: number, count: (chart: Chart) => number) {
  const k = stride >= 1 ? chooseChart(atlas, random) : walker.chart;
  const { chart } = atlas[k];
  if (stride >= 1) return { k, x: fromLatent(chart, drawStudent(random, count(chart))) };
  const { z } = toLatent(chart, walker.x, count(chart));
  const kept = z.map((value) => value * Math.sqrt(1 - stride * stride));
  return { k, x: fromLatent(chart, along(kept, stride, drawStudent(random, z.length, z))) };
}

function decide(random: Random, walker: Walker, proposal: Walker, logRatio: number): Outcome {
  const acceptance = Math.min(1, Math.exp(logRatio)) || 0;
  return { walker: random.uniform() < acceptance ? proposal : walker, acceptance };
}

/** A Metropolis step that trusts the atlas in every coordinate, for the price of one value. */
export function hop(terrain: Terrain, walker: Walker, stride: number): Outcome {
  const { surface, atlas, random } = terrain;
  const { k, x } = propose(terrain, walker, stride, (chart) => chart.order.length);
  const proposal = { x, logDensity: surface.value(x), chart: k };
  const weight = (at: Walker) => at.logDensity - survey(atlas, at.x).logDensity;
  return decide(random, walker, proposal, weight(proposal) - weight(walker));
}

/**
 * A Metropolis step that takes only the loose coordinates from the atlas and solves for the stiff ones. It follows
 * a ridge far thinner than any fitted map can, for the price of a few partial Jacobians.
 */
export function settledHop(terrain: Terrain, from: Walker, stride: number): Outcome {
  const { surface, atlas, random } = terrain;
  const weigh = ({ x, logDensity, chart: k }: Walker, place: ReturnType<typeof settle>) => {
    const { weight, chart } = atlas[k];
    const proposed = Math.log(weight) + logChart(chart, x, looseCount(chart)) + (place?.logDensity(x) ?? Number.NaN);
    return logDensity + survey(atlas, x).logShares[k] - proposed;
  };
  const settledWeight = from.settledWeight ?? weigh(from, settle(surface, atlas[from.chart].chart, from.x));
  if (!Number.isFinite(settledWeight)) return { walker: from, acceptance: 0 };
  const walker = { ...from, settledWeight };

  const { k, x: guess } = propose(terrain, walker, stride, looseCount);
  const place = settle(surface, atlas[k].chart, guess);
  if (!place) return { walker, acceptance: 0 };
  const x = place.draw(random);
  const proposal = { x, logDensity: surface.value(x), chart: k };
  const weight = weigh(proposal, place);
  return decide(random, walker, { ...proposal, settledWeight: weight }, weight - settledWeight);
}

// Priors on derived quantities multiply the parameters' prior by a weight w ≤ 1. The evidence of the prior that results
// is the integral of likelihood × prior × w, over the mean of w under the parameters' prior. This finds that mean.

import { sampleVariance } from 'simple-statistics';
import { range, total } from '../../numerics/lists.js';
import { logSumExp } from '../../numerics/special.js';
import { createRandom, effectiveCount, normals, type Random, resample, seedState } from '../random.js';
import type { Evidence } from '../sampler/tasks/evidence.js';
import { type Posterior, thetaAt } from '../target.js';
import { hasDerivedPriors } from './priors.js';

const [CHAINS, LENGTH] = [50, 20];
/** The effective number of points that each stage of tempering keeps. */
const KEPT = 200;
const MOST_STAGES = 30;
/** Keeps these random numbers apart from the sampler's. */
const STREAM = 0xde51;

/** A point in the coordinates where the prior is the standard normal, with its ln w. */
interface Point {
  x: number[];
  height: number;
}

/**
 * ln of the mean of exp(`height`) over the standard normal, among the points where `height` is defined. A weight that is
 * broad takes one round of draws. A narrow or a far one is reached by tempering, with Crank-Nicolson moves, whose
 * acceptance does not fall with the number of dimensions. Null if it is out of reach.
 */
export function logMeanOf(height: (x: number[]) => number | undefined, size: number, random: Random): Evidence | null {
  let chains = range(CHAINS * LENGTH).flatMap((): Point[][] => {
    const x = normals(random, size);
    const found = height(x);
    return found === undefined ? [] : [[{ x, height: found }]];
  });
  let [beta, logZ, error, stride] = [0, 0, 0, 0.6];
  for (let stage = 0; stage < MOST_STAGES; stage++) {
    const points = chains.flat();
    const possible = points.filter((point) => point.height > -Infinity).length;
    if (possible < 2) return null;
    const logWeightsOf = (rise: number) => points.map((point) => rise * point.height);
    let rise = 1 - beta;
    while (effectiveCount(logWeightsOf(rise)) < (KEPT * possible) / (CHAINS * LENGTH)) rise *= 0.7;
    const logMean = logSumExp(logWeightsOf(rise)) - Math.log(points.length);
    const weightOf = (point: Point) => Math.exp(rise * point.height - logMean);
    logZ += logMean;
    // The stages share their ancestors, so their errors add up directly and not in quadrature.
    error += Math.sqrt(
      sampleVariance(chains.map((chain) => total(chain.map(weightOf)) / chain.length)) / chains.length,
    );
    if (rise === 1 - beta) return { logZ, error };

    beta += rise;
    chains = resample(points.map(weightOf), CHAINS, random).map((start) => {
      let [here, accepted] = [points[start], 0];
      const chain = range(LENGTH).map(() => {
        const x = here.x.map((own) => Math.sqrt(1 - stride * stride) * own + stride * random.normal());
        const found = height(x) ?? -Infinity;
        if (Math.log(random.uniform()) < beta * (found - here.height))
          [here, accepted] = [{ x, height: found }, accepted + 1];
        return here;
      });
      stride = Math.min(stride * Math.exp(accepted / LENGTH - 0.35), 1);
      return chain;
    });
  }
  return null;
}

const found = new WeakMap<Posterior, Map<number, Evidence | null>>();

/** The evidence under the normalised prior, from the integral of a posterior's density. Null if that prior's mass was not found. */
export function renormalised(posterior: Posterior, integral: Evidence, seed: number): Evidence | null {
  if (!hasDerivedPriors(posterior.problem)) return integral;
  const bySeed = found.get(posterior) ?? new Map<number, Evidence | null>();
  found.set(posterior, bySeed);
  if (!bySeed.has(seed)) {
    const height = (x: number[]) => posterior.likelihood.derived(thetaAt(posterior, x))?.logWeight;
    bySeed.set(seed, logMeanOf(height, posterior.names.length, createRandom(seedState(seed, STREAM))));
  }
  const mass = bySeed.get(seed);
  return mass ? { logZ: integral.logZ - mass.logZ, error: Math.hypot(integral.error, mass.error) } : null;
}

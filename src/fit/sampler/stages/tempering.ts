// The warm-up of `smc`: sequential Monte Carlo from the prior (β = 0) to the posterior (β = 1). It is waste-free
// (Dau & Chopin 2022): a few resampled particles are the walkers, and all their steps are the next population.
import { logSumExp } from '../../../numerics/special.js';
import { effectiveCount, resample } from '../../random.js';
import { referenceOf } from '../../surface.js';
import { LEARNERS, type Sampling } from '../state.js';
import type { Walker } from '../trace.js';
import { ofLearner, type Round } from './round.js';

/** Each rise in β keeps this share of the population's effective size. */
const SURVIVING = 0.5;

/** The largest rise in β that leaves enough of the effective size, by bisection in its logarithm. */
function nextRise(excesses: readonly number[], most: number): number {
  const enough = (rise: number) =>
    effectiveCount(excesses.map((excess) => rise * excess)) > SURVIVING * excesses.length;
  if (enough(most)) return most;
  let [low, high] = [-700, Math.log(most)];
  for (let i = 0; i < 24; i++) {
    const middle = (low + high) / 2;
    if (enough(Math.exp(middle))) low = middle;
    else high = middle;
  }
  return Math.exp(low);
}

/** Raises each learner's β, and draws its walkers and its past anew from its population. At β = 0 that has the target's own density. */
export function cooled(sampling: Sampling, populations: Walker[][], { target, random }: Round): Sampling {
  const reference = referenceOf(target).logDensity;
  const steps = sampling.learners.map((learner, l) => {
    const population = populations[l];
    const excesses = population.map(({ x, logDensity }) => (logDensity - reference(x)) / (learner.beta || 1));
    const rise = nextRise(excesses, 1 - learner.beta);
    const beta = rise === 1 - learner.beta ? 1 : learner.beta + rise;
    const logSum = logSumExp(excesses.map((excess) => rise * excess));
    const weights = excesses.map((excess) => Math.exp(rise * excess - logSum));
    const drawn = (count: number) =>
      resample(weights, count, random).map((i) => ({
        x: population[i].x,
        logDensity: reference(population[i].x) + beta * excesses[i],
      }));
    const [past, logZ] = [
      [drawn(population.length).map(({ x }) => x)],
      learner.logZ + logSum - Math.log(population.length),
    ];
    return { learner: { ...learner, beta, logZ, past }, walkers: drawn(ofLearner(sampling.walkers, l).flat().length) };
  });
  const walkers = sampling.walkers.map((chain, c) => steps[c % LEARNERS].walkers.splice(0, chain.length));
  return { ...sampling, learners: steps.map(({ learner }) => learner), walkers };
}

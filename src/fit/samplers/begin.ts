import { InputError } from '../../numerics/input-error.js';
import { range } from '../../numerics/lists.js';
import { createRandom, normals, type Random, seedState } from '../random.js';
import type { Surface } from '../surface.js';
import { isPosterior, type Target } from '../target.js';
import { fromLatent } from '../transport/map.js';
import { roundMetric } from '../transport/metric.js';
import { chooseMap, type Mixture } from '../transport/mixture.js';
import type { Run } from './chain.js';
import { approximateModes } from './laplace.js';
import type { Walker } from './moves/move.js';
import { fitProposals, referenceMixture } from './proposals.js';
import { learns, movesOf, walkersOf } from './recipes.js';
import type { Sampling, SamplingSettings } from './sampling.js';
import { firstRoundWork, warmUpRound } from './schedule.js';
import { tuningOf } from './tuning.js';

const LEAST_WARM_UPS = 3;

export function blankSampling(settings: SamplingSettings): Sampling {
  return {
    settings,
    stage: 'searching',
    round: 0,
    modes: [],
    runs: [],
    steps: 0,
    spacing: 1,
    refit: false,
    warmUps: LEAST_WARM_UPS,
    traces: [],
    traceWork: 0,
    warmUpWork: 0,
    passes: 0,
    discarded: [],
    tails: [],
    missedMode: null,
    failedChecks: 0,
    needed: null,
    temperedLogZ: [],
    evidence: null,
    solverError: null,
  };
}

/** A walker from one of the maps. It is drawn closer in until its log density is no more than `drop` below the centre's. */
function placeWalker(surface: Surface, starts: Mixture, drop: number, random: Random): Walker {
  const map = chooseMap(starts, random);
  const floor = surface.value(fromLatent(map, [])) - drop;
  for (let tries = 0; tries < 100; tries++) {
    const x = fromLatent(
      map,
      normals(random, map.order.length).map((z) => z * 0.6 ** tries),
    );
    const logDensity = surface.value(x);
    if (logDensity > floor) return { x, logDensity };
  }
  throw new InputError(
    'The log density is not finite anywhere near the start.',
    'Start from a point inside its support.',
  );
}

/** Sets up the runs, once the search has found the modes at `points`. */
export function beginRuns(target: Target, surface: Surface, sampling: Sampling, points: number[][]): Sampling {
  const { settings } = sampling;
  const { sampler, seed, chains } = settings;
  const dimensions = target.start.length;
  const modes = approximateModes(surface, points);
  if (sampler === 'smc') return { ...sampling, modes, stage: 'tempering' };

  // The one mode of a target of the user's own may lie far down a funnel's neck.
  const starts = modes.length > (isPosterior(target) ? 0 : 1) ? modes : referenceMixture(target);
  const moves = movesOf(sampler, target);
  const runs = range(chains).map((index): Run => {
    const random = createRandom(seedState(seed, 1, index));
    return {
      walkers: range(walkersOf(sampler, target)).map(() => placeWalker(surface, starts, 5 + 2 * dimensions, random)),
      tuning: tuningOf(moves),
      learner: learns(sampler) ? { modes, proposals: fitProposals(target, modes, []), history: [] } : null,
      ...('HMC' in moves && { metric: roundMetric(dimensions) }),
    };
  });
  const refit = 'HMC' in moves && modes.length > 0;
  return warmUpRound({ ...sampling, modes, runs, refit }, firstRoundWork(settings, target));
}

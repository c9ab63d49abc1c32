// What the chains learn about their target between rounds.

import { spaced } from '../../numerics/lists.js';
import { learn, looseOf } from '../atlas/geography.js';
import { patchesFor } from '../atlas/patches.js';
import { fitEmulator } from '../emulator/emulator.js';
import { createRandom, seedState } from '../random.js';
import type { Evaluations } from '../results.js';
import { surfaceOf } from '../surface.js';
import type { Target } from '../target.js';
import type { ChainTask } from './chain.js';
import type { Sampling } from './sampling.js';
import { shareMissed } from './scouts.js';
import { pathsOf, type Trace } from './trace.js';
import { withGuide } from './tuning.js';

/** What a merge works with. Its own calls to the model are added to `evaluations`, the job's total so far. */
export interface Context {
  target: Target;
  evaluations: Evaluations;
}

const MOST_PATCHES = 30;
const MOST_SOUNDINGS = 20000;
const VISITS_KEPT = 200;
/** On a real flare, emulators that missed up to this share gave the right tails. One that missed 6% halved a tail. */
const MOST_MISSED = 0.03;

const soundingsOf = (chains: readonly ChainTask[]) => chains.flatMap((chain) => chain.soundings ?? []);

/**
 * `surprised`: the round's emulator had ruled out too much of the posterior. The runs share it, so they can agree on
 * too little. Their draws are then `premature`, unless it already has as many soundings as it can learn from.
 */
export function reviewEmulator({ geography: { emulator }, soundings = [] }: Sampling, chains: readonly ChainTask[]) {
  const surprised = emulator !== undefined && shareMissed(emulator, soundingsOf(chains)) > MOST_MISSED;
  return { surprised, premature: surprised && soundings.length < MOST_SOUNDINGS };
}

/** Fits the geography to `paths`, and patches the places where the `latest` round's walkers got stuck. */
export function refitted(
  { target, evaluations }: Context,
  sampling: Sampling,
  paths: number[][][],
  latest: readonly Trace[],
): Sampling {
  const { geography, anchors } = sampling;
  const added = latest.length
    ? patchesFor(surfaceOf(target, evaluations), pathsOf(latest, Infinity), anchors.atlas[0].chart.order)
    : [];
  const patches = [...added, ...sampling.patches].slice(0, MOST_PATCHES);
  return { ...sampling, patches, geography: learn(geography, anchors, paths, patches) };
}

/** Adds a round's soundings to the rest, and teaches them to the emulator. With the first one comes the guided move. */
export function emulated({ target, evaluations }: Context, sampling: Sampling, chains: readonly ChainTask[]): Sampling {
  const { geography, tuning, settings, round } = sampling;
  const { anatomy } = surfaceOf(target, evaluations);
  if (!sampling.soundings || !anatomy) return sampling;
  const added = soundingsOf(chains);
  const soundings = spaced([...sampling.soundings, ...added], MOST_SOUNDINGS);
  const draws = chains.flatMap(({ trace }) => trace.draws);
  const visited = spaced(draws, VISITS_KEPT)
    .map((x) => anatomy.scales.map((scale, k) => scale.toY(x[k])))
    .map((y) => looseOf(y, geography.stiff));
  // Training then takes about a tenth as long as the round did.
  const steps = Math.min(1500 + 2 * added.length, 10000);
  const random = createRandom(seedState(settings.seed, 4, round));
  const emulator = fitEmulator(soundings, visited, geography.emulator, steps, random);
  if (!emulator) return { ...sampling, soundings };
  return {
    ...sampling,
    soundings,
    geography: { ...geography, emulator },
    tuning: geography.emulator ? tuning : withGuide(tuning),
  };
}

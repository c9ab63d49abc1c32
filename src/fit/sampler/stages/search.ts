// Stage 1: find the modes, and look over the rims of a posterior's minor ones.
import { draftHolds } from '../../draft.js';
import { coefficientsOf } from '../../minimizer/occam.js';
import { isPortable } from '../../posterior.js';
import { type Surface, surfaceOf } from '../../surface.js';
import { isPosterior } from '../../target.js';
import { type Component, logWidth, normalised } from '../kernel/mixture.js';
import type { Sampling } from '../state.js';
import { laplaceAt } from '../tasks/ascent.js';
import { STEP } from '../tasks/scan.js';
import { ofKind, type Round, type Step } from './round.js';

/** The search of a user's target: its share of the work allowed, and its most for each coordinate. */
const SEARCH = { share: 0.08, most: 15000 };
const MOST_MODES = 8;
/** A mode whose approximate ln mass is this far below the greatest is dropped. */
const NEGLIGIBLE = 15;
/** A mode with less than this share of the walkers is scanned, over a rim of this height in ln density, from a first step of so many standard deviations. */
const SCAN = { share: 0.15, rim: 2, first: 1.5 };

const isMinor = ({ weight }: Component) => weight < SCAN.share;

function weighed(surface: Surface, points: readonly number[][]): Component[] {
  const found = points
    .flatMap((x) => laplaceAt(surface, x))
    .map((mode) => ({ mode, logMass: surface.value(mode.centre) + logWidth(mode) }))
    .toSorted((a, b) => b.logMass - a.logMass);
  const kept = found.filter(({ logMass }) => logMass > found[0].logMass - NEGLIGIBLE).slice(0, MOST_MODES);
  // The approximation misjudges a curved mode's mass by a large factor, so the weights are flattened.
  return normalised(kept.map(({ mode, logMass }) => ({ ...mode, weight: Math.exp((logMass - kept[0].logMass) / 3) })));
}

/** The job once the search has found the modes at `points`. A posterior's search is the minimizer's. */
export function withModes(sampling: Sampling, points: readonly number[][], { target, evaluations }: Round): Sampling {
  const modes = weighed(surfaceOf(target, evaluations), points);
  const { sampler } = sampling.settings;
  const scans =
    sampling.stage === 'searching' && isPosterior(target) && !coefficientsOf(target).length && modes.some(isMinor);
  const drafted = isPortable(target) && sampler === 'auto' && modes.every(({ centre }) => draftHolds(target, centre));
  return { ...sampling, stage: scans ? 'scanning' : 'surveying', drafted, modes };
}

export const searching: Step = {
  plan({ settings: { starts, maxEvaluations } }, { target, fresh }) {
    const work = starts
      ? maxEvaluations / 2
      : Math.min(SEARCH.share * maxEvaluations, SEARCH.most * target.start.length);
    return [{ kind: 'ascent', ...fresh(), work, starts: starts ?? Math.ceil(work), found: [] }];
  },
  merge: (sampling, tasks, round) =>
    withModes(
      sampling,
      ofKind(tasks, 'ascent').flatMap(({ found }) => found.map(({ centre }) => centre)),
      round,
    ),
};

export const scanning: Step = {
  plan: ({ modes }, { target, evaluations, fresh }) =>
    modes.filter(isMinor).flatMap(({ centre, lower }) => {
      const floor = surfaceOf(target, evaluations).value(centre) - SCAN.rim;
      return lower.flatMap((row, k) =>
        [-1, 1].map((sign) => {
          const step = sign * Math.min(SCAN.first * Math.hypot(...row), STEP.most);
          return { kind: 'scan', ...fresh(), x: centre, k, step, floor, best: null };
        }),
      );
    }),
  merge(sampling, tasks, round) {
    const [surface, centres] = [surfaceOf(round.target, round.evaluations), sampling.modes.map(({ centre }) => centre)];
    const [best] = ofKind(tasks, 'scan')
      .flatMap((task) => task.best ?? [])
      .sort((a, b) => b.logDensity - a.logDensity);
    const deeper = best && surface.value(best.x) > 1 + Math.max(...centres.map((x) => surface.value(x)));
    return deeper ? withModes(sampling, [best.x, ...centres], round) : { ...sampling, stage: 'surveying' };
  },
};

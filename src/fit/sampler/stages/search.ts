// Stage 1: find the modes, and survey the target around them for the walkers' starts.
import { InputError } from '../../../numerics/input-error.js';
import { along, range } from '../../../numerics/lists.js';
import { draftHolds } from '../../draft.js';
import { isPortable } from '../../posterior.js';
import { referenceOf, type Surface, surfaceOf } from '../../surface.js';
import { isPosterior, type Target } from '../../target.js';
import { plainChart, Space } from '../kernel/chart.js';
import { type Component, carried, chooseFrom, drawOffset, logWidth, normalised } from '../kernel/mixture.js';
import { LEARNERS, type Learner, type Sampling, walkersOf } from '../state.js';
import { laplaceAt } from '../tasks/ascent.js';
import { offerOf } from '../tasks/learn.js';
import type { Reading } from '../tasks/probe.js';
import type { Walker } from '../trace.js';
import { byChain, ofKind, ofLearner, type Round, type Step } from './round.js';
import { cooled } from './tempering.js';

/** The search of a user's target: its share of the work allowed, and its most for each coordinate. */
const SEARCH = { share: 0.08, most: 15000 };
const MOST_MODES = 8;
/** A mode whose approximate ln mass is this far below the greatest is dropped. */
const NEGLIGIBLE = 15;
/** The widths of the points that are tried for a walker's start, in those of a mode. On a bent ridge only the last are good. */
const WIDTHS = [1, 0.7, 0.5, 0.35, 0.2, 0.1, 0.03, 0.001];
const FIRST_WORK = { each: 70, least: 400 };
const LEAST_WARM_UPS = 4;
const FIRST_STRICTNESS = 0.1;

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
  const drafted = isPortable(target) && sampling.settings.sampler === 'auto' && draftHolds(target, points[0]);
  return { ...sampling, stage: 'surveying', drafted, modes: weighed(surfaceOf(target, evaluations), points) };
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

function reference(target: Target): Component[] {
  const { centre, width } = referenceOf(target);
  return [{ weight: 1, centre, lower: plainChart(centre).matrix.map((row) => row.map((one) => one * width)) }];
}

/** Gives points around one of the modes, each time that it is called: straight on the priors' natural scales, and within them. */
function scatterer({ modes, settings }: Sampling, { target, random }: Round): (widths: number[]) => number[][] {
  const [prior] = reference(target);
  if (settings.sampler === 'smc')
    return (widths) => widths.map(() => along(prior.centre, 1, drawOffset(prior, random)));
  const space = new Space(target, plainChart(range(target.start.length)));
  // The one mode of a user's target may lie far down a funnel's neck.
  const usable = modes.length > (isPosterior(target) ? 0 : 1) ? modes : [];
  const straight = [
    ...usable.flatMap((mode) => carried(mode, space.whiten)),
    { ...carried(prior, space.whiten)[0], weight: 1e-300 },
  ];
  const near = (mode: Component, width: number): number[] =>
    space.point(along(mode.centre, width, drawOffset(mode, random)), [])?.x ?? near(mode, 0.9 * width);
  return (widths) => {
    const mode = chooseFrom(straight, random);
    return widths.map((width) => near(mode, width));
  };
}

const found = (readings: readonly Reading[]): Walker[] =>
  readings.flatMap(({ x, logDensity }) => (logDensity === null ? [] : { x, logDensity }));

export const surveying: Step = {
  plan(sampling, round) {
    const { sampler, chains } = sampling.settings;
    const [scatter, offer] = [scatterer(sampling, round), offerOf(round.target, sampler)];
    const detail = offer.emulator ? 'residuals' : 'value';
    return range(chains * walkersOf(round.target, sampler)).map(() => ({
      kind: 'probe',
      ...round.fresh(),
      purpose: 'survey',
      points: scatter(WIDTHS),
      detail,
      readings: [],
    }));
  },
  merge(sampling, tasks, round) {
    const { sampler, maxEvaluations } = sampling.settings;
    const [d, scatter] = [round.target.start.length, scatterer(sampling, round)];
    const surveys = byChain(sampling, ofKind(tasks, 'probe')).map((chain) => chain.map(({ readings }) => readings));
    const own = range(LEARNERS).map((l) => ofLearner(surveys, l).flat(2));
    if (own.some((survey) => found(survey).length < 2)) {
      throw sampler === 'smc'
        ? new InputError(
            'Almost no draw from the prior has a finite density.',
            'Narrow the priors, or use another sampler.',
          )
        : new InputError(
            'The log density is not finite anywhere near the start.',
            'Start from a point inside its support.',
          );
    }
    // The widest point that is no further below its best than a draw may be.
    const startFrom = (points: Walker[]) => {
      const top = Math.max(...points.map(({ logDensity }) => logDensity));
      return points.find(({ logDensity }) => logDensity > top - 5 - Math.min(d, 20));
    };
    const walkers = surveys.map((chain, c) => chain.map((one) => startFrom(found(one)) ?? found(own[c % LEARNERS])[0]));
    const learners = own.map(
      (): Learner => ({
        kernel: null,
        // The same for both, so that their examples are in one basis.
        survey: own.flat(),
        past: [range(20 + 2 * d).flatMap(() => scatter([1, 1, 1]))],
        examples: [],
        heights: [],
        beta: 1,
        logZ: 0,
      }),
    );
    const work = Math.min(FIRST_WORK.least + FIRST_WORK.each * Math.min(d, 20), 0.05 * maxEvaluations);
    const strictness = offerOf(round.target, sampler).emulator ? FIRST_STRICTNESS : 1;
    const next = {
      ...sampling,
      stage: 'learning' as const,
      walkers,
      learners,
      work,
      strictness,
      warmUps: LEAST_WARM_UPS,
    };
    if (sampler !== 'smc') return next;
    // What is still to be let in is the whole likelihood, and the points where there is none have lost their weight.
    const cold = learners.map((one, l) => ({ ...one, beta: 0, logZ: Math.log(found(own[l]).length / own[l].length) }));
    return cooled({ ...next, learners: cold }, own.map(found), round);
  },
};

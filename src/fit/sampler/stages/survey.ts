// Evaluates the target around its modes, for the walkers' starts and the emulator's first examples.
import { InputError } from '../../../numerics/input-error.js';
import { along, range } from '../../../numerics/lists.js';
import { referenceOf } from '../../surface.js';
import { isPosterior, type Target } from '../../target.js';
import { plainChart, Space } from '../kernel/chart.js';
import { type Component, carried, chooseFrom, drawOffset } from '../kernel/mixture.js';
import { LEARNERS, type Learner, type Sampling, walkersOf } from '../state.js';
import { offerOf } from '../tasks/learn.js';
import type { Reading } from '../tasks/probe.js';
import type { Walker } from '../trace.js';
import { byChain, ofKind, ofLearner, type Round, type Step } from './round.js';
import { cooled } from './tempering.js';

/** The widths of the points that are tried for a walker's start, in those of a mode. On a bent ridge only the last are good. */
const WIDTHS = [1, 0.7, 0.5, 0.35, 0.2, 0.1, 0.03, 0.001];
const FIRST_WORK = { each: 70, least: 400 };
const LEAST_WARM_UPS = 4;
const FIRST_STRICTNESS = 0.1;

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

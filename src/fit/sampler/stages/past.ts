// How draws become what a learner learns from.
import { spaced } from '../../../numerics/lists.js';
import type { Discard } from '../../results.js';
import type { Learner, Sampling } from '../state.js';
import { discarding, ofLearner, type Round, workLeft } from './round.js';

/** A learner remembers so many draws of each of so many rounds. */
const [MOST_REMEMBERED, MOST_ROUNDS] = [600, 3];

export const remembering = (learner: Learner, draws: number[][]): Learner => ({
  ...learner,
  past: [spaced(draws, MOST_REMEMBERED), ...learner.past].slice(0, MOST_ROUNDS),
});

/** Discards the kept draws, and warms up again with what each learner's own have shown, and with any `more`. */
export function backToWarmUp(
  sampling: Sampling,
  reason: Discard['reason'],
  round: Round,
  more: number[][] = [],
): Sampling {
  const { traces, traceWork } = sampling;
  return {
    ...sampling,
    stage: 'learning',
    learners: sampling.learners.map((learner, l) =>
      remembering(learner, [
        ...spaced(
          ofLearner(traces, l).flatMap(({ draws }) => draws),
          400,
        ),
        ...more,
      ]),
    ),
    work: Math.max(1, Math.min(traceWork / 4, workLeft(sampling, round) / 10)),
    warmUps: 2,
    discarded: discarding(sampling.discarded, traces, reason),
    traceWork: 0,
    passes: 0,
    needed: null,
  };
}

// Stage 2: learn a kernel, move the walkers with it, and learn again from what they met, in rounds that grow.
import { clamp, spaced } from '../../../numerics/lists.js';
import { effectiveSize } from '../../diagnostics/convergence.js';
import { workOf } from '../../surface.js';
import { heightOf } from '../kernel/examples.js';
import { retune } from '../kernel/tuning.js';
import type { Sampling } from '../state.js';
import { addTallies, coordinateTraces, stuckWalkers, type Trace, type Walker, walkersIn } from '../trace.js';
import { startDrawing } from './draw.js';
import { remembering } from './past.js';
import { discarding, ofKind, ofLearner, type Step, spacingFor, walked, walkTasks, workIn, workLeft } from './round.js';
import { cooled } from './tempering.js';

const GROWTH = 1.3;
/** A walker's stored draws in a round. */
const STEPS = 60;
/**
 * Warm-up ends once the kept draws would cost under so many times the work so far. That can be told only from a round
 * that is worth so many draws for each walker: one that never moves seems to be worth one. An emulator gains from
 * every round, and a guide only from the first few.
 */
const WARMED = { cost: 2, emulated: 1.3, guided: 10, draws: 2.5 };
/** The least work of a walker at each of SMC's temperatures, for each coordinate. */
const TEMPERED_WORK = 12;
/** The examples that are kept of a draft that has proved too coarse. */
const FROM_COARSE_DRAFT = 200;
const HEIGHTS = 100;

export const learning: Step = {
  plan: ({ learners, modes, work, settings: { sampler } }, { fresh }) =>
    learners.map((learner, l) => ({
      kind: 'learn',
      ...fresh(),
      sampler,
      modes: sampler === 'smc' ? [] : modes,
      learner,
      lent: learners.flatMap((other, m) => (m === l ? [] : other.examples)),
      work,
    })),
  merge(sampling, tasks) {
    const next = { ...sampling, learners: ofKind(tasks, 'learn').map(({ learner }) => learner) };
    return next.warmUps < 0
      ? startDrawing(next)
      : { ...next, stage: 'warm-up', spacing: spacingFor(next, next.work, STEPS) };
  },
};

/** Stuck walkers start again from others of their chain. */
function unstuck(walkers: Walker[], trace: Trace): Walker[] {
  const stuck = stuckWalkers(trace);
  const free = walkers.filter((_, w) => !stuck.includes(w));
  return stuck.length < free.length ? walkers.map((walker, w) => free[stuck.indexOf(w)] ?? walker) : walkers;
}

/** The strictness rises as the square of the share of the emulator's proposals that was accepted, over this. From `whole` on it is 1. */
const STRICTER = { acceptance: 0.4, least: 1.2, most: 3.2, whole: 0.6 };

function stricter(strictness: number, traces: readonly Trace[]): number {
  const moves = addTallies(traces.map(({ tallies }) => tallies));
  if (!('delayed acceptance' in moves)) return 1;
  const { accepted, calls } = moves['delayed acceptance'];
  const next = strictness * clamp((accepted / calls / STRICTER.acceptance) ** 2, STRICTER.least, STRICTER.most);
  return next < STRICTER.whole ? next : 1;
}

export const warmingUp: Step = {
  plan: walkTasks,
  merge(sampling, tasks, round) {
    const { walks, traces, walkers, drafted } = walked(sampling, tasks);
    const learners = sampling.learners.map(({ kernel, ...learner }, l) => {
      const own = ofLearner(walks, l).flatMap((chain) => chain.flatMap(({ warming }) => warming ?? []));
      const tuned = kernel && {
        ...kernel,
        tuning: retune(
          kernel.tuning,
          own.map(({ record }) => record),
        ),
      };
      const all = [...learner.examples, ...own.flatMap((one) => one.examples)];
      const examples = sampling.drafted && !drafted ? all.slice(-FROM_COARSE_DRAFT) : all;
      const heights = spaced(walkersIn(ofLearner(traces, l)), HEIGHTS).map(heightOf);
      return remembering(
        { ...learner, kernel: tuned, examples, heights },
        ofLearner(traces, l).flatMap(({ draws }) => draws),
      );
    });
    const next: Sampling = {
      ...sampling,
      stage: 'learning',
      drafted,
      strictness: stricter(sampling.strictness, traces),
      learners,
      walkers: walkers.map((chain, c) => unstuck(chain, traces[c])),
      discarded: discarding(sampling.discarded, traces, 'warm-up'),
    };
    const [left, size] = [workLeft(sampling, round), round.target.start.length];
    if (learners.some(({ beta }) => beta < 1)) {
      const work = Math.min(TEMPERED_WORK * size * walkers.flat().length, left / 40);
      return cooled(
        { ...next, work },
        learners.map((_, l) => walkersIn(ofLearner(traces, l))),
        round,
      );
    }

    const watched = [...(learners[0].kernel?.chart.outer ?? []), size];
    const ess = Math.max(1, Math.min(...watched.map((k) => effectiveSize(coordinateTraces(traces, k)) || Infinity)));
    const work = GROWTH * clamp(workIn(tasks), sampling.work, 1.2 * sampling.work);
    const needed = (workIn(tasks) * drawsWanted(sampling)) / ess;
    const { guide, emulator } = { ...learners[0].kernel };
    const warmed =
      sampling.warmUps <= 1 &&
      sampling.strictness === 1 &&
      ess >= WARMED.draws * walkers.flat().length &&
      needed < (guide ? WARMED.guided : emulator ? WARMED.emulated : WARMED.cost) * workOf(round.evaluations);
    if (!warmed && 4 * work < left) return { ...next, work, warmUps: Math.max(0, sampling.warmUps - 1), needed: null };
    return { ...next, warmUps: -1, needed: Math.min(left, needed) };
  },
};

/** R-hat seldom falls below 1.01 for every parameter before each chain has this effective size. */
const ESS_FOR_RHAT = 250;
const drawsWanted = ({ settings }: Sampling) => Math.max(ESS_FOR_RHAT * settings.chains, 1.3 * settings.ess);

// Stage 4: look for what all the chains may have missed, measure the solver's error, and find the evidence.
import { mean, sampleStandardDeviation, sampleVariance } from 'simple-statistics';
import { range, spaced } from '../../../numerics/lists.js';
import { logSumExp } from '../../../numerics/special.js';
import { isPortable } from '../../posterior.js';
import type { TailTest } from '../../results.js';
import { surfaceOf } from '../../surface.js';
import { namesOf, type Target } from '../../target.js';
import { type Component, coreOf, drawFrom, logDensityOf, squaredDistance } from '../kernel/mixture.js';
import { LEARNERS, type Sampling } from '../state.js';
import { combineEvidence, type Evidence } from '../tasks/evidence.js';
import type { ProbeTask, Reading } from '../tasks/probe.js';
import { twinOf } from '../tasks/slice-of-work.js';
import { reportOf, type Tail, TOLERATED, tailsOf } from '../tasks/tails.js';
import { LOG_DENSITY, mixingByCoordinate, walkersIn } from '../trace.js';
import { drawMore } from './draw.js';
import { backToWarmUp } from './past.js';
import { COARSEST, ofKind, type Round, type SamplingTask, type Step, workLeft } from './round.js';

/** A scatter s in ln L can move a posterior mean by at most s standard deviations. */
export const TOLERABLE_SOLVER_ERROR = 0.3;
const [DRAWS_RECHECKED, POINTS_AT_MODE] = [32, 200];
/** A tail's usual work, and the share of the draws' that is added where no emulator's journeys help to cross it. */
const TAIL_WORK = { least: 300, share: 0.15 };
/** The most work on the evidence, beside that on the draws. */
const EVIDENCE_SHARE = 0.3;
/** A finer solver takes several times as long, so it is asked so many times more seldom. */
const DEARER = 2;
/** Each new test is a new chance to pass by luck. */
const MOST_FAILED_CHECKS = 3;

const accuracyOf = ({ accuracy }: Sampling, target: Target) =>
  accuracy ?? (isPortable(target) ? target.problem.accuracy : 'high');
const rechecked = ({ traces }: Sampling) => spaced(walkersIn(traces), DRAWS_RECHECKED);

/** A coefficient's own tail means nothing, and a neck among them would show in an amplitude's. */
const tailsIn = ({ traces, learners }: Sampling) =>
  [...(learners[0].kernel?.chart.outer ?? []), traces[0].draws[0].length].flatMap((k) => tailsOf(traces, k));

const reportIn = (target: Target, tail: Tail) => reportOf(tail, [...namesOf(target), LOG_DENSITY]);

function passedBefore({ tails }: Sampling, tail: Tail, target: Target): TailTest | undefined {
  const { name, side } = reportIn(target, { ...tail, paths: [] });
  return tails.find((one) => one.name === name && one.side === side && one.missing !== null);
}

const inCore = (mode: Component, x: number[]) => squaredDistance(mode, x) < coreOf(x.length);

/**
 * The mass in the core of a mode is found by importance sampling, which needs no chain. These are the share of the
 * posterior that it should hold and the share of the draws in it, if they clearly differ.
 */
function misweighed(mode: Component, readings: Reading[], { traces, settings }: Sampling, evidence: Evidence) {
  const proposing = logDensityOf([mode]);
  const logWeights = readings.map(({ x, logDensity }) => (logDensity ?? -Infinity) - proposing(x));
  const logMass = logSumExp(logWeights) - Math.log(POINTS_AT_MODE);
  const weights = range(POINTS_AT_MODE).map((i) => Math.exp(logWeights[i] - logMass) || 0);
  const unevenness = Math.sqrt(sampleVariance(weights) / POINTS_AT_MODE);
  const found = mean(walkersIn(traces).map(({ x }) => Number(inCore(mode, x))));
  // Z is that of the draws, which is short by what they lack.
  const ratio = Math.exp(Math.min(logMass - evidence.logZ, 30));
  const noise = Math.sqrt(Math.min(found * (1 - found), Math.abs(ratio * (1 - ratio))) / settings.ess);
  // Uneven weights underestimate a mass, so only even ones can show that the draws have too much of it.
  const gap = unevenness < 0.07 ? Math.abs(ratio - found) : ratio - found;
  const clear = gap > 3 * Math.hypot(ratio * unevenness, ratio * evidence.error, noise) + 0.003;
  return clear ? [{ expected: ratio / (1 + Math.max(0, ratio - found)), found }] : [];
}

function plan(sampling: Sampling, { target, random, fresh }: Round): SamplingTask[] {
  const { passes, modes, traces, traceWork, settings, learners } = sampling;
  const probe = (purpose: ProbeTask['purpose'], points: number[][]): ProbeTask => ({
    kind: 'probe',
    ...fresh(),
    purpose,
    points,
    detail: 'value',
    readings: [],
  });
  const points = accuracyOf(sampling, target) === 'high' ? [] : rechecked(sampling).map(({ x }) => x);
  const accuracy = range(4).map(
    (i): ProbeTask => ({ ...probe('accuracy', points.slice(8 * i, 8 * i + 8)), accuracy: 'high' }),
  );
  // Draws that do not mix need no further test, and their evidence would look more certain than it is.
  if (!passes) return accuracy;
  const ess = Math.min(...mixingByCoordinate(traces).map(({ essBulk }) => essBulk)) / traces.length;
  const count = Math.round(100 + Math.min(1500, 0.002 * traceWork));
  const usualWork =
    TAIL_WORK.least +
    (learners[0].kernel?.emulator ? 0 : Math.min(TAIL_WORK.share * traceWork, 0.02 * settings.maxEvaluations));
  return [
    ...tailsIn(sampling).flatMap((tail, i): SamplingTask[] =>
      tail.paths.length && !passedBefore(sampling, tail, target)
        ? [{ kind: 'tail', ...fresh(), learner: i % LEARNERS, tail, moves: 1, usualWork }]
        : [],
    ),
    ...traces.map((trace, c): SamplingTask => {
      const draws = spaced(walkersIn([trace]), 3 * count);
      return {
        kind: 'evidence',
        ...fresh(),
        learner: c % LEARNERS,
        draws,
        ess: Math.min(ess, draws.length),
        count,
        most: (EVIDENCE_SHARE * traceWork) / traces.length / count,
        batches: [],
        evidence: null,
      };
    }),
    ...(modes.length > 1 ? modes : []).map((mode, i) =>
      probe(
        i,
        range(POINTS_AT_MODE)
          .map(() => drawFrom([mode], random))
          .filter((x) => inCore(mode, x)),
      ),
    ),
    ...accuracy,
  ];
}

/** Draws again with the solver a level finer. `auto` goes on moving at the project's own, and asks the finer one at each draw. */
function refined(sampling: Sampling, round: Round): Sampling {
  const accuracy = accuracyOf(sampling, round.target) === 'fast' ? 'default' : 'high';
  const surface = surfaceOf(twinOf(round.target, accuracy), round.evaluations);
  const walkers = sampling.walkers.map((chain) =>
    chain.map(({ x }) => ({ x, logDensity: Math.max(surface.value(x), -1e300) })),
  );
  const drafted = sampling.settings.sampler === 'auto' && (sampling.solverError ?? 0) < COARSEST.raised;
  const next = backToWarmUp({ ...sampling, accuracy, drafted, walkers }, 'solver error', round);
  // What was learnt on the model that is now the draft still holds.
  return drafted && !sampling.drafted
    ? { ...next, stage: 'sampling', work: sampling.traceWork / 2, spacing: DEARER * sampling.spacing }
    : next;
}

/** What was learnt is most of a stored job, and of no more use. */
const finished = (sampling: Sampling): Sampling => ({
  ...sampling,
  stage: 'finished',
  walkers: [],
  learners: sampling.learners.map((learner) => ({ ...learner, kernel: null, past: [], examples: [] })),
});

function merge(sampling: Sampling, tasks: readonly SamplingTask[], round: Round): Sampling {
  const { modes, passes, traceWork } = sampling;
  const probes = ofKind(tasks, 'probe');
  const finer = probes.flatMap(({ purpose, readings }) => (purpose === 'accuracy' ? readings : []));
  const draws = rechecked(sampling);
  // A constant change would not move the posterior.
  const changes = finer.map(({ logDensity }, i) => (logDensity ?? -1e100) - draws[i].logDensity);
  const solverError = finer.length ? sampleStandardDeviation(changes) : null;
  if (!passes) return finished({ ...sampling, solverError });

  const evidence = combineEvidence(ofKind(tasks, 'evidence').flatMap((task) => task.evidence ?? []));
  const [missedMode = null] = probes.flatMap(({ purpose, readings }) =>
    typeof purpose === 'number' && evidence ? misweighed(modes[purpose], readings, sampling, evidence) : [],
  );
  const tested = ofKind(tasks, 'tail').map(({ tail }) => tail);
  const all = tailsIn(sampling).map((tail) => tested.find(({ k, sign }) => k === tail.k && sign === tail.sign) ?? tail);
  const tails = all.map((tail) => passedBefore(sampling, tail, round.target) ?? reportIn(round.target, tail));
  const next = { ...sampling, tails, missedMode, solverError, needed: null };
  const affordable = workLeft(sampling, round) > traceWork;
  if ((solverError ?? 0) > TOLERABLE_SOLVER_ERROR) return affordable ? refined(next, round) : finished(next);
  if (!missedMode && tails.every(({ outcome }) => outcome === 'passed'))
    return finished({ ...next, evidence, needed: 0 });

  next.failedChecks++;
  if (next.failedChecks > MOST_FAILED_CHECKS || !affordable) return finished(next);
  // A small shortfall in one of many tails can be chance, which more draws cure. In a neck it is seldom, and is underestimated.
  const slight =
    !missedMode &&
    next.failedChecks === 1 &&
    tails.every(({ missing }, i) => (missing ?? 0) < (all[i].neck ? 1 : 2) * TOLERATED);
  if (slight) return drawMore({ ...next, passes: 0 }, 0.6 * traceWork);
  // The first walker of each chain goes on from one of the deepest that the test had.
  const beyond = all.flatMap((tail, i) => (tails[i].outcome === 'short' ? tail.walkers : []));
  const walkers = next.walkers.map((chain) =>
    beyond.length ? chain.with(0, beyond[round.random.integer(beyond.length)]) : chain,
  );
  return backToWarmUp(
    // The draft may be what hid a mode.
    { ...next, walkers, drafted: next.drafted && !missedMode },
    missedMode ? 'missed mode' : 'short tail',
    round,
    beyond.map(({ x }) => x),
  );
}

export const checking: Step = { plan, merge };

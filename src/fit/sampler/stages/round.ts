// What the stages have in common.
import { sampleStandardDeviation } from 'simple-statistics';
import { total } from '../../../numerics/lists.js';
import { createRandom, type Random, seedState } from '../../random.js';
import type { Discard, Evaluations } from '../../results.js';
import { noEvaluations, workOf } from '../../surface.js';
import type { Target } from '../../target.js';
import { ratesOf } from '../kernel/tuning.js';
import { type BaseTask, LEARNERS, type Sampling } from '../state.js';
import type { AscentTask } from '../tasks/ascent.js';
import type { EvidenceTask } from '../tasks/evidence.js';
import type { LearnTask } from '../tasks/learn.js';
import type { ProbeTask } from '../tasks/probe.js';
import type { ScanTask } from '../tasks/scan.js';
import type { TailTask } from '../tasks/tails.js';
import type { WalkTask } from '../tasks/walk.js';
import { emptyTrace, interleaved, type Trace } from '../trace.js';

export type SamplingTask = AscentTask | ScanTask | ProbeTask | LearnTask | WalkTask | TailTask | EvidenceTask;

/** What plans a round, or merges it. Its own calls to the model are added to `evaluations`, the job's total so far. */
export interface Round {
  target: Target;
  evaluations: Evaluations;
  random: Random;
  /** The start of a task, with a random stream of its own. */
  fresh: () => BaseTask;
}

export function roundOf(target: Target, evaluations: Evaluations, { settings, round }: Sampling, part: number): Round {
  let streams = 0;
  const stream = () => seedState(settings.seed, 2, round, part, streams++);
  const fresh = () => ({ done: false, evaluations: noEvaluations(), random: stream() });
  return { target, evaluations, random: createRandom(stream()), fresh };
}

export interface Step {
  plan(sampling: Sampling, round: Round): SamplingTask[];
  /** Takes in the finished tasks and decides, from them alone, what the next round is. */
  merge(sampling: Sampling, tasks: readonly SamplingTask[], round: Round): Sampling;
}

export const ofKind = <K extends SamplingTask['kind']>(tasks: readonly SamplingTask[], kind: K) =>
  tasks.filter((task): task is Extract<SamplingTask, { kind: K }> => task.kind === kind);

export const workIn = (tasks: readonly SamplingTask[]): number =>
  total(tasks.map(({ evaluations }) => workOf(evaluations)));
export const workLeft = ({ settings }: Sampling, { evaluations }: Round): number =>
  settings.maxEvaluations - workOf(evaluations);

/** What belongs to one learner, of a list by chain. */
export const ofLearner = <T>(byChain: readonly T[], learner: number): T[] =>
  byChain.filter((_, chain) => chain % LEARNERS === learner);

export const byChain = <T>({ settings: { chains } }: Sampling, byWalker: readonly T[]): T[][] =>
  Array.from({ length: chains }, (_, c) =>
    byWalker.slice((c * byWalker.length) / chains, ((c + 1) * byWalker.length) / chains),
  );

/** The spacing at which the next round stores about so many draws of each walker, or one for each move. */
export function spacingFor({ learners, walkers }: Sampling, work: number, steps: number): number {
  const dearest = Math.max(...learners.map(({ kernel }) => 1 / total(ratesOf(kernel?.tuning ?? []))));
  return Math.max(dearest, work / walkers.flat().length / steps);
}

const LEAST_STEPS = 6;

export function walkTasks({ walkers, learners, work, spacing, stage, strictness }: Sampling, round: Round): WalkTask[] {
  const steps = Math.max(LEAST_STEPS, Math.ceil(work / spacing / walkers.flat().length));
  return walkers.flatMap((chain, c) =>
    chain.map((walker): WalkTask => {
      const learner = c % LEARNERS;
      const record = learners[learner].kernel?.tuning.map((one) => ({ ...one, calls: 0, work: 0, renewed: [] })) ?? [];
      const warming = stage === 'warm-up' ? { record, examples: [], strictness } : null;
      return { kind: 'walk', ...round.fresh(), learner, walker, steps, spacing, trace: emptyTrace(1), warming };
    }),
  );
}

/**
 * Of the draft's errors in ln L. At 0.75 the model refuses two in five of the draft's proposals. A raised accuracy is so
 * much dearer that refusing two in three still pays.
 */
export const COARSEST = { own: 0.75, raised: 1.4 };

/** A round's walks by chain, with each chain's draws, where its walkers ended, and whether the draft still serves. */
export function walked(sampling: Sampling, tasks: readonly SamplingTask[]) {
  const walks = byChain(sampling, ofKind(tasks, 'walk'));
  const traces = walks.map((chain) => interleaved(chain.map(({ trace }) => trace)));
  const ends = walks.map((chain) => chain.map(({ walker, anchor }) => anchor ?? { ...walker, error: 0 }));
  const walkers = ends.map((chain) => chain.map(({ x, logDensity }) => ({ x, logDensity })));
  const errors = ends.flat().map(({ error }) => error);
  return {
    walks,
    traces,
    walkers,
    drafted: sampling.drafted && sampleStandardDeviation(errors) < COARSEST[sampling.accuracy ? 'raised' : 'own'],
  };
}

/** The list of discards with these draws added. All of warm-up is one entry. */
export function discarding(before: readonly Discard[], traces: readonly Trace[], reason: Discard['reason']): Discard[] {
  const earlier = before.find((discard) => reason === 'warm-up' && discard.reason === reason);
  const discard = {
    reason,
    draws: (earlier?.draws ?? 0) + total(traces.map(({ draws }) => draws.length)),
    divergences: (earlier?.divergences ?? 0) + total(traces.map(({ divergent }) => divergent.length)),
  };
  return earlier ? before.with(before.indexOf(earlier), discard) : [...before, discard];
}

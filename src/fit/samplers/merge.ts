import { variance } from 'simple-statistics';
import { clamp, column, range, spaced, total } from '../../numerics/lists.js';
import { surfaceOf, workOf } from '../surface.js';
import type { ChainTask } from './chain.js';
import { combineEvidence } from './checks.js';
import type { EnsembleTask } from './ensemble.js';
import { type Context, emulated, refitted, reviewEmulator } from './relearn.js';
import { EXPLORERS, mixingByCoordinate, type Sampling, type SamplingTask, shortfall } from './sampling.js';
import { firstRoundWork, sized, sweepWork } from './schedule.js';
import { lineagesOf, type TemperTask } from './smc.js';
import { halveTrace, joinTraces, pathsOf, stepsOf, stuckWalkers } from './trace.js';
import { retune } from './tuning.js';

type Run = ChainTask | EnsembleTask;

const WARM_UP_GROWTH = 1.5;
const LEAST_WARM_UP_ROUNDS = 3;
/** A warm-up round with this effective size has learnt about all that is worth its price. */
const WARMED = 120;
/** With four runs, R-hat seldom falls below 1.01 for every parameter before this effective size. */
const ESS_FOR_RHAT = 900;
/** Draws that would have to grow by this factor are cheaper to replace, with a better atlas, than to dilute. */
const HOPELESS = 4;
const POINTS_FITTED = 3000;

const chainsIn = (tasks: readonly Run[]) => tasks.filter((task) => task.kind === 'chain');
const workIn = (tasks: readonly SamplingTask[]) => total(tasks.map(({ evaluations }) => workOf(evaluations)));

function afterTempering(context: Context, sampling: Sampling, tasks: TemperTask[]): Sampling {
  const surface = surfaceOf(context.target, context.evaluations);
  const walkers = tasks.map(({ particles }) =>
    spaced(particles, EXPLORERS).map(({ x }) => ({ x, logDensity: surface.value(x) })),
  );
  const memory = tasks.flatMap(lineagesOf);
  const next: Sampling = {
    ...sampling,
    stage: 'warm-up',
    walkers,
    temperedLogZ: tasks.map(({ logZ }) => logZ),
  };
  return sized(
    refitted(context, next, memory, []),
    2 * firstRoundWork(sampling.settings, context.target.start.length),
    0,
  );
}

/** An ensemble's stuck walkers restart from others. Chains need no such help, since they can jump. */
function unstuck({ walkers, trace, kind }: Run) {
  const stuck = kind === 'ensemble' ? stuckWalkers(trace) : [];
  const free = walkers.filter((_, w) => !stuck.includes(w));
  return stuck.length < free.length
    ? walkers.map((walker, w) => (stuck.includes(w) ? free[stuck.indexOf(w)] : walker))
    : walkers;
}

function afterWarmUp(context: Context, sampling: Sampling, tasks: Run[]): Sampling {
  const { settings } = sampling;
  const traces = tasks.map(({ trace }) => trace);
  const work = workIn(tasks);
  const ess = Math.max(1, Math.min(...mixingByCoordinate(traces).map(({ essBulk }) => essBulk)));
  let next: Sampling = { ...sampling, walkers: tasks.map(unstuck) };
  let spacing = work / ess / 6;
  if (settings.sampler !== 'ensemble') {
    const memory = pathsOf(traces, POINTS_FITTED);
    const points = memory.flat();
    const variances = range(points[0].length).map((k) => variance(column(points, k)));
    const chains = chainsIn(tasks);
    const { tuning, speed } = retune(
      sampling.tuning,
      chains.map(({ tallies }) => tallies),
      variances,
    );
    // The first round is partly the way in from the starts, which says little about the target or the moves.
    const settled = sampling.round > 1;
    const paths = memory.map((path, w) =>
      settled ? [...(sampling.memory[w] ?? []), ...path] : path.slice(path.length / 3),
    );
    const shared = settled ? tuning : tuning.map((tuned, m) => ({ ...sampling.tuning[m], scale: tuned.scale }));
    const remembered = settled ? paths.map((path) => path.slice(-Math.ceil(POINTS_FITTED / paths.length))) : [];
    const echoes = chains.flatMap(({ echoes: own }) =>
      own?.length ? [own.slice(-POINTS_FITTED / chains.length)] : [],
    );
    next = {
      ...refitted(context, next, [...paths, ...echoes], settled ? traces : []),
      tuning: shared,
      memory: remembered,
    };
    next = emulated(context, next, chains);
    spacing = 0.7 / speed;
  }

  const spent = workOf(context.evaluations);
  const needed = (Math.max(ESS_FOR_RHAT, 1.5 * settings.ess) * work) / ess;
  const warmed = sampling.round >= LEAST_WARM_UP_ROUNDS && ess >= Math.max(WARMED, 3 * next.walkers.flat().length);
  // A round that overran its plan, as one with long trajectories does, must not set the size of all later ones.
  const grown = WARM_UP_GROWTH * Math.min(work, 1.2 * sampling.steps * sampling.thin * sweepWork(sampling));
  if (!warmed && spent + grown < 0.5 * settings.maxEvaluations)
    return sized({ ...next, needed: needed + 4 * work }, grown, spacing);
  const walkers = settings.sampler === 'nuts' ? next.walkers.map((run) => run.slice(0, 1)) : next.walkers;
  const first = Math.min(needed, grown, settings.maxEvaluations - spent);
  return sized({ ...next, stage: 'sampling', walkers, needed }, first, 2 * spacing);
}

function afterSampling(context: Context, sampling: Sampling, tasks: Run[]): Sampling {
  const { settings } = sampling;
  const latest = tasks.map(({ trace }) => trace);
  const continuing = sampling.traces.length > 0 && !sampling.restart;
  const traces = latest.map((trace, run) => (continuing ? joinTraces(sampling.traces[run], trace) : trace));
  const traceWork = (continuing ? sampling.traceWork : 0) + workIn(tasks);
  const mixing = mixingByCoordinate(traces);
  const { surprised, premature } = reviewEmulator(sampling, chainsIn(tasks));
  const factor = Math.max(premature ? 2 : 0, ...mixing.map((one) => shortfall(one, settings.ess)));
  const walkers = tasks.map((task) => task.walkers);
  let next: Sampling = {
    ...sampling,
    traces,
    traceWork,
    walkers,
    surprised: surprised || (continuing && sampling.surprised === true),
    restart: false,
    needed: Math.max(0, factor - 1) * traceWork,
  };
  const left = settings.maxEvaluations - workOf(context.evaluations);
  if (factor <= 1 || left < 0.02 * settings.maxEvaluations) return { ...next, stage: 'checking' };

  let work = Math.min(left, clamp(1.1 * factor - 1, 0.25, 1) * traceWork);
  if (settings.sampler !== 'ensemble') {
    // The chains may have met a region that warm-up missed. Refitting ever more rarely keeps their draws valid.
    const paths = pathsOf(traces, POINTS_FITTED);
    next = emulated(context, refitted(context, next, [...paths, ...sampling.memory], latest), chainsIn(tasks));
    if (premature || (factor > HOPELESS && left > 4 * traceWork)) {
      const older = sampling.memory.map((path) => spaced(path, path.length >> 1)).filter((path) => path.length > 4);
      next = { ...next, restart: true, memory: [...paths, ...older] };
      work = Math.min(left, 1.25 * traceWork);
    }
  }
  const stored = traces[0].draws.length * traces.length;
  if (stepsOf(traces[0]) > 100 && stored > 8000 && stored > 8 * Math.max(...mixing.map(({ essBulk }) => essBulk))) {
    next = { ...next, traces: traces.map(halveTrace), thin: 2 * next.thin };
  }
  return { ...next, steps: Math.ceil(work / (next.thin * sweepWork(next))) };
}

/** Takes in a round's finished tasks and decides, from their draws alone, what the next round is. */
export function mergeSampling(context: Context, before: Sampling, tasks: readonly SamplingTask[]): Sampling {
  const sampling = { ...before, round: before.round + 1 };
  const runs = tasks.filter((task) => task.kind === 'chain' || task.kind === 'ensemble');
  if (sampling.stage === 'tempering')
    return afterTempering(
      context,
      sampling,
      tasks.filter((task) => task.kind === 'temper'),
    );
  if (sampling.stage === 'warm-up') return afterWarmUp(context, sampling, runs);
  if (sampling.stage === 'sampling') return afterSampling(context, sampling, runs);
  const evidence = combineEvidence(tasks.flatMap((task) => (task.kind === 'bridge' && task.evidence) || []));
  return {
    ...sampling,
    stage: 'finished',
    evidence,
    solverError: tasks.find((task) => task.kind === 'accuracy')?.scatter ?? null,
  };
}

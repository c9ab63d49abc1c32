import { InputError } from '../../numerics/input-error.js';
import { range, spaced } from '../../numerics/lists.js';
import { type Atlas, chooseChart } from '../atlas/atlas.js';
import { fromLatent } from '../atlas/chart.js';
import { anchorsAt, type Geography } from '../atlas/geography.js';
import { isPortable } from '../posterior.js';
import { createRandom, normals, type Random, seedState } from '../random.js';
import type { Evaluations } from '../results.js';
import { noEvaluations, type Surface, surfaceOf } from '../surface.js';
import type { Target } from '../target.js';
import { ensembleSize } from './ensemble.js';
import type { Walker } from './moves.js';
import { EXPLORERS, mixingByCoordinate, type Sampling, type SamplingSettings, type SamplingTask } from './sampling.js';
import { firstRoundWork, sized } from './schedule.js';
import { temperTask } from './smc.js';
import { emptyTrace, pathsOf } from './trace.js';
import { type MoveName, startTallies, startTuning } from './tuning.js';

const DRAWS_RECHECKED = 32;
const SETTLED_POINTS = 200;

/** A walker near an anchor. It is drawn closer in until its density is no more than `drop` below the anchor's. */
function placeWalker(surface: Surface, anchors: Atlas, drop: number, random: Random): Walker {
  const { chart } = anchors[chooseChart(anchors, random)];
  const floor = surface.value(fromLatent(chart, [])) - drop;
  for (let tries = 0; tries < 100; tries++) {
    const x = fromLatent(
      chart,
      normals(random, chart.order.length).map((z) => z * 0.6 ** tries),
    );
    const logDensity = surface.value(x);
    if (logDensity > floor) return { x, logDensity };
  }
  throw new InputError(
    'The log density is not finite anywhere near the start.',
    'Start from a point inside its support.',
  );
}

/** With fewer loose coordinates than this, an atlas covers them about as well and is far quicker to fit. */
const LEAST_EMULATED = 4;

function movesFor({ stiff }: Geography, { sampler }: SamplingSettings): MoveName[] {
  const gliding: MoveName[] = sampler === 'nuts' ? ['glide'] : [];
  const settling: MoveName[] = stiff.length ? ['settledJump', 'settledStep'] : [];
  return [...gliding, 'jump', 'step', ...settling];
}

/** `modes` are the minimizer's, if the target has any. Calls to the model are added to `evaluations`. */
export function beginSampling(
  target: Target,
  settings: SamplingSettings,
  modes: number[][],
  evaluations: Evaluations,
): Sampling {
  const { sampler, seed, chains } = settings;
  const dimensions = target.start.length;
  const surface = surfaceOf(target, evaluations);
  const random = createRandom(seedState(seed, 1));
  const anchors = anchorsAt(target, surface, modes);
  const size = { nuts: EXPLORERS, ensemble: ensembleSize(dimensions), smc: 0 }[sampler];
  // Without a minimizer's modes, walkers start well spread, as that is their only way to find more than one.
  const drop = modes.length ? 5 + dimensions : Infinity;
  const sampling: Sampling = {
    settings,
    stage: sampler === 'smc' ? 'tempering' : 'warm-up',
    round: 0,
    walkers: range(chains).map(() => range(size).map(() => placeWalker(surface, anchors.atlas, drop, random))),
    anchors,
    geography: anchors,
    patches: [],
    tuning: startTuning(movesFor(anchors, settings)),
    memory: [],
    ...(anchors.stiff.length && dimensions - anchors.stiff.length >= LEAST_EMULATED && { soundings: [] }),
    steps: 0,
    thin: 1,
    traces: [],
    traceWork: 0,
    restart: false,
    needed: null,
    temperedLogZ: [],
    evidence: null,
    solverError: null,
  };
  return sampler === 'smc' ? sampling : sized(sampling, firstRoundWork(settings, dimensions), 0);
}

function checkTasks(
  target: Target,
  { traces, traceWork, needed, settings, geography }: Sampling,
  stream: (run: number) => number[],
): SamplingTask[] {
  const common = (from: typeof traces, count: number) => ({
    done: false,
    evaluations: noEvaluations(),
    draws: spaced(
      from.flatMap(({ draws }) => draws),
      count,
    ),
    logDensity: spaced(
      from.flatMap(({ logDensity }) => logDensity),
      count,
    ),
  });
  const tasks: SamplingTask[] = [];
  // The evidence of draws that have not converged would look more certain than it is.
  if (needed === 0) {
    const ess = Math.min(...mixingByCoordinate(traces).map(({ essBulk }) => essBulk)) / settings.chains;
    const affordable = Math.round(Math.min(4000, 400 + (0.04 * traceWork) / settings.chains));
    // Settling costs several values for each point, the draws included.
    const [draws, proposals] = geography.emulator ? [SETTLED_POINTS, SETTLED_POINTS] : [2000, affordable];
    traces.forEach((trace, run) => {
      const others = pathsOf(traces.toSpliced(run, 1), 4000);
      tasks.push({
        kind: 'bridge',
        ...common([trace], draws),
        random: stream(run),
        others,
        proposals,
        ess: Math.min(ess, draws),
        ...(geography.emulator && { geography }),
        evidence: null,
      });
    });
  }
  if (isPortable(target) && target.problem.accuracy !== 'high') {
    tasks.push({ kind: 'accuracy', ...common(traces, DRAWS_RECHECKED), scatter: null });
  }
  return tasks;
}

/** The next round's tasks, or none at the end. */
export function planSampling(target: Target, sampling: Sampling, modes: number[][]): SamplingTask[] {
  const { settings, stage, steps, thin, geography, tuning } = sampling;
  const dimensions = target.start.length;
  const stream = (run: number) => seedState(settings.seed, 2, sampling.round, run);
  if (stage === 'finished') return [];
  if (stage === 'checking') return checkTasks(target, sampling, stream);
  if (stage === 'tempering') {
    const affordable = Math.max(10 * dimensions + 50, settings.maxEvaluations / (200 * settings.chains));
    const size = Math.round(Math.min(300 + 30 * dimensions, affordable));
    return range(settings.chains).map((run) => temperTask(['jump', 'step'], modes, size, stream(run)));
  }
  return sampling.walkers.map((from, run) => {
    // A weight that a walker kept belongs to the last round's geography.
    const walkers = from.map(({ x, logDensity }) => ({ x, logDensity }));
    const task = {
      done: false,
      evaluations: noEvaluations(),
      random: stream(run),
      walkers,
      steps,
      thin,
      trace: emptyTrace(walkers.length),
    };
    if (settings.sampler === 'ensemble') return { kind: 'ensemble', ...task };
    return {
      kind: 'chain',
      ...task,
      geography,
      tuning,
      adapting: stage === 'warm-up',
      tallies: startTallies(tuning, dimensions),
      // An atlas cannot learn the ridges over as many loose coordinates as an emulator is for.
      ...(sampling.soundings ? { soundings: [] } : stage === 'warm-up' && { echoes: [] }),
    };
  });
}

// Fits a kernel to what the walkers have met.
import { clamp, range, spaced } from '../../../numerics/lists.js';
import { regress } from '../../matrices.js';
import { coefficientsOf } from '../../minimizer/occam.js';
import type { SamplerName } from '../../results.js';
import { withRole } from '../../roles.js';
import { isPosterior, type Target } from '../../target.js';
import { firstGuide } from '../histories/first-guide.js';
import type { Guide } from '../histories/guide.js';
import { refitGuide } from '../histories/refit-guide.js';
import { balanced, type Chart, curved, fitChart, plainChart, Space } from '../kernel/chart.js';
import { type Emulator, floorOf, shortfallOf, teachEmulator } from '../kernel/emulator.js';
import { basisOf, type Example, exampleOf } from '../kernel/examples.js';
import { type Component, carried, fitMixture, normalised } from '../kernel/mixture.js';
import { withInputs } from '../kernel/network.js';
import { fitShear, type Shear } from '../kernel/shear.js';
import { BATCH } from '../kernel/train.js';
import { startTuning } from '../kernel/tuning.js';
import { stepsOn } from '../moves/delayed-acceptance.js';
import { movesFor, type Offer } from '../moves/table.js';
import type { BaseTask, Kernel, Learner } from '../state.js';
import type { Slice } from './slice-of-work.js';

export interface LearnTask extends BaseTask {
  kind: 'learn';
  sampler: SamplerName;
  modes: Component[];
  learner: Learner;
  /** The other's examples. Alone, a learner can take minutes to find a region that the other is already in. */
  lent: Example[];
  /** The work of the round that it learns from. */
  work: number;
}

/** With fewer parameters the mixture is as good as an emulator, and takes no training. */
const LEAST_EMULATED = 6;
/** The examples that a shear needs, and its training beside the emulator's. */
const SHEARING = { least: 500, share: 0.3 };

/** The other samplers are second opinions, and so do without an emulator or a guide. */
export function offerOf(target: Target, sampler: SamplerName): Offer {
  const [gradient, residuals] = [target.gradient !== undefined, isPosterior(target)];
  const helped = residuals && sampler === 'auto';
  const guide = helped && coefficientsOf(target).length > 0;
  return { gradient, residuals, guide, emulator: helped && !guide && target.start.length >= LEAST_EMULATED };
}

/** The share of the mixture that stays with the modes, so that a walker can find one that all have left. */
const AT_MODES = 0.1;
const MOST = { examples: 12000, promising: 700, partners: 300 };
/** Batches of training for a unit of the last round's work, and their least and most. */
const TRAINING = { rate: 1.8, least: 1200, most: 16000 };

/** A guide is fitted to the slopes at this many points: at least so many for each outer parameter, and at most. */
const SLOPES = { each: 3, most: 500, forChart: 150 };

/** A kernel that knows nothing yet, and its first examples. */
function begun({ sampler, modes, learner }: LearnTask, slice: Slice): { kernel: Kernel; examples: Example[] } {
  const { target } = slice;
  const offer = offerOf(target, sampler);
  const tangent = offer.guide && slice.surfaceAt().squares?.linearise(modes[0].centre);
  const guide = tangent && isPosterior(target) ? firstGuide(target, modes[0].centre, tangent) : null;
  const chart = plainChart(guide?.outer ?? range(target.start.length));
  const readings = learner.survey.filter(({ residuals }) => residuals);
  const basis = readings.length ? basisOf(readings) : null;
  return {
    kernel: {
      chart,
      guide,
      basis,
      emulator: null,
      mixture: [],
      partners: [],
      tuning: startTuning(movesFor(offer, sampler)),
    },
    examples: basis ? readings.map((one) => exampleOf(basis, one)) : [],
  };
}

/** The guide and the chart, fitted to the slopes along past trajectories. Null while those are too few. */
function guided(old: Guide, chart: Chart, examples: Example[], slice: Slice): Pick<Kernel, 'chart' | 'guide'> | null {
  const { target, moving } = slice;
  if (!moving.squares || examples.length < SLOPES.each * old.outer.length) return null;
  const draws = examples.map(({ x, components }) => ({ x, gradient: components }));
  const space = new Space(target, chart, refitGuide(target, moving.squares, old, draws));
  const slopes = spaced(draws, SLOPES.forChart).map(({ x, gradient }) =>
    space.slopesAt(space.place({ x, logDensity: 0 }), gradient).slice(0, old.outer.length),
  );
  return slopes.flat().every(Number.isFinite) ? { chart: balanced(chart, slopes), guide: space.guide } : null;
}

type Lessons = { examples: Example[]; floor: number; steps: number };

function countTraining(steps: number, slice: Slice): void {
  const { evaluations } = slice.surfaceAt();
  evaluations.emulated = (evaluations.emulated ?? 0) + steps * BATCH;
}

/** The emulator, moved into a new frame and trained further. */
function taught(old: Emulator | null, frame: Chart, { examples, floor, steps }: Lessons, slice: Slice): Emulator {
  const whitened = (chart: Chart) => examples.map(({ x }) => x).map(new Space(slice.target, chart).whiten);
  const inputs = whitened(frame);
  const weights = examples.map((example) => 1 / (1 + shortfallOf(example, floor)));
  const moved = old && {
    ...old,
    network: withInputs(
      old.network,
      regress(
        inputs.map((y) => [...y, 1]),
        whitened(old.frame),
        { weights },
      ),
    ),
  };
  countTraining(steps, slice);
  return { ...teachEmulator(moved, examples, inputs, floor, steps, slice.random), frame, steps: [] };
}

/** Of the amplitudes and onsets, from the examples that were as good as draws. */
function shearOf(frame: Chart, { examples, floor, steps }: Lessons, slice: Slice): Shear | undefined {
  const { target, random } = slice;
  const moved = isPosterior(target) ? withRole(target, 'amplitude', 'onset') : [];
  const good = examples.filter((example) => !shortfallOf(example, floor)).map(({ x }) => x);
  if (!moved.length || good.length < SHEARING.least) return undefined;
  const own = Math.round(SHEARING.share * steps);
  countTraining(own, slice);
  return fitShear(good.map(new Space(target, frame).onAxes), moved, own, random);
}

export function advanceLearning(task: LearnTask, slice: Slice): Partial<LearnTask> {
  const [{ target, random }, { learner }] = [slice, task];
  const { kernel: old, examples: all } = learner.kernel ? { ...learner, kernel: learner.kernel } : begun(task, slice);
  const [own, before] = [all.slice(-(old.guide ? SLOPES.most : MOST.examples)), new Space(target, old.chart)];
  const examples = [...task.lent, ...own];

  // Proposals that were as good as draws show how wide the posterior is long before the walkers do.
  const floor = own.length ? floorOf(examples, learner.heights) : 0;
  const promising = (learner.kernel ? [task.lent, own] : []).flatMap((some) =>
    some
      .filter((example) => !shortfallOf(example, floor))
      .slice(-MOST.promising)
      .map(({ x }) => before.outerOf(x)),
  );
  const draws = learner.past.flat().map(before.outerOf);
  const steps = Math.round(clamp(TRAINING.rate * task.work, TRAINING.least, TRAINING.most));
  const [seen, lessons] = [[...draws, ...promising], { examples, floor, steps }];
  const straight = fitChart(target, old.emulator?.frame ?? old.chart, seen);
  // A taper can be spurious, and then slows the moves on the model. Without an emulator the local moves follow a neck.
  const fitted = old.guide
    ? straight
    : curved(target, straight, seen, old.basis ? shearOf(straight, lessons, slice) : undefined, old.basis !== null);
  const { chart, guide } =
    old.guide && learner.kernel ? (guided(old.guide, fitted, examples, slice) ?? old) : { ...old, chart: fitted };

  const space = new Space(target, chart);
  const points = draws.map(space.flatten);
  const modes = task.modes.flatMap((mode) => carried(mode, (x) => space.flatten(space.outerOf(x))));
  const found = fitMixture([...points, ...promising.map(space.flatten)]);
  const mixture = [...(found.length ? found : old.mixture), ...normalised(modes, AT_MODES)];

  const emulator = old.basis ? taught(old.emulator, straight, lessons, slice) : null;
  if (emulator)
    emulator.steps = stepsOn(emulator, mixture, space, spaced(points, 500), slice.surfaceAt().evaluations, random);
  const kernel = { ...old, chart, guide, mixture, emulator, partners: spaced(points, MOST.partners) };
  // The first past is only a guess from the modes, whose slopes would mislead a guide.
  const past = guide && !learner.kernel ? [] : learner.past;
  return { learner: { ...learner, kernel, past, examples: own, survey: [] }, done: true };
}

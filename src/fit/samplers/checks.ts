import { mean, median, sampleStandardDeviation, sampleVariance } from 'simple-statistics';
import { range, total } from '../../numerics/lists.js';
import { logSumExp } from '../../numerics/special.js';
import { drawFrom, survey } from '../atlas/atlas.js';
import { fitAtlas } from '../atlas/fit-atlas.js';
import { type Geography, looseOf } from '../atlas/geography.js';
import { createPosterior, isPortable } from '../posterior.js';
import { createRandom, type Random } from '../random.js';
import type { Evaluations } from '../results.js';
import { type Surface, surfaceOf } from '../surface.js';
import type { Target } from '../target.js';
import { settle } from './settle.js';

export interface Evidence {
  logZ: number;
  error: number;
}

interface CheckTask {
  done: boolean;
  evaluations: Evaluations;
  draws: number[][];
  logDensity: number[];
}

/** One run's estimate of the evidence, through an atlas fitted to the `others`: one fitted to its own draws is biased. */
export interface BridgeTask extends CheckTask {
  kind: 'bridge';
  random: number[];
  others: number[][][];
  proposals: number;
  /** How many independent draws the run's are worth. */
  ess: number;
  /** Set where the ridges are too thin for an atlas: it then covers the loose coordinates, and the stiff are settled. */
  geography?: Geography;
  evidence: Evidence | null;
}

/** Evaluates some draws again at `high` accuracy. */
export interface AccuracyTask extends CheckTask {
  kind: 'accuracy';
  /** The standard deviation of the change in ln L. A constant change would not move the posterior. */
  scatter: number | null;
}

/** Meng & Wong's (1996) optimal bridge, from ln (target / proposal) at draws of each; its error is Frühwirth-Schnatter's (2004). */
function bridge(atTarget: number[], atProposal: number[], ess: number): Evidence | null {
  const odds = Math.log(ess / atProposal.length);
  let logZ = median(atTarget);
  let terms: number[][] = [];
  for (let i = 0, change = Infinity; i < 500 && Math.abs(change) > 1e-6; i++) {
    const denominator = (ratio: number) => logSumExp([odds + ratio - logZ, 0]);
    terms = [
      atProposal.map((ratio) => Math.exp(ratio - logZ - denominator(ratio))),
      atTarget.map((ratio) => Math.exp(-denominator(ratio))),
    ];
    change = Math.log(mean(terms[0]) / mean(terms[1]));
    logZ += change;
  }
  const [proposalSpread, targetSpread] = terms.map((values) => sampleVariance(values) / mean(values) ** 2);
  const error = Math.sqrt(proposalSpread / atProposal.length + targetSpread / ess);
  return Number.isFinite(logZ + error) ? { logZ, error } : null;
}

/** ln (target / proposal) at a point of known density, and at a new draw from the proposal. */
interface Ratios {
  at(x: number[], logDensity: number): number;
  drawn(random: Random): number;
}

function overAtlas(surface: Surface, others: number[][][]): Ratios | null {
  const atlas = fitAtlas(others);
  const at: Ratios['at'] = (x, logDensity) => logDensity - survey(atlas, x).logDensity;
  const drawn = (random: Random) => {
    const x = drawFrom(atlas, random);
    return at(x, surface.value(x));
  };
  return atlas.length ? { at, drawn } : null;
}

function overRidges(surface: Surface, others: number[][][], geography: Geography): Ratios | null {
  const { anatomy } = surface;
  const loosened = (x: number[]) => looseOf(x, geography.stiff);
  const atlas = fitAtlas(others.map((path) => path.map(loosened)));
  if (!anatomy || atlas.length === 0) return null;
  const ridgeAt = (loose: number[]) => settle(anatomy, geography, loose).ridge;
  const ratio = (x: number[], logDensity: number, onRidge = -Infinity) =>
    logDensity - survey(atlas, loosened(x)).logDensity - onRidge;
  return {
    // A draw whose ridge is not found is out of the proposal's reach, which the bridge allows if the ratio is finite.
    at: (x, logDensity) => Math.min(ratio(x, logDensity, ridgeAt(loosened(x))?.logDensity(x)), 1e300),
    drawn(random) {
      const ridge = ridgeAt(drawFrom(atlas, random));
      const x = ridge?.draw(random);
      return ridge && x?.every(Number.isFinite) ? ratio(x, surface.value(x), ridge.logDensity(x)) : -Infinity;
    },
  };
}

export function advanceBridge(target: Target, task: BridgeTask): BridgeTask {
  const surface = surfaceOf(target, { ...task.evaluations });
  const random = createRandom(task.random);
  const ratios = task.geography ? overRidges(surface, task.others, task.geography) : overAtlas(surface, task.others);
  if (!ratios) return { ...task, done: true };
  const atTarget = task.draws.map((x, i) => ratios.at(x, task.logDensity[i]));
  const atProposal = range(task.proposals).map(() => ratios.drawn(random));
  return { ...task, done: true, evaluations: surface.evaluations, evidence: bridge(atTarget, atProposal, task.ess) };
}

/** The runs' mean. Its error is the larger of what they claim and what their scatter shows. */
export function combineEvidence(estimates: readonly Evidence[]): Evidence | null {
  if (estimates.length < 2) return null;
  const values = estimates.map(({ logZ }) => logZ);
  const claimed = total(estimates.map(({ error }) => error * error)) / estimates.length;
  return { logZ: mean(values), error: Math.sqrt(Math.max(claimed, sampleVariance(values)) / estimates.length) };
}

export function advanceAccuracy(target: Target, task: AccuracyTask): AccuracyTask {
  if (!isPortable(target)) return { ...task, done: true };
  const surface = surfaceOf(createPosterior(target.problem, { accuracy: 'high' }), { ...task.evaluations });
  const scatter = sampleStandardDeviation(task.draws.map((x, i) => surface.value(x) - task.logDensity[i]));
  return {
    ...task,
    done: true,
    evaluations: surface.evaluations,
    scatter: Number.isFinite(scatter) ? scatter : Number.MAX_VALUE,
  };
}

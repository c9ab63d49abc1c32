import { mean, sampleStandardDeviation, sampleVariance } from 'simple-statistics';
import { logSumExp } from '../../numerics/special.js';
import { drawFrom, survey } from '../atlas/atlas.js';
import { fitAtlas } from '../atlas/fit-atlas.js';
import { range, total } from '../linear.js';
import { createPosterior, isPortable } from '../posterior.js';
import { createRandom } from '../random.js';
import type { Evaluations } from '../results.js';
import { surfaceOf } from '../surface.js';
import type { Target } from '../target.js';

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
  let logZ = mean(atTarget);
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

export function advanceBridge(target: Target, task: BridgeTask): BridgeTask {
  const surface = surfaceOf(target, { ...task.evaluations });
  const random = createRandom(task.random);
  const atlas = fitAtlas(task.others);
  if (atlas.length === 0) return { ...task, done: true };
  const atTarget = task.draws.map((x, i) => task.logDensity[i] - survey(atlas, x).logDensity);
  const atProposal = range(task.proposals)
    .map(() => drawFrom(atlas, random))
    .map((x) => surface.value(x) - survey(atlas, x).logDensity);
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

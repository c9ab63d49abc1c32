// ln Z by bridge sampling (Bennett 1976; Meng & Wong 1996) between a chain's draws and its kernel's mixture q. For any k,
//
//   Z = k ⟨σ(ln p/q − ln k)⟩ over q  /  ⟨σ(ln k − ln p/q)⟩ over the posterior,    σ(t) = 1 / (1 + e⁻ᵗ).
//
// The mixture is from warm-up: one fitted to the same draws would bias it. Few of its points lie on a thin ridge, so the
// emulator guesses each term of the first mean, and the model is evaluated at points chosen in proportion to the guesses.
import { mean, quantile, sampleVariance } from 'simple-statistics';
import { scoped } from '../../../numerics/arena.js';
import { range, total } from '../../../numerics/lists.js';
import { logNormalPdf } from '../../../numerics/special.js';
import { normals, resample } from '../../random.js';
import type { Placed } from '../kernel/chart.js';
import { imitation } from '../kernel/emulator.js';
import { drawFrom, logDensityOf } from '../kernel/mixture.js';
import type { BaseTask } from '../state.js';
import type { Walker } from '../trace.js';
import type { Slice } from './slice-of-work.js';

export interface Evidence {
  logZ: number;
  error: number;
}

export interface EvidenceTask extends BaseTask {
  kind: 'evidence';
  learner: number;
  draws: Walker[];
  /** How many independent draws those are worth, the values of the model in a batch, and the most batches. */
  ess: number;
  count: number;
  most: number;
  /** The first mean, and its variance, from each batch so far. */
  batches: { mean: number; variance: number }[];
  evidence: Evidence | null;
}

/** The points of q that the emulator sees for each that the model does. */
const SCREENED = 150;
/** k is this quantile of p/q over the draws: low, so that q reaches it, and yet with draws on both sides. */
const LEVEL = 0.2;
/** Batches are added until the first mean is known to this share. Without an emulator, most may miss a thin sheet. */
const PRECISION = 0.08;

const logistic = (t: number) => 1 / (1 + Math.exp(-t)) || 0;
const spreadOf = (terms: number[], count = terms.length) => sampleVariance(terms) / mean(terms) ** 2 / count;

export function advanceEvidence(task: EvidenceTask, slice: Slice): Partial<EvidenceTask> {
  const { learner, draws, ess, count, most } = task;
  const [{ space, kernel, random }, surface] = [slice.settingOf(learner), slice.surfaceAt()];
  const { emulator, mixture, guide } = kernel;
  const proposing = logDensityOf(mixture);
  const logRatio = ({ v, w, logDensity, logVolume }: Placed) =>
    logDensity + logVolume - proposing(v) - total(w.map(logNormalPdf));
  const atDraws = draws.map((draw) => logRatio(space.place(draw)));
  const logK = quantile(atDraws, LEVEL);

  const candidates = range(emulator ? SCREENED * count : count).map(() => drawFrom(mixture, random));
  const guesses = scoped(() => {
    const guess = emulator ? imitation(emulator, space, surface.evaluations) : undefined;
    return candidates.map((v) => {
      return guess ? logistic(guess.within(v) - proposing(v) - logK + 1) : 1;
    });
  });
  // Some go to the points that the emulator rejects, in case it is wrong.
  const floor = 0.1 * mean(guesses) + 1e-12;
  const chances = guesses.map((guess) => guess + floor);
  const average = mean(chances);
  const forth = resample(chances, count, random).map((i) => {
    const place = space.point(candidates[i], normals(random, guide?.inner.length ?? 0));
    return place
      ? (logistic(logRatio({ ...place, logDensity: surface.value(place.x) }) - logK) * average) / chances[i]
      : 0;
  });
  const variance = sampleVariance(forth) / count + spreadOf(chances) * mean(forth) ** 2;
  const batches = [...task.batches, { mean: mean(forth), variance }];
  const sum = total(batches.map((batch) => batch.mean));
  const spread = total(batches.map((batch) => batch.variance)) / sum ** 2;
  if (!(spread < PRECISION ** 2) && batches.length < most) return { batches };
  const back = atDraws.map((ratio) => logistic(logK - ratio));
  const logZ = logK + Math.log(sum / batches.length / mean(back));
  const error = Math.sqrt(spread + spreadOf(back, ess));
  return { batches, evidence: Number.isFinite(logZ + error) ? { logZ, error } : null, done: true };
}

/** The chains' mean. Its error is the larger of what they claim and what their scatter shows. */
export function combineEvidence(estimates: readonly Evidence[]): Evidence | null {
  if (estimates.length < 2) return null;
  const values = estimates.map(({ logZ }) => logZ);
  const claimed = mean(estimates.map(({ error }) => error * error));
  return { logZ: mean(values), error: Math.sqrt(Math.max(claimed, sampleVariance(values)) / estimates.length) };
}

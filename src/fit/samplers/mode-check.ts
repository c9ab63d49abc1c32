// The test for a mode that the search found and the draws lack, or weigh wrongly. The mass in the core of each mode's Laplace
// approximation is found by importance sampling, which needs no chain, and compared with the draws' share there.

import { mean, sampleVariance } from 'simple-statistics';
import { dot, range } from '../../numerics/lists.js';
import { logSumExp } from '../../numerics/special.js';
import { createRandom } from '../random.js';
import { surfaceOf } from '../surface.js';
import type { Target } from '../target.js';
import { drawStudent, fromLatent, logMapDensity, type TransportMap, toLatent } from '../transport/map.js';
import type { Evidence } from './evidence.js';
import { coreOf } from './laplace.js';
import type { BaseTask } from './task.js';

export interface ModeTask extends BaseTask {
  kind: 'mode';
  map: TransportMap;
  /** ln of the mass in the core, with its relative error. Null if no proposal met any. */
  mass: Evidence | null;
}

const PROPOSALS = 400;
/** The relative error of a mass whose weights are even: they are then worth over half their number. */
const EVEN = 0.05;
/** A share of the mass that the draws may lack besides three standard errors. */
const TOLERATED = 0.003;

function inCore(map: TransportMap, x: number[]): boolean {
  const { z } = toLatent(map, x);
  return dot(z, z) < coreOf(x.length);
}

export function advanceMode(target: Target, task: ModeTask): ModeTask {
  const surface = surfaceOf(target, { ...task.evaluations });
  const random = createRandom(task.random);
  const { map } = task;
  const logWeights = range(PROPOSALS)
    .map(() => fromLatent(map, drawStudent(map, random)))
    .map((x) => (inCore(map, x) ? surface.value(x) - logMapDensity(map, x) : -Infinity));
  const logZ = logSumExp(logWeights) - Math.log(PROPOSALS);
  const error = Math.sqrt(sampleVariance(logWeights.map((value) => Math.exp(value - logZ))) / PROPOSALS);
  return {
    ...task,
    done: true,
    evaluations: surface.evaluations,
    mass: Number.isFinite(logZ + error) ? { logZ, error } : null,
  };
}

/** The share of the posterior that the core should hold and the share of the draws in it, if they clearly differ. */
export function shortfallOfMode({ map, mass }: ModeTask, draws: readonly number[][], evidence: Evidence, ess: number) {
  if (!mass) return null;
  const found = mean(draws.map((x) => Number(inCore(map, x))));
  // Z is that of the draws, which is short by what they lack.
  const ratio = Math.exp(Math.min(mass.logZ - evidence.logZ, 30));
  const error = Math.hypot(
    ratio * mass.error,
    ratio * evidence.error,
    Math.sqrt(Math.min(found * (1 - found), Math.abs(ratio * (1 - ratio))) / ess),
  );
  // Uneven weights underestimate a mass, so only even ones can show that the draws have too much of it.
  const gap = mass.error < EVEN ? Math.abs(ratio - found) : ratio - found;
  return gap > 3 * error + TOLERATED ? { expected: ratio / (1 + Math.max(0, ratio - found)), found } : null;
}

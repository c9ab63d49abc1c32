import { along } from '../../numerics/lists.js';
import { createRandom, type Random } from '../random.js';
import { surfaceOf } from '../surface.js';
import type { Target } from '../target.js';
import { type RunTask, runSlice } from './chain.js';
import { framesOf } from './frames.js';

/** Walkers that propose moves from each other's positions, as in emcee (Foreman-Mackey et al. 2013). */
export interface EnsembleTask extends RunTask {
  kind: 'ensemble';
}

type Point = readonly number[];

/** A proposal from a walker and two others, with the logarithm of its Hastings factor. */
type Move = (z: Point, a: Point, b: Point, random: Random) => { z: Point; logFactor: number };

/** Goodman & Weare (2010), with a = 2. */
const stretch: Move = (z, a, _, random) => {
  const factor = (1 + random.uniform()) ** 2 / 2;
  return { z: along(a, factor, along(z, -1, a)), logFactor: (z.length - 1) * Math.log(factor) };
};

/** Ter Braak (2006). One step in ten is the whole difference, which crosses between modes; the short ones take bends. */
const differential: Move = (z, a, b, random) => {
  const length = random.uniform() < 0.1 ? 1 : (2.38 / Math.sqrt(2 * z.length)) * 1.3 * 6 ** -random.uniform();
  return { z: along(z, length, along(a, -1, b)), logFactor: 0 };
};

const STRETCH_SHARE = 0.25;

export const ensembleSize = (dimensions: number): number => Math.max(16, 2 * dimensions + 4);

export function advanceEnsemble(target: Target, task: EnsembleTask): EnsembleTask {
  const surface = surfaceOf(target, { ...task.evaluations });
  const random = createRandom(task.random);
  const frames = framesOf(target);
  const next = runSlice(task, surface.evaluations, (from, trace) => {
    const walkers = [...from];
    const size = walkers.length;
    for (let move = 0; move < task.thin * size; move++) {
      const w = move % size;
      const first = random.integer(size - 1);
      const second = (first + 1 + random.integer(size - 2)) % (size - 1);
      const frame = frames.length > 1 ? frames[random.integer(frames.length)] : frames[0];
      const [here, a, b] = [-1, first, second].map((offset) => frame.to(walkers[(w + 1 + offset) % size].x));
      const { z, logFactor } = (random.uniform() < STRETCH_SHARE ? stretch : differential)(here.z, a.z, b.z, random);
      const x = frame.from(z);
      const logDensity = x.every(Number.isFinite) ? surface.value(x) : -Infinity;
      const logRatio = logDensity - walkers[w].logDensity + frame.to(x).logVolume - here.logVolume + logFactor;
      const acceptance = Math.min(1, Math.exp(logRatio)) || 0;
      if (random.uniform() < acceptance) walkers[w] = { x, logDensity };
      trace.moves++;
      trace.accepted += acceptance;
    }
    trace.draws.push(...walkers.map(({ x }) => x));
    trace.logDensity.push(...walkers.map(({ logDensity }) => logDensity));
    return walkers;
  });
  return { ...next, random: random.state() };
}

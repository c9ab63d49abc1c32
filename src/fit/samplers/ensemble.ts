import { along } from '../linear.js';
import { createRandom, type Random } from '../random.js';
import { surfaceOf } from '../surface.js';
import type { Target } from '../target.js';
import { type RunTask, runSlice } from './chain.js';

/** Walkers that propose moves from each other's positions, as in emcee (Foreman-Mackey et al. 2013). */
export interface EnsembleTask extends RunTask {
  kind: 'ensemble';
}

/** A proposal from a walker and two others, with the logarithm of its Hastings factor. */
type Move = (x: number[], a: number[], b: number[], random: Random) => { x: number[]; logFactor: number };

/** Goodman & Weare (2010), with a = 2. */
const stretch: Move = (x, a, _, random) => {
  const z = (1 + random.uniform()) ** 2 / 2;
  return { x: along(a, z, along(x, -1, a)), logFactor: (x.length - 1) * Math.log(z) };
};

/** Ter Braak (2006). One step in ten is the whole difference, which crosses between modes; the short ones take bends. */
const differential: Move = (x, a, b, random) => {
  const length = random.uniform() < 0.1 ? 1 : (2.38 / Math.sqrt(2 * x.length)) * 1.3 * 6 ** -random.uniform();
  return { x: along(x, length, along(a, -1, b)), logFactor: 0 };
};

const STRETCH_SHARE = 0.25;

export const ensembleSize = (dimensions: number): number => Math.max(16, 2 * dimensions + 4);

export function advanceEnsemble(target: Target, task: EnsembleTask): EnsembleTask {
  const surface = surfaceOf(target, { ...task.evaluations });
  const random = createRandom(task.random);
  const next = runSlice(task, surface.evaluations, (from, trace) => {
    const walkers = [...from];
    const size = walkers.length;
    for (let move = 0; move < task.thin * size; move++) {
      const w = move % size;
      const first = random.integer(size - 1);
      const second = (first + 1 + random.integer(size - 2)) % (size - 1);
      const [a, b] = [first, second].map((offset) => walkers[(w + 1 + offset) % size].x);
      const { x, logFactor } = (random.uniform() < STRETCH_SHARE ? stretch : differential)(walkers[w].x, a, b, random);
      const logDensity = surface.value(x);
      const acceptance = Math.min(1, Math.exp(logDensity - walkers[w].logDensity + logFactor));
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

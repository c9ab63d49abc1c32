// Moves that take their directions from other walkers, as in emcee (Foreman-Mackey et al. 2013).

import { along } from '../../../numerics/lists.js';
import type { Random } from '../../random.js';
import { metropolis, type Outcome, provided, type Setting, type Walker } from './move.js';

type Point = readonly number[];

/** A proposal from a walker and two others, with the logarithm of its Hastings factor. */
type Proposer = (z: Point, a: Point, b: Point, random: Random) => { z: Point; logFactor: number };

function ensembleMove(proposer: Proposer) {
  return ({ surface, random, ensemble, inside }: Setting, walker: Walker): Outcome => {
    const { others, frames } = provided(ensemble);
    const first = random.integer(others.length);
    const second = (first + 1 + random.integer(others.length - 1)) % others.length;
    const frame = frames[random.integer(frames.length)];
    const [here, a, b] = [walker.x, others[first], others[second]].map((point) => frame.to(point));
    const { z, logFactor } = proposer(here.z, a.z, b.z, random);
    const x = frame.from(z);
    const logDensity = surface.value(x);
    if (logDensity === -Infinity || inside?.({ x, logDensity }) === false) return { walker, acceptance: 0 };
    const logRatio = logDensity - walker.logDensity + frame.to(x).logVolume - here.logVolume + logFactor;
    return metropolis(random, walker, { x, logDensity }, logRatio);
  };
}

/** Goodman & Weare (2010), with a = 2. */
export const stretch = ensembleMove((z, a, _, random) => {
  const factor = (1 + random.uniform()) ** 2 / 2;
  return { z: along(a, factor, along(z, -1, a)), logFactor: (z.length - 1) * Math.log(factor) };
});

/** Ter Braak (2006). One step in ten is the whole difference, which crosses between modes; the short ones take bends. */
export const differentialEvolution = ensembleMove((z, a, b, random) => {
  const length = random.uniform() < 0.1 ? 1 : (2.38 / Math.sqrt(2 * z.length)) * 1.3 * 6 ** -random.uniform();
  return { z: along(z, length, along(a, -1, b)), logFactor: 0 };
});

// The No-U-Turn sampler (Hoffman & Gelman 2014), in its multinomial form (Betancourt 2017).
import { along, dot } from '../../../numerics/lists.js';
import { logSumExp } from '../../../numerics/special.js';
import { normals } from '../../random.js';
import type { Placed } from '../kernel/chart.js';
import { DIVERGENCE, energyOf, type Height, jittered, leapfrog, type Phase } from './hamiltonian.js';
import type { Move } from './move.js';

type Visit = Phase<Height & { walker: Placed | null }>;

interface Tree {
  first: Visit;
  last: Visit;
  momentum: number[];
  logWeight: number;
  pick: Visit;
}

/** A trajectory has under 2⁶ steps. Longer ones mean a poor chart, and the work is better spent on learning it. */
const MOST_DEPTH = 6;

const onward = (a: Visit, b: Visit, sum: number[]) => dot(a.p, sum) > 0 && dot(b.p, sum) > 0;

/** Whether two adjoining trees hold no U-turn, as a whole or across their seam. */
const unturned = (a: Tree, b: Tree): boolean =>
  onward(a.first, b.last, along(a.momentum, 1, b.momentum)) &&
  onward(a.first, b.first, along(a.momentum, 1, b.first.p)) &&
  onward(a.last, b.last, along(b.momentum, 1, a.last.p));

function join(a: Tree, b: Tree, later: boolean): Tree {
  const [momentum, logWeight] = [along(a.momentum, 1, b.momentum), logSumExp([a.logWeight, b.logWeight])];
  return { first: a.first, last: b.last, momentum, logWeight, pick: later ? b.pick : a.pick };
}

export const nuts: Move = ({ surface, space, random }, from, scale) => {
  function density(v: number[]): Visit['at'] {
    const place = v === from.v ? from : space.point(v, []);
    if (!place) return { value: -Infinity, gradient: v, walker: null };
    const { value, gradient } = surface.gradient(place.x);
    return {
      value: value + place.logVolume,
      gradient: space.slopesAt(place, gradient),
      walker: { ...place, logDensity: value },
    };
  }
  const origin = { v: from.v, p: normals(random, from.v.length), at: density(from.v) };
  let [divergent, leaves, accepted] = [false, 0, 0];

  function grow(edge: Visit, step: number, depth: number): Tree | null {
    if (depth > 0) {
      const near = grow(edge, step, depth - 1);
      const far = near && grow(near.last, step, depth - 1);
      if (!near || !far || !unturned(near, far)) return null;
      return join(near, far, random.uniform() * (1 + Math.exp(near.logWeight - far.logWeight)) < 1);
    }
    const next = leapfrog(density, edge, step);
    // A prior's bound ends the trajectory, and says nothing of the step.
    if (!next.at.walker) return null;
    const logWeight = energyOf(origin) - energyOf(next);
    leaves++;
    accepted += Math.min(1, Math.exp(logWeight)) || 0;
    if (logWeight > -DIVERGENCE) return { first: next, last: next, momentum: next.p, logWeight, pick: next };
    divergent = true;
    return null;
  }

  let tree: Tree = { first: origin, last: origin, momentum: origin.p, logWeight: 0, pick: origin };
  let step = jittered(scale, random);
  for (let depth = 0, going = true; going && depth < MOST_DEPTH; depth++) {
    if (random.uniform() < 0.5) [tree, step] = [{ ...tree, first: tree.last, last: tree.first }, -step];
    const added = grow(tree.last, step, depth);
    if (!added) break;
    going = unturned(tree, added);
    tree = join(tree, added, Math.log(random.uniform()) < added.logWeight - tree.logWeight);
  }
  return { walker: tree.pick.at.walker ?? from, acceptance: accepted / leaves || 0, divergent };
};

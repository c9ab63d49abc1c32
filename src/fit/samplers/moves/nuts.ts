import { along, dot } from '../../../numerics/lists.js';
import { logSumExp } from '../../../numerics/special.js';
import { normals, type Random } from '../../random.js';

/** A position with its log density and gradient. The metric is the identity: callers change coordinates instead. */
export interface Position {
  z: number[];
  value: number;
  gradient: number[];
  /** Trajectories pass through such a position, but never end on it. */
  excluded?: boolean;
}

interface Phase<P> {
  position: P;
  momentum: number[];
}

interface Tree<P> {
  first: Phase<P>;
  last: Phase<P>;
  momentumSum: number[];
  logWeight: number;
  pick: P;
}

/** An energy error beyond this means that the integrator has left the trajectory. */
const DIVERGENCE = 1000;
/** A trajectory has at most 2⁷ steps. Longer ones mean a poor map, and the work is better spent on refitting it. */
const MAX_DEPTH = 7;
/** Steps lie within this factor of half the local width. Leapfrog steps of over two widths diverge. */
const STEP_RANGE = 3;

const onward = <P>(a: Phase<P>, b: Phase<P>, sum: number[]) => dot(a.momentum, sum) > 0 && dot(b.momentum, sum) > 0;

/** Whether two adjoining trees hold no U-turn, as a whole or across their seam. */
function unturned<P>(a: Tree<P>, b: Tree<P>): boolean {
  return (
    onward(a.first, b.last, along(a.momentumSum, 1, b.momentumSum)) &&
    onward(a.first, b.first, along(a.momentumSum, 1, b.first.momentum)) &&
    onward(a.last, b.last, along(b.momentumSum, 1, a.last.momentum))
  );
}

function join<P>(a: Tree<P>, b: Tree<P>, pick: P): Tree<P> {
  const logWeight = logSumExp([a.logWeight, b.logWeight]);
  return { first: a.first, last: b.last, momentumSum: along(a.momentumSum, 1, b.momentumSum), logWeight, pick };
}

/** One transition of the No-U-Turn sampler (Hoffman & Gelman 2014), in its multinomial form (Betancourt 2017). */
function trajectory<P extends Position>(
  evaluate: (z: number[]) => P,
  from: P,
  stepSize: number,
  leastDepth: number,
  random: Random,
) {
  const origin = { position: from, momentum: normals(random, from.z.length) };
  const energy = ({ position, momentum }: Phase<P>) => dot(momentum, momentum) / 2 - position.value;
  let divergent = false;

  const leaf = ({ position, momentum }: Phase<P>, step: number): Tree<P> | null => {
    const half = along(momentum, step / 2, position.gradient);
    const next = evaluate(along(position.z, step, half));
    const phase = { position: next, momentum: along(half, step / 2, next.gradient) };
    const logWeight = energy(origin) - energy(phase);
    if (!(logWeight > -DIVERGENCE)) {
      divergent = true;
      return null;
    }
    return {
      first: phase,
      last: phase,
      momentumSum: phase.momentum,
      logWeight: next.excluded ? -DIVERGENCE : logWeight,
      pick: next,
    };
  };
  const grow = (edge: Phase<P>, step: number, depth: number): Tree<P> | null => {
    if (depth === 0) return leaf(edge, step);
    const near = grow(edge, step, depth - 1);
    const far = near && grow(near.last, step, depth - 1);
    if (!near || !far || (depth >= leastDepth && !unturned(near, far))) return null;
    return join(
      near,
      far,
      random.uniform() * (1 + Math.exp(near.logWeight - far.logWeight)) < 1 ? far.pick : near.pick,
    );
  };

  let tree: Tree<P> = { first: origin, last: origin, momentumSum: origin.momentum, logWeight: 0, pick: from };
  let step = stepSize;
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    if (random.uniform() < 0.5) [tree, step] = [{ ...tree, first: tree.last, last: tree.first }, -step];
    const added = grow(tree.last, step, depth);
    if (!added) break;
    const going = depth + 1 < leastDepth || unturned(tree, added);
    tree = join(tree, added, Math.log(random.uniform()) < added.logWeight - tree.logWeight ? added.pick : tree.pick);
    if (!going) break;
  }
  return { position: tree.pick, divergent };
}

/**
 * The narrowest width of the density at a position: 1/√(λ + |g|²/d), for the gradient g and the greatest curvature λ.
 * λ comes from two steps of power iteration that begin along `direction`.
 */
function localWidth(evaluate: (z: number[]) => Position, { z, gradient }: Position, direction: number[]): number {
  const nudge = 1e-6;
  let bent = direction;
  for (let i = 0; i < 2 && dot(bent, bent) > 0; i++) {
    const nearby = evaluate(along(z, nudge / Math.sqrt(dot(bent, bent)), bent));
    bent = along(nearby.gradient, -1, gradient).map((change) => change / nudge);
  }
  return 1 / Math.sqrt((Math.sqrt(dot(bent, bent)) || 0) + dot(gradient, gradient) / z.length + 0.01);
}

/**
 * NUTS with a step size ε drawn from q(ε | z), a triangle in ln ε about half the local width, so that it shrinks in a
 * funnel's neck with no tuning. NUTS is reversible at any fixed ε. So the density is kept if its result z′ is accepted
 * with the probability q(ε | z′) / q(ε | z), and `logRatio` is the logarithm of that.
 */
export function nutsProposal<P extends Position>(
  evaluate: (z: number[]) => P,
  from: P,
  leastDepth: number,
  random: Random,
) {
  const direction = normals(random, from.z.length);
  const offset = random.uniform() - random.uniform();
  const width = localWidth(evaluate, from, direction);
  const { position, divergent } = trajectory(evaluate, from, (width / 2) * STEP_RANGE ** offset, leastDepth, random);
  if (position === from) return { position, divergent, logRatio: -Infinity };
  const back = offset + Math.log(width / localWidth(evaluate, position, direction)) / Math.log(STEP_RANGE);
  return { position, divergent, logRatio: Math.log(Math.max(0, 1 - Math.abs(back)) / (1 - Math.abs(offset))) };
}

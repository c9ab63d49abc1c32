import { along, dot } from '../../numerics/lists.js';
import { logSumExp } from '../../numerics/special.js';
import { normals, type Random } from '../random.js';

/** A position with its log density and gradient. The metric is the identity: callers change coordinates instead. */
export interface Position {
  z: number[];
  value: number;
  gradient: number[];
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
export function nutsTransition<P extends Position>(
  evaluate: (z: number[]) => P,
  from: P,
  stepSize: number,
  maxDepth: number,
  random: Random,
) {
  const origin = { position: from, momentum: normals(random, from.z.length) };
  const energy = ({ position, momentum }: Phase<P>) => dot(momentum, momentum) / 2 - position.value;
  let [steps, accepted, divergent] = [0, 0, false];

  const leaf = ({ position, momentum }: Phase<P>, step: number): Tree<P> | null => {
    const half = along(momentum, step / 2, position.gradient);
    const next = evaluate(along(position.z, step, half));
    const phase = { position: next, momentum: along(half, step / 2, next.gradient) };
    const logWeight = energy(origin) - energy(phase);
    steps++;
    if (!(logWeight > -DIVERGENCE)) {
      divergent = true;
      return null;
    }
    accepted += Math.min(1, Math.exp(logWeight));
    return { first: phase, last: phase, momentumSum: phase.momentum, logWeight, pick: next };
  };
  const grow = (edge: Phase<P>, step: number, depth: number): Tree<P> | null => {
    if (depth === 0) return leaf(edge, step);
    const near = grow(edge, step, depth - 1);
    const far = near && grow(near.last, step, depth - 1);
    if (!near || !far || !unturned(near, far)) return null;
    return join(
      near,
      far,
      random.uniform() * (1 + Math.exp(near.logWeight - far.logWeight)) < 1 ? far.pick : near.pick,
    );
  };

  let tree: Tree<P> = { first: origin, last: origin, momentumSum: origin.momentum, logWeight: 0, pick: from };
  let step = stepSize;
  for (let depth = 0; depth < maxDepth; depth++) {
    if (random.uniform() < 0.5) [tree, step] = [{ ...tree, first: tree.last, last: tree.first }, -step];
    const added = grow(tree.last, step, depth);
    if (!added) break;
    const going = unturned(tree, added);
    tree = join(tree, added, Math.log(random.uniform()) < added.logWeight - tree.logWeight ? added.pick : tree.pick);
    if (!going) break;
  }
  return { position: tree.pick, acceptance: accepted / steps, divergent };
}

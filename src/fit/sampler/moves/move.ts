import { dot } from '../../../numerics/lists.js';
import type { Random } from '../../random.js';
import type { Surface } from '../../surface.js';
import type { Placed, Space } from '../kernel/chart.js';
import { type Example, exampleOf } from '../kernel/examples.js';
import type { Kernel } from '../state.js';
import { read } from '../tasks/probe.js';

/** What a move works with. */
export interface Setting {
  surface: Surface;
  /** The model itself, if `surface` is its draft. */
  exact?: Surface;
  kernel: Kernel;
  space: Space;
  random: Random;
  /** In warm-up, where every evaluation at a proposal is kept for the emulator or the guide. */
  examples?: Example[];
  /**
   * Early in warm-up, the power below 1 of the ratio that accepts an emulator's proposal. The walkers then follow a density
   * between the emulator's and the target's, and reach the places that the emulator has yet to learn.
   */
  strictness?: number;
  /** In the test of a tail, the coordinate that it is a tail of. */
  along?: number;
}

export interface Outcome {
  walker: Placed;
  /** The probability with which the proposal was accepted. */
  acceptance: number;
  divergent?: boolean;
}

/** A step that keeps the target's density exactly, whatever the kernel has learnt. `scale` is its tuned size. */
export type Move = (setting: Setting, from: Placed, scale: number) => Outcome;

export const refused = (walker: Placed): Outcome => ({ walker, acceptance: 0 });

/** A change of the prior by this many e-folds is not worth trying: that far out, a flare can take seconds to evolve. */
const WILDEST = 60;

/** Whether a posterior's step is refused unseen. So is the step back, which keeps the balance. */
export const isWild = ({ surface }: Setting, from: number[], to: number[]): boolean =>
  surface.squares !== undefined && !(Math.abs(dot(from, from) - dot(to, to)) < 2 * WILDEST + from.length);

export function metropolis(random: Random, from: Placed, to: Placed, logRatio: number): Outcome {
  const acceptance = Math.min(1, Math.exp(logRatio)) || 0;
  return { walker: random.uniform() < acceptance ? to : from, acceptance };
}

/** A Metropolis-Hastings step to the chart's point v, with w held still. `logFactor` is ln q(back)/q(forth). */
export function stepTo(setting: Setting, from: Placed, v: number[], logFactor = 0, strictness = 1): Outcome {
  const { surface, space, kernel, random, examples } = setting;
  const place = space.point(v, from.w);
  if (!place || isWild(setting, from.x, place.x)) return refused(from);
  const reading = read(surface, place.x, examples && kernel.basis ? 'residuals' : 'value');
  if (kernel.basis) examples?.push(exampleOf(kernel.basis, reading));
  const to = { ...place, logDensity: reading.logDensity ?? -Infinity };
  return metropolis(
    random,
    from,
    to,
    strictness * (to.logDensity + to.logVolume - from.logDensity - from.logVolume + logFactor),
  );
}

/** A coordinate at random, and in the test of its tail every second time. */
export const coordinateFor = ({ random, along = Infinity }: Setting, { x }: Placed): number =>
  along < x.length && random.uniform() < 0.5 ? along : random.integer(x.length);

// Moves on the draft of a model take a third of the time. Any number of them, each reversible, then count as one
// proposal for the model itself, accepted by the ratio (L′/D′) / (L/D) (Liu 2001; Lykkegaard et al. 2023). So the draft
// sets the speed, and never the result.
import type { Walker } from '../trace.js';
import type { Setting } from './move.js';

/** A walker with the model's own density, and by how much the density that its moves see is below that. */
export interface Anchor extends Walker {
  error: number;
}

/** The error where the draft has no value. JSON has no Infinity. */
const NO_DRAFT = 1e6;

export function anchorAt({ surface, exact }: Setting, { x, logDensity }: Walker): Anchor {
  return { x, logDensity, error: exact ? Math.min(logDensity - surface.value(x), NO_DRAFT) : 0 };
}

/** The walker as the moves see it. */
export const released = ({ x, logDensity, error }: Anchor): Walker => ({ x, logDensity: logDensity - error });

/** Where a walker stands after moves that took it `from` its anchor `to` another point. */
export function corrected({ exact, random }: Setting, from: Anchor, to: Walker): Anchor {
  if (to.x.every((own, k) => own === from.x[k])) return from;
  const logDensity = exact ? exact.value(to.x) : to.logDensity;
  const error = logDensity - to.logDensity;
  return !exact || Math.log(random.uniform()) < error - from.error ? { x: to.x, logDensity, error } : from;
}

// Past a sharp cutoff, the solver's weights and its interpolation ring about zero in shrinking lobes.

/** Ringing is below this share of the highest value so far. */
const FAINT = 1e-3;
/** A spectrum that falls by more than this many e-folds from one sample to the next is in a cutoff. */
const STEEP = 0.7;

/** 1 for each value that stands above the ringing: after one below zero, later ones must be well larger than it. */
export function aboveRinging(values: ArrayLike<number>): Uint8Array {
  const kept = new Uint8Array(values.length);
  for (let i = 0, noise = 0, seen = 0; i < values.length; i++) {
    if (values[i] > noise) kept[i] = 1;
    else noise = Math.max(noise, Math.min(-3 * values[i], FAINT * seen));
    seen = Math.max(seen, values[i]);
  }
  return kept;
}

/**
 * Where a spectrum on even nodes really ends, given that it has reached zero at the node `end`. A true cutoff only
 * steepens, so a faint shoulder or bump within `reach` nodes of the end is the first lobe of the ringing.
 */
export function trueEnd(values: ArrayLike<number>, end: number, reach: number): number {
  let highest = 0;
  for (let i = 0; i < end; i++) highest = Math.max(highest, values[i]);
  for (let i = Math.max(end - reach, 1), steepest = 0; i < end; i++) {
    const fall = Math.log(values[i - 1] / values[i]);
    if (steepest > STEEP && fall < 0.9 * steepest && values[i] < FAINT * highest) return i;
    if (fall > steepest) steepest = fall;
  }
  return end;
}

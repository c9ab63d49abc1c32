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

/** A lobe of a spectrum's ringing spans fewer guides than this. */
const LOBE = 10;

/**
 * Sets the ringing in one spectrum to zero. It is judged on the `guides`: the places of evenly spaced frequencies among
 * its own, of which the first is one.
 */
export function cutRinging(spectrum: Float64Array, guides: number[]): void {
  const even = new Float64Array(guides.length);
  for (let i = 0; i < even.length; i++) even[i] = spectrum[guides[i]];
  const kept = aboveRinging(even);
  const from = (guide: number) => guides[guide] ?? spectrum.length;
  for (let start = 0, end = 0, highest = 0; start < kept.length; start = end) {
    const before = highest;
    for (; end < kept.length && kept[end] === kept[start]; end++) highest = Math.max(highest, even[end]);
    const faint = (value: number) => value < FAINT * before;
    let cut = from(start);
    if (kept[start] && !(end - start < LOBE && even.subarray(start, end).every(faint))) {
      if (end === kept.length) return;
      // A shoulder begins in the interval before the guide that shows it, and a bump can hide between two.
      const shoulder = trueEnd(even, end, LOBE);
      const last = from(shoulder < end ? shoulder - 1 : end);
      cut = Math.min(from(Math.max(end - 3, start)) + 1, last);
      while (cut < last && !(spectrum[cut] > spectrum[cut - 1] && spectrum[cut] < FAINT * highest)) cut++;
    }
    spectrum.fill(0, cut, from(end));
  }
}

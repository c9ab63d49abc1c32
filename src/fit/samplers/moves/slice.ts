import { type Frame, OWN } from '../../transport/frames.js';
import type { Outcome, Setting, Walker } from './move.js';

/** Of the first interval, in asinh x: from order one it reaches to some hundreds. */
const WIDTH = 6;
const MOST_SHRINKINGS = 60;

/**
 * Slice sampling of one coordinate, by shrinking an interval toward the walker. It needs no scale: it finds a neck of
 * any width in a number of values that grows as the logarithm. It works in u = asinh x, where the density is
 * p cosh u, so that it also climbs a heavy tail by factors. With a `frame`, x stands for that frame's coordinates.
 */
export function sliceStep(
  { surface, random, inside }: Setting,
  walker: Walker,
  k = random.integer(walker.x.length),
  frame: Frame = OWN,
): Outcome {
  const { z, logVolume } = frame.to(walker.x);
  const from = Math.asinh(z[k]);
  const level = walker.logDensity + logVolume + Math.log(Math.cosh(from) * random.uniform());
  let low = from - WIDTH * random.uniform();
  let high = low + WIDTH;
  for (let i = 0; i < MOST_SHRINKINGS; i++) {
    const u = low + (high - low) * random.uniform();
    const x = frame.from(z.with(k, Math.sinh(u)));
    const proposal = { x, logDensity: surface.value(x) };
    const height = proposal.logDensity + frame.to(x).logVolume + Math.log(Math.cosh(u));
    if (height > level && inside?.(proposal) !== false) return { walker: proposal, acceptance: 1 };
    if (u < from) low = u;
    else high = u;
  }
  return { walker, acceptance: 0 };
}

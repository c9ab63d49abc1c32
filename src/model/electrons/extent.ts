import type { Tensor } from '../../numerics/tensor.js';
import type { Resolution } from '../resolution.js';
import type { Acceleration } from './rates.js';

/** Laplace variables, times the duration. The bound is flat near its best one, so a few are enough. */
const TILTS = [1, 4, 16, 64];

/**
 * The ln γ beyond which accelerated electrons hold a negligible share of the power, given rates on the full grid.
 *
 * The chance of climbing from `from` to x within `duration` is at most exp(s × duration − ∫ k dx) for every s, where
 * diffusion × k² + drift × k = s + escape. That one bound covers a front, a cooling cutoff and a steep spectrum.
 */
export function acceleratedExtent(
  { gain, diffusion }: Acceleration,
  loss: Tensor | undefined,
  leak: Tensor,
  from: number,
  { duration, strength }: { duration: number; strength: number },
  { spacing, depth }: Resolution,
): number {
  const lnChance = [...TILTS];
  let peak = 0;
  let extent = from;
  for (let j = Math.floor(from / spacing); j < gain.size; j++) {
    const drift = strength * gain.get(j) - (loss?.get(j) ?? 0);
    const spread = strength * (diffusion?.get(j) ?? 0);
    let least = 0;
    for (let i = 0; i < TILTS.length; i++) {
      const rate = TILTS[i] / duration + leak.get(j);
      const speed = drift + Math.sqrt(drift * drift + 4 * spread * rate);
      lnChance[i] -= speed > 0 ? (2 * spacing * rate) / speed : Infinity;
      least = Math.min(least, lnChance[i]);
    }
    const lnPower = least + 2 * (j * spacing - from);
    peak = Math.max(peak, lnPower);
    if (lnPower > peak - depth) extent = (j + 1) * spacing;
  }
  return Math.max(extent, from);
}

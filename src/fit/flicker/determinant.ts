import { link } from '../../numerics/broadcast.js';
import { column, detached, type Tensor } from '../../numerics/tensor.js';

/**
 * Two residuals for each widening w = ln(variance / the file's variance), whose squares add up to 1 + w. They are
 * cos √w + √w sin √w and sin √w − √w cos √w: the involute of a circle, which moves by dw/2.
 *
 * So JᵀJ gains (dw)²/4, the point's own residual gives as much again on average, and the two make up the Fisher
 * information of a variance. The plain √w gives (dw)²/4w: far too stiff for weak flicker and too soft for strong, which
 * slows Gauss-Newton steps and spoils a fit's errors.
 */
export function determinantResiduals(widenings: Tensor): Tensor[] {
  const angles = detached(widenings)
    .toArray()
    .map((widening) => Math.sqrt(Math.max(widening, 0)));
  const [cosines, sines] = [angles.map(Math.cos), angles.map(Math.sin)];
  const first = column(angles.map((angle, i) => cosines[i] + angle * sines[i]));
  const second = column(angles.map((angle, i) => sines[i] - angle * cosines[i]));
  if (widenings.active) {
    link(first, widenings, column(cosines.map((cosine) => cosine / 2)));
    link(second, widenings, column(sines.map((sine) => sine / 2)));
  }
  return [first, second];
}

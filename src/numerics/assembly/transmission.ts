import { get } from './lanes';

export function transmission(count: i32, out: usize, slopes: usize, depths: usize): void {
  for (let i: usize = 0; i < (<usize>count) << 3; i += 8) {
    // Interpolation can leave a thin depth a little below zero.
    const signed = get(depths + i), t = abs(signed);
    let value: f64, slope: f64;
    if (t < 0.05) {
      // The closed form loses 3 digits for every decade below 1; the series is 3 Σ (−τ)ᵏ (k + 2) / (k + 3)!.
      value = 1 + t * (-3.0 / 8 + t * (1.0 / 10 + t * (-1.0 / 48 + t * (1.0 / 280 + t * (-1.0 / 1920 + t * (1.0 / 15120))))));
      slope = -3.0 / 8 + t * (1.0 / 5 + t * (-1.0 / 16 + t * (1.0 / 70 + t * (-1.0 / 384 + t * (1.0 / 2520)))));
    } else {
      const kept = t < 40 ? Math.exp(-t) : 0, inverse = 1 / t;
      const lost = (1 - kept) * inverse;
      value = 3 * inverse * (0.5 + (kept - lost) * inverse);
      slope = 3 * inverse * (lost - value);
    }
    store<f64>(out + i, value);
    if (slopes) store<f64>(slopes + i, signed < 0 ? -slope : slope);
  }
}

// A point's density given the others, as the ratio of two likelihoods. The smoother's shortcut is exact only for
// Gaussian points: among Student-t ones it put the sum over a real flare 3 to 4 too low.

import type { ScalarTape } from '../../numerics/scalar-tape.js';
import type { Evidence, Observer } from './filter.js';

/** A forecast within this of the whole pass's, in the walk's mean and relative variance, has forgotten the missing point. */
const FORGOTTEN = 1e-4;

/**
 * Gives a function for what a point adds to −2 ln L. `pass` runs the filter, and `judge` gives a point's evidence and
 * its own term. Each call is one more pass, in which only the points whose forecast has changed are judged again.
 */
export function costsByOmission(
  tape: ScalarTape,
  pass: (observe: Observer) => void,
  judge: (...seen: Parameters<Observer>) => { evidence?: Evidence; cost: number },
): (point: number) => number {
  const whole: { evidence?: Evidence; cost: number; mean: number; variance: number }[] = [];
  pass((point, mean, variance) => {
    whole[point] = { ...judge(point, mean, variance), mean: tape.value(mean), variance: tape.value(variance) };
    return whole[point].evidence;
  });
  return (omitted) => {
    let added = whole[omitted].cost;
    pass((point, mean, variance) => {
      if (point === omitted) return undefined;
      const before = whole[point];
      const change = Math.abs(tape.value(mean) - before.mean) + Math.abs(tape.value(variance) / before.variance - 1);
      if (change < FORGOTTEN) return before.evidence;
      const { evidence, cost } = judge(point, mean, variance);
      added += before.cost - cost;
      return evidence;
    });
    return added;
  };
}

import type { Prior } from '../../fit/problem.js';
import { describeRange, type ValueInfo } from './names.js';
import type { Place } from './place.js';

export type Free = Prior & { value: number };

/**
 * Checks a prior against the range of its parameter. A normal or log-normal prior that has no bound of its own is
 * cut at the end of that range, since the model has no value beyond it.
 */
export function checkPrior(written: Free, info: ValueInfo, place: Place): Free {
  const lowest = info.above ?? info.min ?? -Infinity;
  const highest = info.max ?? Infinity;
  for (const bound of ['min', 'max'] as const) {
    const value = written[bound];
    if (value !== undefined && (value < lowest || value > highest)) {
      throw place.at(bound).error(`${value} is outside the parameter's range`, `Its range is ${describeRange(info)}.`);
    }
  }
  const logarithmic = written.prior === 'log-uniform' || written.prior === 'log-normal';
  if (written.prior === 'log-uniform' && written.min <= 0) {
    throw place.at('min').error('a log-uniform prior cannot reach 0', 'Give a min above 0, or use "prior: uniform".');
  }

  const floor = logarithmic ? 0 : -Infinity;
  const min = Math.max(written.min ?? lowest, floor);
  const max = written.max ?? highest;
  if (min >= max)
    throw place.error(`min (${min}) is not below max (${max})`, 'Swap them, or give one number to fix it.');
  if (written.value <= min || written.value >= max) {
    const remedy = `Start strictly between ${min} and ${max}, or widen the prior.`;
    throw place.at('value').error(`the start, ${written.value}, is not inside the prior`, remedy);
  }

  const free = { ...written };
  if (min > floor) free.min = min;
  else delete free.min;
  if (max < Infinity) free.max = max;
  return free;
}

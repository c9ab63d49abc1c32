// A log density in a chart's v, with its gradient. A posterior takes millions of these, so they stay in the kernels' memory.
import { clear, heap, reserve, shelve, stored } from '../../../numerics/arena.js';
import { type Address, kernels } from '../../../numerics/kernels.js';
import { clamp, range } from '../../../numerics/lists.js';
import { logPrior } from './axes.js';
import { bending } from './bend.js';
import type { Space } from './chart.js';
import { shearing } from './shear.js';

export interface Field {
  /** The log density, whose gradient is left in `slopes`. Beyond a prior's bound both are as if there were none. */
  at(v: Address): number;
  slopes: Address;
  /** If the last point was beyond a bound, the direction across it. */
  wall(): Address | null;
  /** The log density, or −∞ beyond a bound. */
  within(v: readonly number[]): number;
}

const flats = new WeakMap<number[][], Float64Array>();

/** Where a matrix that never changes can be read. */
export function shelved(matrix: number[][]): Address {
  const flat = flats.get(matrix) ?? Float64Array.from(matrix.flat());
  flats.set(matrix, flat);
  return shelve(flat);
}

/**
 * The priors times a likelihood, which is a function of u that overwrites `slopes` with its gradient. It lasts as long
 * as the enclosing `scoped`.
 */
export function fieldOf(space: Space, likelihood: (u: Address, slopes: Address) => number): Field {
  const { axes, widths, chart, logDeterminant } = space;
  const [d, matrix, centre] = [axes.length, shelved(chart.matrix), stored(chart.centre)];
  const [bend, shear] = [bending(chart.bend), chart.shear && shearing(chart.shear)];
  const [y, u, inU, beyond, across, slopes, given] = range(7).map(() => reserve(d));
  let outside = false;
  function pull(to: Address, from: Address, v: Address): void {
    shear?.pull(from);
    clear(to, d);
    kernels.productAdd(1, d, d, to, from, 0, 8, matrix);
    bend.pull(to, y, v);
  }
  function at(v: Address): number {
    let value = logDeterminant + bend.forward(y, v);
    const memory = heap;
    for (let k = 0; k < d; k++) memory[(u >> 3) + k] = memory[(centre >> 3) + k];
    kernels.vectorProductAdd(d, d, u, matrix, y);
    shear?.shift(u, 1);
    value += likelihood(u, inU);
    outside = false;
    for (let k = 0; k < d; k++) {
      const axis = axes[k];
      const own = memory[(u >> 3) + k];
      const within = clamp(own, axis.low, axis.high);
      value += logPrior(axis, within, own === within ? memory : undefined, (inU >> 3) + k);
      memory[(beyond >> 3) + k] = (own - within) / (widths[k] * widths[k]);
      outside ||= own !== within;
    }
    pull(slopes, inU, v);
    if (outside) {
      shear?.shift(u, 0);
      pull(across, beyond, v);
    }
    return value;
  }
  return {
    at,
    slopes,
    wall: () => (outside ? across : null),
    within(v) {
      heap.set(v, given >> 3);
      const value = at(given);
      return outside ? -Infinity : value;
    },
  };
}

// Adam (Kingma & Ba 2015) in the principal axes of what each layer reads and of its adjoints (George et al. 2018; Vyas et
// al. 2024). A thin ridge must be learnt to a part in several hundred, which is slow work for plain Adam.
import { clear, heap, reserve, reserveZeros, scoped } from '../../../numerics/arena.js';
import { type Address, kernels } from '../../../numerics/kernels.js';
import { range, type Vector } from '../../../numerics/lists.js';
import { principalAxes } from '../../matrices.js';
import type { Random } from '../../random.js';
import { type Network, passOf } from './network.js';

export interface Lesson {
  input: Vector;
  /** Replaces the network's outputs by the slopes of this example's loss in them. */
  grade(outputs: Float64Array): void;
}

export const BATCH = 96;
/** The axes are found again after so many steps, from so many batches. */
const AXES = { steps: 200, batches: 4 };
const RATE = 0.01;

function stored(values: readonly number[]): Address {
  const at = reserve(values.length);
  heap.set(values, at >> 3);
  return at;
}

const fetched = (at: Address, count: number) => Array.from(heap.subarray(at >> 3, (at >> 3) + count));

/** out += aᵀ b, for matrices of `depth` rows. */
const crossAdd = (rows: number, cols: number, depth: number, out: Address, a: Address, b: Address) =>
  kernels.productAdd(rows, cols, depth, out, a, 8, 8 * rows, b);

/** A symmetric matrix's eigenvectors, as columns and as rows. */
function axesAt(at: Address, size: number) {
  const { vectors } = principalAxes(range(size).map((i) => fetched(at + 8 * i * size, size)));
  return { columns: stored(range(size).flatMap((i) => vectors.map((row) => row[i]))), rows: stored(vectors.flat()) };
}

/** The network after `steps` batches of lessons, at a rate that falls to nothing. */
export function train(network: Network, lessons: readonly Lesson[], steps: number, random: Random): Network {
  return scoped(() => {
    const { layers, forward, backward } = passOf(network, BATCH, network.layers.map(stored));
    const largest = Math.max(...network.layers.map(({ length }) => length));
    const [one, other] = [reserve(largest), reserve(largest)];
    function study() {
      const batch = range(BATCH).map(() => lessons[random.integer(lessons.length)]);
      for (const [n, outputs] of forward(batch.map(({ input }) => input)).entries()) {
        batch[n].grade(outputs);
        backward(n);
      }
    }

    function optimisers() {
      const spreads = layers.map(({ reads, width }) => [reserveZeros(reads ** 2), reserveZeros(width ** 2)]);
      for (let batch = 0; batch < AXES.batches; batch++) {
        study();
        for (const [i, { reads, width, read, sums }] of layers.entries()) {
          crossAdd(reads, reads, BATCH, spreads[i][0], read, read);
          crossAdd(width, width, BATCH, spreads[i][1], sums, sums);
        }
      }
      return layers.map(({ reads, width, read, sums, weights }, i) => {
        const [left, right, size] = [axesAt(spreads[i][0], reads), axesAt(spreads[i][1], width), reads * width];
        const [drift, noise] = [new Float64Array(size), new Float64Array(size)];
        /** Adds A `one` B to `out`, for square A and B. Aᵀ is given. */
        const turn = (a: Address, b: Address, out: Address) => {
          clear(other, size);
          crossAdd(reads, width, reads, other, a, one);
          if (out === one) clear(one, size);
          kernels.productAdd(reads, width, width, out, other, 8 * width, 8, b);
        };
        return (pace: number) => {
          clear(one, size);
          crossAdd(reads, width, BATCH, one, read, sums);
          turn(left.columns, right.columns, one);
          const step = heap.subarray(one >> 3);
          for (let j = 0; j < size; j++) {
            drift[j] += 0.1 * (step[j] - drift[j]);
            noise[j] += 0.02 * (step[j] * step[j] - noise[j]);
            step[j] = (-pace * drift[j]) / (Math.sqrt(noise[j]) + 1e-6);
          }
          turn(left.rows, right.rows, weights);
        };
      });
    }

    for (let first = 0; first < steps; first += AXES.steps) {
      scoped(() => {
        const updates = optimisers();
        for (let step = 1; step <= AXES.steps && first + step < steps; step++) {
          study();
          const pace = RATE * (1 - (first + step) / steps) * Math.sqrt(1 - 0.98 ** step);
          for (const update of updates) update(pace);
        }
      });
    }
    // Six digits halve the size of a stored run.
    const rounded = (weight: number) => Math.round(1e6 * weight) / 1e6 || 0;
    return {
      ...network,
      layers: layers.map(({ weights, reads, width }) => fetched(weights, reads * width).map(rounded)),
    };
  });
}

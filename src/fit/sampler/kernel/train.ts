// Adam (Kingma & Ba 2015) in the principal axes of what each layer reads and of its adjoints (George et al. 2018; Vyas et
// al. 2024). A thin ridge must be learnt to a part in several hundred, which is slow work for plain Adam.
import { reserveZeros, scoped, singles, stored } from '../../../numerics/arena.js';
import { type Address, kernels } from '../../../numerics/kernels.js';
import { range } from '../../../numerics/lists.js';
import { principalAxes } from '../../matrices.js';
import type { Random } from '../../random.js';
import { type Network, passOf } from './network.js';

/** One table, with a row of `size` numbers for each example. As separate objects they took a third of the time to fetch. */
export interface Lessons {
  /** A row begins with the network's inputs. */
  table: Float64Array;
  size: number;
  /** Replaces the network's outputs by the slopes in them of the loss of the example whose row begins at `start`. */
  grade: (start: number, outputs: Float32Array) => void;
}

export function tableOf(rows: number[][]): Pick<Lessons, 'table' | 'size'> {
  const size = rows[0].length;
  const table = new Float64Array(size * rows.length);
  for (const [n, row] of rows.entries()) table.set(row, n * size);
  return { table, size };
}

export const BATCH = 128;
/** The axes are found again after so many steps, from so many batches. */
const AXES = { steps: 400, batches: 4 };
/** The outputs are in standard deviations of the data, and so far larger than what a hidden layer gives. */
const RATE = { hidden: 0.01, last: 0.1 };
/** Weights shrink by this share in a step at the full rate, which keeps the network smooth between its examples. */
const DECAY = 2e-4;

const room = (count: number) => reserveZeros(count / 2);
const listed = (at: Address, count: number) => Array.from(singles.subarray(at >> 2, (at >> 2) + count));

/** out = aᵀ b, for matrices of `depth` rows. */
const cross = (rows: number, cols: number, depth: number, out: Address, a: Address, b: Address) =>
  kernels.singleProduct(rows, cols, depth, out, a, 4, 4 * rows, b, 4 * cols);

/** A symmetric matrix's eigenvectors, as columns and as rows. */
function axesAt(at: Address, size: number) {
  const { vectors } = principalAxes(range(size).map((i) => listed(at + 4 * i * size, size)));
  const [rows, columns] = [room(size ** 2), room(size ** 2)];
  for (const [i, vector] of vectors.entries()) singles.set(vector, (rows >> 2) + i * size);
  kernels.singleTranspose(size, size, columns, rows);
  return { columns, rows };
}

/** The network after `steps` batches of lessons, at a rate that falls to nothing. */
export function train(network: Network, { table, size, grade }: Lessons, steps: number, random: Random): Network {
  return scoped(() => {
    const { layers, forward, backward } = passOf(network, BATCH, stored);
    const largest = Math.max(...layers.map(({ reads, width }) => Math.max(reads, width))) ** 2;
    const [one, other] = [room(largest), room(largest)];
    const [count, starts] = [table.length / size, new Int32Array(BATCH)];
    function study() {
      const [first, stride] = [random.integer(count), random.integer(count)];
      // The square keeps a stride that divides the count from going round in a short circle.
      for (let n = 0; n < BATCH; n++) starts[n] = size * ((first + n * stride + n * n) % count);
      const outputs = forward(table, starts);
      for (let n = 0; n < BATCH; n++) grade(starts[n], outputs[n]);
      backward();
    }

    function addSquare(sum: Address, size: number, at: Address) {
      cross(size, size, BATCH, one, at, at);
      kernels.singleAdd(size ** 2, sum, 1, one);
    }

    function optimisers() {
      const spreads = layers.map(({ reads, width }) => [room(reads ** 2), room(width ** 2)]);
      for (let batch = 0; batch < AXES.batches; batch++) {
        study();
        for (const [i, { reads, width, read, sums }] of layers.entries()) {
          addSquare(spreads[i][0], reads, read);
          addSquare(spreads[i][1], width, sums);
        }
      }
      return layers.map(({ reads, width, read, sums, weights, transposed }, i) => {
        const [left, right, cells] = [axesAt(spreads[i][0], reads), axesAt(spreads[i][1], width), reads * width];
        const [drift, noise] = [room(cells), room(cells)];
        /** Replaces `one` by A `one` B, for square A and B. Aᵀ is given. */
        const turn = (a: Address, b: Address) => {
          cross(reads, width, reads, other, a, one);
          kernels.singleProduct(reads, width, width, one, other, 4 * width, 4, b, 4 * width);
        };
        return (pace: number) => {
          cross(reads, width, BATCH, one, read, sums);
          turn(left.columns, right.columns);
          kernels.adamStep(cells, one, drift, noise, pace * (i < layers.length - 1 ? RATE.hidden : RATE.last));
          turn(left.rows, right.rows);
          kernels.singleAdd(cells, weights, 1 - DECAY * pace, one);
          kernels.singleTranspose(reads, width, transposed, weights);
        };
      });
    }

    for (let first = 0; first < steps; first += AXES.steps) {
      scoped(() => {
        const updates = optimisers();
        for (let step = 1; step <= AXES.steps && first + step < steps; step++) {
          study();
          const pace = (1 - (first + step) / steps) * Math.sqrt(1 - 0.98 ** step);
          for (const update of updates) update(pace);
        }
      });
    }
    // Six digits halve the size of a stored run.
    const rounded = (weight: number) => Math.round(1e6 * weight) / 1e6 || 0;
    return {
      ...network,
      layers: layers.map(({ weights, reads, width }) => listed(weights, reads * width).map(rounded)),
    };
  });
}

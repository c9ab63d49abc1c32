import { clear, reserve, shelve, storeIntegers } from './arena.js';
import { type Address, kernels } from './kernels.js';
import { linear } from './linear.js';
import { type Tensor, zeros } from './tensor.js';

/**
 * A table T[out][row][col] that depends only on d = out − row and s = row + stride × col, as a scattering kernel
 * does on matched logarithmic grids. It is zero for d > highest and for stride × col > out. Below
 * d = lowest it depends on d − s alone.
 *
 * Entry e = (d − lowest) × stride + (s mod stride) holds `width` values, a multiple of 4 up to 256, for ⌊s / stride⌋ from `first[e]` up.
 */
export interface SkewTable {
  stride: number;
  width: number;
  lowest: number;
  highest: number;
  first: Int32Array;
  values: Float64Array;
}

/** The table's two contractions, each the transpose of the other. Vectors hold the outputs from `firstOut` up. */
export interface Skew {
  /** Σ over out of T × weights: a matrix. */
  spread(weights: Tensor, firstOut: number): Tensor;
  /** Σ over rows and columns of T × matrix: a column, computed only where `wanted` is not zero. */
  gather(matrix: Tensor, wanted: Tensor, firstOut: number): Tensor;
}

/** Readies the table for matrices of rows 0..rows − 1 and `cols` columns from `firstCol`. */
export function loadSkew(table: SkewTable, rows: number, firstCol: number, cols: number): Skew {
  const { stride, width, lowest, highest } = table;
  const values = shelve(table.values);
  const first = storeIntegers(table.first);
  const room = rows * (cols + width) + width;
  const padded = reserve(room);
  const cleared = () => {
    clear(padded, room);
    return padded;
  };
  const contractions = (wanted: Tensor, firstOut: number) => {
    const layout = storeIntegers([rows, cols, wanted.size, stride, width, firstOut, firstCol]);
    return {
      spread: (into: Address, from: Address) =>
        kernels.skewSpread(layout, values, first, lowest, highest, cleared(), into, from),
      gather: (into: Address, from: Address) =>
        kernels.skewGather(layout, values, first, lowest, highest, cleared(), from, into, wanted.at),
    };
  };
  return {
    spread(weights, firstOut) {
      // A weight that is zero takes no adjoint: the weights come from `deposit`, which reads none there.
      const { spread, gather } = contractions(weights, firstOut);
      return linear(weights, zeros(rows, cols), spread, gather);
    },
    gather(matrix, wanted, firstOut) {
      const { spread, gather } = contractions(wanted, firstOut);
      return linear(matrix, zeros(wanted.size, 1), gather, spread);
    },
  };
}

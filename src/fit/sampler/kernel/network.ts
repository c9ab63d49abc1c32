// A neural network in which every layer reads the one before, the inputs and a 1. Each neuron is one sum gated by another
// (Dauphin et al. 2017), which learnt a flare as well as plain neurons did with three times the training. It works in
// single precision and calls the kernels directly, since the tape's bookkeeping would take longer than so small a network.
import { heap, reserveZeros, shelve, singles } from '../../../numerics/arena.js';
import { type Address, kernels } from '../../../numerics/kernels.js';
import { range } from '../../../numerics/lists.js';
import { combination } from '../../matrices.js';
import { normals, type Random } from '../../random.js';

export interface Network {
  inputs: number;
  outputs: number;
  /** The number of hidden layers. */
  depth: number;
  /** A matrix for each layer, with a row for each number that it reads. */
  layers: number[][];
}

const HIDDEN = 24;

/** The kernels take columns eight at a time. The spare inputs are 0, and the spare outputs are not read. */
const padded = (count: number) => 8 * Math.ceil(count / 8);

const shapesOf = ({ inputs, outputs, depth }: Omit<Network, 'layers'>) =>
  range(depth + 1).map((i) => {
    const hidden = i ? HIDDEN : 0;
    return { hidden, reads: hidden + padded(inputs + 1), width: i < depth ? 2 * HIDDEN : padded(outputs) };
  });

/** One that begins as an affine map, given by a row for each input and one for the 1. */
export function createNetwork(affine: number[][], random: Random, depth: number): Network {
  const size = { inputs: affine.length - 1, outputs: affine[0].length, depth };
  const layers = shapesOf(size).map(({ hidden, reads, width }, i) =>
    i < depth
      ? normals(random, reads * width).map((weight) => weight / Math.sqrt(reads))
      : range(reads).flatMap((row) => range(width).map((j) => affine[row - hidden]?.[j] ?? 0)),
  );
  return { ...size, layers };
}

/** The same function of new inputs, of which the old ones are this affine map. */
export function withInputs(network: Network, affine: number[][]): Network {
  const layers = shapesOf(network).map(({ hidden, width }, i) => {
    const rows = affine.map((_, k) => network.layers[i].slice((hidden + k) * width, (hidden + k + 1) * width));
    const mixed = affine.flatMap((row, k) => combination(rows, [...row, Number(k === network.inputs)]));
    return network.layers[i].toSpliced(hidden * width, mixed.length, ...mixed);
  });
  return { ...network, layers };
}

const packed = new WeakMap<Network, Float64Array[]>();

/** Each layer's matrix and then its transpose, two numbers to each of the array's own. */
function tablesOf(network: Network): Float64Array[] {
  const tables =
    packed.get(network) ??
    shapesOf(network).map(({ reads, width }, i) => {
      const own = network.layers[i];
      const turned = own.map((_, j) => own[(j % reads) * width + Math.floor(j / reads)]);
      return new Float64Array(Float32Array.from([...own, ...turned]).buffer);
    });
  packed.set(network, tables);
  return tables;
}

/** A network at work on `rows` points, with its tables where `place` puts them. It lasts as long as the enclosing `scoped`. */
export function passOf(network: Network, rows = 1, place: (table: Float64Array) => Address = shelve) {
  const { inputs, outputs, depth } = network;
  const layers = shapesOf(network).map(({ hidden, reads, width }, i) => {
    const [weights, read, sums] = [
      place(tablesOf(network)[i]),
      reserveZeros((rows * reads) / 2),
      reserveZeros((rows * width) / 2),
    ];
    for (let n = 0; n < rows; n++) singles[(read >> 2) + n * reads + hidden + inputs] = 1;
    // A layer's sums become the activation's slopes, and then the adjoints of the sums.
    return { hidden, reads, width, weights, transposed: weights + 4 * reads * width, read, sums };
  });
  const last = layers[depth];
  const back = reserveZeros((rows * last.reads) / 2);
  let results: Float32Array[] = [];
  return { layers, forward, backward, slopes };

  /** Gives the outputs, as views, of the points that begin at `starts` in `source`. Overwrite them with their adjoints before `backward` or `slopes`. */
  function forward(source: Float64Array, starts: Int32Array): Float32Array[] {
    const memory = singles;
    for (let i = 0; i <= depth; i++) {
      const { hidden, reads, width, weights, read, sums } = layers[i];
      for (let n = 0; n < rows; n++)
        for (let k = 0, at = (read >> 2) + n * reads + hidden, from = starts[n]; k < inputs; k++)
          memory[at + k] = source[from + k];
      kernels.singleProduct(rows, width, reads, sums, read, 4 * reads, 4, weights, 4 * width);
      if (i < depth) kernels.activate(rows, HIDDEN, layers[i + 1].read, 4 * layers[i + 1].reads, sums);
    }
    for (let n = 0; n < rows; n++)
      for (let j = outputs; j < last.width; j++) memory[(last.sums >> 2) + n * last.width + j] = 0;
    // Views are emptied when the memory grows.
    if (!results[0]?.length)
      results = range(rows).map((n) => memory.subarray((last.sums >> 2) + n * last.width).subarray(0, outputs));
    return results;
  }

  /** Carries the adjoints of layer i's sums to the first `cols` of what it reads. */
  function through(i: number, cols: number): void {
    const { reads, width, transposed, sums } = layers[i];
    kernels.singleProduct(rows, cols, width, back, sums, 4 * width, 4, transposed, 4 * reads);
    if (i) kernels.activateBack(rows, HIDDEN, layers[i - 1].sums, back, 4 * cols);
  }

  /** Carries the outputs' adjoints back to every layer's sums. */
  function backward(): void {
    for (let i = depth; i > 0; i--) through(i, HIDDEN);
  }

  /** Carries them on to the first point's inputs, and adds to the doubles at `sum`. */
  function slopes(sum: Address): void {
    const [memory, doubles] = [singles, heap];
    for (let i = depth; i >= 0; i--) {
      through(i, layers[i].reads);
      for (let k = 0, at = (back >> 2) + layers[i].hidden; k < inputs; k++) doubles[(sum >> 3) + k] += memory[at + k];
    }
  }
}

// A multilayer perceptron in which every layer reads the one before, the inputs and a 1. It calls the kernels
// directly, since the tape's bookkeeping would take longer than so small a network.
import { clear, heap, reserve, shelve } from '../../../numerics/arena.js';
import { type Address, kernels } from '../../../numerics/kernels.js';
import { range, type Vector, zeros } from '../../../numerics/lists.js';
import { combination } from '../../matrices.js';
import { normals, type Random } from '../../random.js';

export interface Network {
  inputs: number;
  outputs: number;
  /** A matrix for each layer, with a row for each number that it reads. */
  layers: number[][];
}

const HIDDEN = [48, 48, 48];

export const shapesOf = ({ inputs, outputs }: Omit<Network, 'layers'>) =>
  [...HIDDEN, outputs].map((width, i) => ({ width, reads: (HIDDEN[i - 1] ?? 0) + inputs + 1 }));

/** One that begins as an affine map, given by a row for each input and one for the 1. */
export function createNetwork(affine: number[][], random: Random): Network {
  const size = { inputs: affine.length - 1, outputs: affine[0].length };
  const layers = shapesOf(size).map(({ reads, width }, i) =>
    i < HIDDEN.length
      ? normals(random, reads * width).map((weight) => weight / Math.sqrt(reads))
      : [...zeros((reads - affine.length) * width), ...affine.flat()],
  );
  return { ...size, layers };
}

/** The same function of new inputs, of which the old ones are this affine map. */
export function withInputs(network: Network, affine: number[][]): Network {
  const layers = shapesOf(network).map(({ reads, width }, i) => {
    const first = (reads - affine.length) * width;
    const rows = affine.map((_, k) => network.layers[i].slice(first + k * width, first + (k + 1) * width));
    const mixed = affine.flatMap((row, k) => combination(rows, [...row, Number(k === network.inputs)]));
    return [...network.layers[i].slice(0, first), ...mixed];
  });
  return { ...network, layers };
}

const packed = new WeakMap<Network, Float64Array[]>();

function shelved(network: Network): Address[] {
  const layers = packed.get(network) ?? network.layers.map((weights) => Float64Array.from(weights));
  packed.set(network, layers);
  return layers.map(shelve);
}

/** A network at work on `rows` points. It lasts as long as the enclosing `scoped`. */
export function passOf(network: Network, rows = 1, weights = shelved(network)) {
  const { inputs, outputs } = network;
  const layers = shapesOf(network).map(({ reads, width }, i) => ({
    reads,
    width,
    weights: weights[i],
    read: reserve(rows * reads),
    /** The layer's sums, which become the activation's slopes, and then the adjoints of the sums. */
    sums: reserve(rows * width),
  }));
  const back = reserve(HIDDEN[0] + inputs + 1);
  const last = layers[HIDDEN.length];

  /** Gives each point's outputs, as a view. Overwrite them with their adjoints before `backward`. */
  function forward(points: readonly Vector[]): Float64Array[] {
    const memory = heap;
    for (const [i, { reads, width, weights, read, sums }] of layers.entries()) {
      for (let n = 0; n < rows; n++) {
        const at = (read >> 3) + (n + 1) * reads - 1;
        for (let k = 0; k < inputs; k++) memory[at - inputs + k] = points[n][k];
        memory[at] = 1;
      }
      clear(sums, rows * width);
      kernels.productAdd(rows, width, reads, sums, read, 8 * reads, 8, weights);
      const next = layers.at(i + 1);
      for (let n = 0; next && n < rows; n++) {
        for (let j = 0, from = (sums >> 3) + n * width, to = (next.read >> 3) + n * next.reads; j < width; j++) {
          // x (1 + x / √(1 + x²)) / 2: smooth, like the functions that are learnt, and with no exponential.
          const x = memory[from + j];
          const root = 1 / Math.sqrt(1 + x * x);
          memory[to + j] = 0.5 * x * (1 + x * root);
          memory[from + j] = 0.5 + 0.5 * x * root * (1 + root * root);
        }
      }
    }
    return range(rows).map((n) =>
      memory.subarray((last.sums >> 3) + n * outputs, (last.sums >> 3) + (n + 1) * outputs),
    );
  }

  /** Carries point n's adjoints back through the layers, and gives those of its inputs. */
  function backward(n: number): number[] {
    const [memory, slopes] = [heap, zeros(inputs)];
    for (let i = layers.length - 1; i >= 0; i--) {
      const { reads, width, weights, sums } = layers[i];
      const hidden = reads - inputs - 1;
      clear(back, reads);
      kernels.vectorProductAdd(reads, width, back, weights, sums + 8 * n * width);
      for (let k = 0; k < inputs; k++) slopes[k] += memory[(back >> 3) + hidden + k];
      for (let j = 0, to = i && (layers[i - 1].sums >> 3) + n * hidden; j < hidden; j++)
        memory[to + j] *= memory[(back >> 3) + j];
    }
    return slopes;
  }
  return { layers, forward, backward };
}

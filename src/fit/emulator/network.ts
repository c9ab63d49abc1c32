import { add, exp, inverse, mul } from '../../numerics/elementwise.js';
import { join, product } from '../../numerics/linear.js';
import { gradientOfRow } from '../../numerics/tape.js';
import { type Tensor, view } from '../../numerics/tensor.js';
import { normals, type Random } from '../random.js';

/** A multilayer perceptron, whose last layer also sees the inputs. `weights` holds each layer's matrix and then its biases. */
export interface Network {
  sizes: number[];
  weights: number[];
}

/** The numbers that layer i reads. */
const fanIn = (sizes: readonly number[], i: number) => sizes[i - 1] + (i + 1 < sizes.length ? 0 : sizes[0]);

export function createNetwork(sizes: number[], random: Random): Network {
  const weights = sizes.slice(1).flatMap((size, i) => {
    const spread = (i === sizes.length - 2 ? 0.1 : 1) / Math.sqrt(sizes[i]);
    return normals(random, (fanIn(sizes, i + 1) + 1) * size).map((weight) => weight * spread);
  });
  return { sizes, weights };
}

/** x / (1 + e⁻ˣ): smooth, like the functions that are learnt. */
const swish = (x: Tensor) => mul(x, inverse(add(exp(mul(x, -1)), 1)));

/** A row of outputs for each row of inputs. */
export function forward(sizes: readonly number[], weights: Tensor, inputs: Tensor): Tensor {
  let layer = inputs;
  for (let i = 1, first = 0; i < sizes.length; first += (fanIn(sizes, i) + 1) * sizes[i], i++) {
    const [from, to, last] = [fanIn(sizes, i), sizes[i], i + 1 === sizes.length];
    const read = last ? join([layer, inputs], 'beside') : layer;
    const summed = add(product(read, view(weights, from, to, first)), view(weights, 1, to, first + from * to));
    layer = last ? summed : swish(summed);
  }
  return layer;
}

/** Weight decay tames the guesses far from the examples. */
const DECAY = 0.03;

/** Adam (Kingma & Ba 2015), with a rate that rises and then falls to nothing. `loss` picks a new batch at each call. */
export function train(network: Network, steps: number, rate: number, loss: (weights: Tensor) => Tensor): Network {
  const weights = Float64Array.from(network.weights);
  const [drift, noise] = [new Float64Array(weights.length), new Float64Array(weights.length)];
  for (let step = 1; step <= steps; step++) {
    const gradient = gradientOfRow(weights, loss);
    let sum = 0;
    for (let i = 0; i < weights.length; i++) sum += gradient[i];
    if (!Number.isFinite(sum)) continue;
    const pace = rate * Math.min(step / 100, 1 - step / steps) * Math.sqrt(1 - 0.99 ** step);
    for (let i = 0; i < weights.length; i++) {
      drift[i] += 0.1 * (gradient[i] - drift[i]);
      noise[i] += 0.01 * (gradient[i] * gradient[i] - noise[i]);
      weights[i] -= pace * (drift[i] / (Math.sqrt(noise[i]) + 1e-8) + DECAY * weights[i]);
    }
  }
  return { sizes: network.sizes, weights: Array.from(weights) };
}

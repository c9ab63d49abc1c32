import { add, exp, inverse, mul } from '../../numerics/elementwise.js';
import { product } from '../../numerics/linear.js';
import { gradientOfRow } from '../../numerics/tape.js';
import { type Tensor, view } from '../../numerics/tensor.js';
import { normals, type Random } from '../random.js';

/** A multilayer perceptron. `weights` holds each layer's matrix and then its biases. */
export interface Network {
  sizes: number[];
  weights: number[];
}

export function createNetwork(sizes: number[], random: Random): Network {
  const weights = sizes.slice(1).flatMap((size, i) => {
    const spread = i === sizes.length - 2 ? 0.1 : 1.4;
    return normals(random, (sizes[i] + 1) * size).map((weight) => (weight * spread) / Math.sqrt(sizes[i]));
  });
  return { sizes, weights };
}

/** x / (1 + e⁻ˣ): smooth, like the functions that are learnt. */
const swish = (x: Tensor) => mul(x, inverse(add(exp(mul(x, -1)), 1)));

/** A row of outputs for each row of inputs. */
export function forward(sizes: readonly number[], weights: Tensor, inputs: Tensor): Tensor {
  let layer = inputs;
  for (let i = 1, first = 0; i < sizes.length; first += (sizes[i - 1] + 1) * sizes[i], i++) {
    const [from, to] = [sizes[i - 1], sizes[i]];
    const summed = add(product(layer, view(weights, from, to, first)), view(weights, 1, to, first + from * to));
    layer = i + 1 < sizes.length ? swish(summed) : summed;
  }
  return layer;
}

/** Weight decay tames the guesses far from the examples. On a real flare it cut the missed mass by up to half. */
const DECAY = 0.06;

/** Adam (Kingma & Ba 2015), with a rate that rises and then falls to nothing. `loss` picks a new batch at each call. */
export function train(network: Network, steps: number, rate: number, loss: (weights: Tensor) => Tensor): Network {
  const weights = Float64Array.from(network.weights);
  const [drift, noise] = [new Float64Array(weights.length), new Float64Array(weights.length)];
  for (let step = 1; step <= steps; step++) {
    const gradient = gradientOfRow(weights, loss);
    if (!gradient.every(Number.isFinite)) continue;
    const pace = rate * Math.min(step / 100, 1 - step / steps) * Math.sqrt(1 - 0.99 ** step);
    for (let i = 0; i < weights.length; i++) {
      drift[i] += 0.1 * (gradient[i] - drift[i]);
      noise[i] += 0.01 * (gradient[i] * gradient[i] - noise[i]);
      weights[i] -= pace * (drift[i] / (Math.sqrt(noise[i]) + 1e-8) + DECAY * weights[i]);
    }
  }
  return { sizes: network.sizes, weights: Array.from(weights) };
}

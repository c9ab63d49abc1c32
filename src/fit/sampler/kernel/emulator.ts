// A network that imitates the likelihood, a few hundred times faster. It proposes, and never decides.
import { quantile } from 'simple-statistics';
import { heap, reserve, stored } from '../../../numerics/arena.js';
import { kernels } from '../../../numerics/kernels.js';
import { dot, zeros } from '../../../numerics/lists.js';
import { regress } from '../../matrices.js';
import type { Random } from '../../random.js';
import type { Evaluations } from '../../results.js';
import type { Chart, Space } from './chart.js';
import type { Example } from './examples.js';
import { type Field, fieldOf, shelved } from './field.js';
import { createNetwork, type Network, passOf } from './network.js';
import { type Lessons, tableOf, train } from './train.js';

export interface Emulator {
  /** It reads the y of this straight chart, which changes only linearly from one round to the next. */
  frame: Chart;
  /** From y to s, less `level`, and then c. */
  network: Network;
  level: number;
  /** The step size of trajectories on it, in each component of the mixture. */
  steps: number[];
}

/** s − |c|²/2. The outputs are replaced by `factor` times its slopes in them. */
function guessFrom(outputs: Float32Array, factor: (height: number) => number): number {
  let height = outputs[0];
  for (let i = 1; i < outputs.length; i++) height -= outputs[i] ** 2 / 2;
  outputs[0] = factor(height);
  for (let i = 1; i < outputs.length; i++) outputs[i] *= -outputs[0];
  return height;
}

/**
 * The log density in v of the priors times a power of the emulator's likelihood, times exp(force × uₖ). It lasts as
 * long as the enclosing `scoped`.
 */
export function imitation(
  { frame, network, level }: Emulator,
  space: Space,
  evaluations: Evaluations,
  { power = 1, k = 0, force = 0 } = {},
): Field {
  const [{ forward, slopes }, d, factor] = [passOf(network), network.inputs, () => power];
  const [centre, inverse, offsets, y, inY] = [
    stored(frame.centre),
    shelved(frame.inverse),
    reserve(d),
    reserve(d),
    reserve(d),
  ];
  const start = Int32Array.of(y >> 3);
  return fieldOf(space, (u, gradient) => {
    evaluations.emulated = (evaluations.emulated ?? 0) + 1;
    const memory = heap;
    for (let i = 0; i < d; i++) {
      memory[(offsets >> 3) + i] = memory[(u >> 3) + i] - memory[(centre >> 3) + i];
      memory[start[0] + i] = memory[(inY >> 3) + i] = memory[(gradient >> 3) + i] = 0;
    }
    kernels.vectorProductAdd(d, d, y, inverse, offsets);
    const height = guessFrom(forward(memory, start)[0], factor);
    slopes(inY);
    kernels.productAdd(1, d, d, gradient, inY, 0, 8, inverse);
    memory[(gradient >> 3) + k] += force;
    return level + power * height + force * memory[(offsets >> 3) + k];
  });
}

const DEPTH = 5;
/** An example counts half if its ln L is this much below that of the lowest draws. */
const FADING = 20;
/** Beyond this shortfall the target falls only as its logarithm: far from the ridge, residuals grow without bound. */
const FAR = 100;
/** A point where the model has no value is taught to be at least this far below them. */
const REFUSED = 5;
/** The weight of a squared error in c, beside one in ln L. */
const COMPONENTS = 30;

/**
 * The lowest ln L that draws have. In a normal density that is about one for each parameter below the top. A funnel's
 * draws range much further, which their own `heights` show.
 */
export function floorOf(examples: readonly Example[], heights: number[]): number {
  const known = examples.flatMap(({ height }) => height ?? []);
  const [low, middle] = heights.length ? quantile(heights, [0.1, 0.5]) : [Infinity, 0];
  return Math.min(quantile(known, 0.97) - examples[0].x.length, 2 * low - middle);
}

export const shortfallOf = ({ height }: Example, floor: number): number => Math.max(0, floor - (height ?? -Infinity));

/**
 * Each row has the inputs, a weight and the wanted outputs. The loss is the length of the errors: their square would let
 * the few wild examples rule. Where the model has no value the weight is 0, and any ln L below `low` will do.
 */
function lessonsOf(rows: number[][], inputs: number, low: number): Lessons {
  const [{ table, size }, unknown] = [tableOf(rows), (found: number) => 0.1 * Number(found > low)];
  function grade(start: number, outputs: Float32Array): void {
    const [weight, wanted] = [table[start + inputs], start + inputs + 1];
    if (!weight) return void guessFrom(outputs, unknown);
    const first = outputs[0] - table[wanted];
    let squares = first * first;
    let inHeight = first;
    for (let i = 1; i < outputs.length; i++) {
      const error = outputs[i] - table[wanted + i];
      squares += error * error;
      inHeight -= table[wanted + i] * error;
    }
    const factor = weight / Math.sqrt(0.3 + COMPONENTS * squares + inHeight * inHeight);
    outputs[0] = factor * (COMPONENTS * first + inHeight);
    for (let i = 1; i < outputs.length; i++)
      outputs[i] = factor * (COMPONENTS * (outputs[i] - table[wanted + i]) - inHeight * table[wanted + i]);
  }
  return { table, size, grade };
}

/** A network that starts as the weighted linear fit to these outputs. */
function linearStart(inputs: number[][], outputs: number[][], shortfalls: number[], random: Random): Network {
  const weights = shortfalls.map((shortfall) => 1 / (1 + shortfall / FADING) ** 2);
  const known = (_: unknown, n: number) => weights[n] > 0;
  return createNetwork(
    regress(
      inputs.filter(known).map((y) => [...y, 1]),
      outputs.filter(known),
      { weights: weights.filter(known) },
    ),
    random,
    DEPTH,
  );
}

type Trained = Pick<Emulator, 'network' | 'level'>;

/** Trains an emulator further, or a new one, on examples at the points `inputs` of its frame. */
export function teachEmulator(
  old: Trained | null,
  examples: readonly Example[],
  inputs: number[][],
  floor: number,
  steps: number,
  random: Random,
): Trained {
  const shortfalls = examples.map((example) => shortfallOf(example, floor));
  const level = old?.level ?? floor + inputs[0].length;
  const wanted = examples.map(({ height, components }, n) => {
    const shortfall = shortfalls[n];
    const kept = shortfall > FAR ? (FAR * (1 + Math.log(shortfall / FAR))) / shortfall : 1;
    const c = components.map((value) => value * Math.sqrt(kept));
    const lifted = shortfall > FAR ? floor - kept * shortfall : (height ?? 0);
    return [lifted - level + dot(c, c) / 2, ...c];
  });
  const network = old?.network ?? linearStart(inputs, wanted, shortfalls, random);
  const rows = examples.map(({ height }, n) =>
    height === null
      ? [...inputs[n], 0, ...zeros(network.outputs)]
      : [...inputs[n], 1 / (1 + Math.min(shortfalls[n], 10 * FAR) / FADING), ...wanted[n]],
  );
  const lessons = lessonsOf(rows, network.inputs, floor - level - REFUSED);
  return { network: train(network, lessons, steps, random), level };
}

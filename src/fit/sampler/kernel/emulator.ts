// A network that imitates the likelihood, a few hundred times faster. It proposes, and never decides.
import { quantile } from 'simple-statistics';
import { along, dot, type Vector } from '../../../numerics/lists.js';
import { regress } from '../../matrices.js';
import type { Random } from '../../random.js';
import type { Evaluations } from '../../results.js';
import type { Height, Space } from './chart.js';
import type { Example } from './examples.js';
import { createNetwork, type Network, passOf } from './network.js';
import { type Lesson, train } from './train.js';

export interface Emulator {
  /** From y to s, less `level`, and then c. */
  network: Network;
  level: number;
  /** The step size of trajectories on it, in each component of the mixture. */
  steps: number[];
}

/** s − |c|²/2. The outputs are replaced by `factor` times its slopes in them. */
function guessFrom(outputs: Float64Array, factor: (height: number) => number): number {
  let height = outputs[0];
  for (let i = 1; i < outputs.length; i++) height -= outputs[i] ** 2 / 2;
  outputs[0] = factor(height);
  for (let i = 1; i < outputs.length; i++) outputs[i] *= -outputs[0];
  return height;
}

/**
 * The log density in v of the priors times a power of the emulator's likelihood, times exp(push · y). It lasts as long
 * as the enclosing `scoped`.
 */
export function imitation(
  { network, level }: Emulator,
  space: Space,
  evaluations: Evaluations,
  power = 1,
  push?: number[],
) {
  const { forward, backward } = passOf(network);
  const factor = () => power;
  function likelihood(y: number[]): Height {
    const value = level + power * guessFrom(forward([y])[0], factor);
    return push
      ? { value: value + dot(push, y), gradient: along(push, 1, backward(0)) }
      : { value, gradient: backward(0) };
  }
  return (v: number[]): Height => {
    evaluations.emulated = (evaluations.emulated ?? 0) + 1;
    return space.density(v, likelihood);
  };
}

/** An example counts half if its ln L is this much below that of the lowest draws. */
const FADING = 5;
/** Beyond this shortfall the target falls only as its logarithm: far from the ridge, residuals grow without bound. */
const FAR = 30;
/** The weight of a squared error in c, beside one in ln L. */
const COMPONENTS = 8;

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

/** The loss is the length of the errors. Their square would let the few wild examples rule. */
function lessonOf(input: Vector, wanted: number[], shortfall: number, leverage: number[]): Lesson {
  const weight = 1 / (1 + Math.min(shortfall, 10 * FAR) / FADING);
  return {
    input,
    grade(outputs) {
      let [squares, inHeight] = [0, 0];
      for (let i = 0; i < outputs.length; i++) {
        outputs[i] -= wanted[i];
        squares += outputs[i] ** 2;
        inHeight += leverage[i] * outputs[i];
      }
      const factor = weight / Math.sqrt(0.3 + COMPONENTS * squares + inHeight ** 2);
      for (let i = 0; i < outputs.length; i++) outputs[i] = factor * (COMPONENTS * outputs[i] + inHeight * leverage[i]);
    },
  };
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
  );
}

/** Trains an emulator further, or a new one, on examples at the points `inputs` of its chart. */
export function teachEmulator(
  old: Emulator | null,
  examples: readonly Example[],
  inputs: number[][],
  floor: number,
  steps: number,
  random: Random,
): Emulator {
  const shortfalls = examples.map((example) => shortfallOf(example, floor));
  const level = old?.level ?? floor + inputs[0].length;
  const wanted = examples.map(({ height, components }, n) => {
    const shortfall = shortfalls[n];
    const kept = shortfall > FAR ? (FAR * (1 + Math.log(shortfall / FAR))) / shortfall : 1;
    const c = components.map((value) => value * Math.sqrt(kept));
    const lifted = shortfall > FAR ? floor - kept * shortfall : (height ?? 0);
    return [lifted - level + dot(c, c) / 2, ...c];
  });
  const lessons = examples.map(({ height }, n): Lesson => {
    const leverage = wanted[n].map((value, i) => (i ? -value : 1));
    if (height !== null) return lessonOf(inputs[n], wanted[n], shortfalls[n], leverage);
    // Where the model has no value, any that is low enough will do.
    const low = floor - level - FADING;
    return { input: inputs[n], grade: (outputs) => guessFrom(outputs, (found) => 0.1 * Number(found > low)) };
  });
  const network = old?.network ?? linearStart(inputs, wanted, shortfalls, random);
  return { network: train(network, lessons, steps, random), level, steps: [] };
}

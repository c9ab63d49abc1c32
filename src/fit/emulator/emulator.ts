import { scoped } from '../../numerics/arena.js';
import { add, dot, exp, max, mul, sqrt, square, sub } from '../../numerics/elementwise.js';
import { product } from '../../numerics/linear.js';
import { range, zeros } from '../../numerics/lists.js';
import { column, matrix, row, type Tensor } from '../../numerics/tensor.js';
import type { Random } from '../random.js';
import { moments } from '../transport/fit-map.js';
import { createNetwork, forward, type Network, train } from './network.js';

/**
 * What a conditional Laplace approximation found `at` some loose coordinates: the centre of the stiff ones (`ridge`),
 * and the likelihood integrated over them. Everything is on the natural scales, where the model's degeneracies are straight lines.
 */
export interface Example {
  at: number[];
  found: { logMass: number; ridge: number[] } | null;
}

interface Standard {
  centre: number[];
  scale: number[];
}

/**
 * A network that predicts those. A transport map learns from the few proposals that were accepted, and only where they
 * are; this learns a number from every one.
 */
export interface Emulator {
  network: Network;
  inputs: Standard;
  ridges: Standard;
  /** The highest `logMass` among the examples. */
  top: number;
  /** Points that walkers have visited. Their differences are steps of the right size and direction. */
  visited: number[][];
}

const HIDDEN = [32, 32, 32];
const BATCH = 48;
/**
 * The network learns the mass to this power, by Poisson's deviance. That spends nothing on how low a hopeless point
 * is, and fears too low a guess more than too high a one, which would only waste a proposal.
 */
const POWER = 0.3;
/** The weight of the ridges' errors beside that. */
const RIDGES = 0.1;

/** What the network is to give for a `logMass` this far above the top. */
const worthOf = (level: number): number => Math.exp(POWER * level);

function standardOf(points: number[][], weights: number[]): Standard {
  const { mean, covariance } = moments({ points, weights });
  return { centre: mean, scale: covariance.map((line, k) => Math.sqrt(line[k]) || 1) };
}

const standardise = ({ centre, scale }: Standard, point: readonly number[]) =>
  point.map((value, k) => (value - centre[k]) / scale[k]);

/** Trains for `steps` batches, from the `old` emulator if there is one. None if too few examples found a ridge. */
export function fitEmulator(
  examples: readonly Example[],
  visited: number[][],
  old: Emulator | undefined,
  steps: number,
  random: Random,
): Emulator | undefined {
  const hits = examples.flatMap(({ at, found }) => (found ? [{ at, ...found }] : []));
  if (hits.length < 100) return old;
  const top = hits.reduce((most, { logMass }) => Math.max(most, logMass), -Infinity);
  const worth = (logMass = -Infinity) => worthOf(logMass - top);
  const weights = hits.map(({ logMass }) => worth(logMass));
  const standard = (key: 'at' | 'ridge') =>
    standardOf(
      hits.map((hit) => hit[key]),
      weights,
    );
  const [inputs, ridges] = [old?.inputs ?? standard('at'), old?.ridges ?? standard('ridge')];
  const [given, solved] = [inputs.centre.length, ridges.centre.length];
  const network = old?.network ?? createNetwork([given, ...HIDDEN, 1 + solved], random);

  const rows = examples.map(({ at, found }) => {
    const mass = worth(found?.logMass);
    return {
      input: standardise(inputs, at),
      mass: [mass],
      output: [0, ...(found ? standardise(ridges, found.ridge) : zeros(solved))],
      weight: zeros(1 + solved).fill(RIDGES * mass, 1),
    };
  });
  const loss = (parameters: Tensor) => {
    const batch = range(BATCH).map(() => rows[random.integer(rows.length)]);
    const stacked = (key: keyof (typeof batch)[number]) => {
      const width = batch[0][key].length;
      const values = new Float64Array(BATCH * width);
      for (let n = 0; n < BATCH; n++) values.set(batch[n][key], n * width);
      return matrix(BATCH, width, values);
    };
    const outputs = forward(network.sizes, parameters, stacked('input'));
    const level = product(outputs, column(zeros(1 + solved).with(0, 1)));
    // Above the top the exponential goes on as a parabola, so that one wild output cannot wreck the weights.
    const above = max(level, 0);
    const expected = add(exp(sub(level, above)), above, mul(square(above), 0.5));
    const deviance = sub(expected, mul(level, stacked('mass')));
    const distance = sqrt(add(square(sub(outputs, stacked('output'))), 0.01));
    return add(dot(deviance, 1), dot(distance, stacked('weight')));
  };
  return { network: train(network, steps, old ? 0.005 : 0.01, loss), inputs, ridges, top, visited };
}

/** Runs `work` with a function that gives the expected `logMass`, less `top`, at a point. */
export function withEmulator<T>(
  { network, inputs }: Emulator,
  work: (logMass: (at: readonly number[]) => number) => T,
): T {
  return scoped(() => {
    const weights = row(network.weights);
    const level = (at: readonly number[]) => forward(network.sizes, weights, row(standardise(inputs, at))).value;
    return work((at) => Math.min(scoped(() => level(at)) / POWER, 0));
  });
}

export function expectedRidge({ network, inputs, ridges }: Emulator, at: readonly number[]): number[] {
  const outputs = scoped(() => forward(network.sizes, row(network.weights), row(standardise(inputs, at))).toArray());
  return ridges.centre.map((centre, j) => centre + ridges.scale[j] * outputs[1 + j]);
}

/** A symmetric random step along the difference of two visited points. */
export function stepFrom({ visited }: Emulator, from: readonly number[], random: Random): number[] {
  // Some steps change one coordinate, which crosses at once a prior that the data leave alone.
  const only = random.uniform() < 0.4 ? random.integer(from.length) : -1;
  const [a, b] = [visited[random.integer(visited.length)], visited[random.integer(visited.length)]];
  const length = only < 0 ? 0.7 * 5 ** -random.uniform() : 3 ** -random.uniform();
  return from.map((y, i) => (only < 0 || i === only ? y + length * (a[i] - b[i]) : y));
}

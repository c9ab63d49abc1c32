import { median } from 'simple-statistics';
import { heap, scoped } from '../../numerics/arena.js';
import { add, dot, mul, sqrt, square, sub } from '../../numerics/elementwise.js';
import { along, column, range } from '../../numerics/lists.js';
import { gradientOfRow } from '../../numerics/tape.js';
import { row, type Tensor, table, unfilled } from '../../numerics/tensor.js';
import { solveLower, solveUpper } from '../matrices.js';
import type { Random } from '../random.js';
import type { Metric } from '../transport/metric.js';
import { type Examples, RIDGE_UNIT, shortfallsOf } from './examples.js';
import { createNetwork, forward, type Network, train } from './network.js';

/**
 * A network that predicts the outputs of `Examples`, as centre + scale × its own, from a point whitened by a metric.
 * A transport map learns from the proposals that were accepted; this learns some twenty numbers from every one.
 */
export interface Emulator {
  network: Network;
  centre: number[];
  scale: number[];
  /** How many of the outputs are c. */
  directions: number;
  /** The step size of trajectories on it. */
  step: number;
}

const HIDDEN = [48, 48, 48];
const BATCH = 48;
/** An example counts half if its ln L is this much below that of a typical draw. */
const FADING = 5;

const whitened = ({ centre, lower }: Metric, u: readonly number[]) => solveLower(lower, along(u, -1, centre));

/** Trains for `steps` batches. `place` gives the metric's coordinates u at x. */
export function fitEmulator(
  { rows, directions: { length: directions } }: Examples,
  metric: Metric,
  place: (x: number[]) => readonly number[],
  steps: number,
  random: Random,
): Emulator {
  const shortfalls = shortfallsOf(rows);
  const all = rows.map(({ outputs }) => outputs);
  const centre = all[0].map((_, k) => median(column(all, k)));
  const scale = centre.map((middle, k) => 0.5 + median(column(all, k).map((value) => Math.abs(value - middle))));
  const lines = rows.map(({ x, outputs }, n) => ({
    input: Float64Array.from(whitened(metric, place(x))),
    output: Float64Array.from(along(outputs, -1, centre)),
    // The change in ln L for a change in each output.
    leverage: Float64Array.from(outputs, (value, k) => (k > directions ? 0 : k ? -value : 1)),
    weight: Float64Array.of(1 / (1 + shortfalls[n] / FADING)),
  }));
  const network = createNetwork([metric.centre.length, ...HIDDEN, centre.length], random);
  const scales = Float64Array.from(scale);

  // The length of the errors, that of ln L above all. Their square would let the few wild examples rule.
  const loss = (weights: Tensor) => {
    const batch = range(BATCH).map(() => lines[random.integer(lines.length)]);
    const stacked = (key: keyof (typeof batch)[number]) => {
      const out = unfilled(BATCH, batch[0][key].length);
      for (let n = 0; n < BATCH; n++) heap.set(batch[n][key], (out.at >> 3) + n * out.cols);
      return out;
    };
    const predicted = mul(forward(network.sizes, weights, stacked('input')), table(1, scales.length, scales));
    const errors = sub(predicted, stacked('output'));
    const squares = add(mul(dot(errors, errors, 'cols'), 8), square(dot(errors, stacked('leverage'), 'cols')));
    return dot(sqrt(add(squares, 0.3)), stacked('weight'));
  };
  return { network: train(network, steps, 0.015, loss), centre, scale, directions, step: 0 };
}

/** An emulator's numbers, in the form that the kernels read without a copy. */
const packed = new WeakMap<Network, Float64Array[]>();

/** The outputs at a whitened point, and the ln L that they give, up to a constant. */
function predict({ network, centre, scale, directions }: Emulator, input: Tensor) {
  const parts =
    packed.get(network) ??
    [
      network.weights,
      centre.with(0, 0),
      scale,
      centre.map((_, k) => Number(k === 0)),
      centre.map((_, k) => (k && k <= directions ? -0.5 : 0)),
    ].map((values) => Float64Array.from(values));
  packed.set(network, parts);
  const [weights, offset, factor, linear, quadratic] = parts.map((values) => table(1, values.length, values));
  const outputs = add(mul(forward(network.sizes, weights, input), factor), offset);
  return { outputs, logMass: dot(outputs, add(mul(outputs, quadratic), linear)) };
}

/** `power` × the emulator's ln L at u, and its gradient in u. */
export function emulate(emulator: Emulator, metric: Metric, u: readonly number[], power = 1) {
  let value = 0;
  const slopes = gradientOfRow(whitened(metric, u), (input) => {
    const height = mul(predict(emulator, input).logMass, power);
    value = height.value;
    return height;
  });
  return { value, gradient: solveUpper(metric.lower, slopes) };
}

/** Where it expects the stiff coordinates at u, on their natural scales. */
export function expectedRidge(emulator: Emulator, metric: Metric, u: readonly number[]): number[] {
  const outputs = scoped(() => predict(emulator, row(whitened(metric, u))).outputs.toArray());
  return Array.from(outputs.subarray(1 + emulator.directions), (value) => value / RIDGE_UNIT);
}

// The data fix a flare's brightness and date far better than anything else, so a posterior is a thin sheet on which the
// power and the onset are functions g of the other parameters. Measured from g, they are nearly independent of the
// others. That is a shear, u′ = u − g(the other u), which keeps every volume. g is a small network.
import { mean, median, standardDeviation } from 'simple-statistics';
import { fetched, heap, reserve, scoped, stored } from '../../../numerics/arena.js';
import type { Address } from '../../../numerics/kernels.js';
import { column, range } from '../../../numerics/lists.js';
import { combination, regress } from '../../matrices.js';
import type { Random } from '../../random.js';
import { createNetwork, type Network, passOf } from './network.js';
import { tableOf, train } from './train.js';

export interface Shear {
  /** The network reads (u − centre) × scale, with a scale of 0 for the coordinates that it moves. */
  centre: number[];
  scales: number[];
  /** For each output: the coordinate that it moves, and by how much for each unit. */
  moved: number[];
  units: number[];
  network: Network;
}

/** The shear between arrays in the kernels' memory. It lasts as long as the enclosing `scoped`. */
export function shearing({ centre, scales, moved, units, network }: Shear) {
  const [{ forward, slopes }, d] = [passOf(network), centre.length];
  const [inputs, adjoints] = [reserve(d), reserve(d)];
  const start = Int32Array.of(inputs >> 3);
  let outputs: Float32Array;
  return {
    /** Adds `sign` times g. */
    shift(u: Address, sign: number): void {
      const memory = heap;
      for (let k = 0; k < d; k++) memory[start[0] + k] = (memory[(u >> 3) + k] - centre[k]) * scales[k];
      outputs = forward(memory, start)[0];
      for (let j = 0; j < moved.length; j++) memory[(u >> 3) + moved[j]] += sign * units[j] * outputs[j];
    },
    /** Turns a gradient in u into one in u′, once for each `shift`. */
    pull(gradient: Address): void {
      const memory = heap;
      for (let j = 0; j < moved.length; j++) outputs[j] = units[j] * memory[(gradient >> 3) + moved[j]];
      for (let k = 0; k < d; k++) memory[(adjoints >> 3) + k] = 0;
      slopes(adjoints);
      for (let k = 0; k < d; k++) memory[(gradient >> 3) + k] += scales[k] * memory[(adjoints >> 3) + k];
    },
  };
}

/** The points with `sign` times g added. */
export const sheared = (shear: Shear | undefined, points: number[][], sign: number): number[][] =>
  shear
    ? scoped(() => {
        const own = shearing(shear);
        return points.map((u) => {
          const at = stored(u);
          own.shift(at, sign);
          return fetched(at, u.length);
        });
      })
    : points;

const DEPTH = 4;
/** A coordinate's standard deviation, in the network's units. The loss is the size of each error, rounded off below 0.1. */
const SPREAD = 30;
/** Of the newest points, which are held out: the network must miss them by so many times less than a plane does. */
const WORTHWHILE = { share: 0.1, factor: 2 };

/** The shear of those coordinates, fitted to points on the sheet. None if a plane does about as well. */
export function fitShear(points: number[][], moved: number[], steps: number, random: Random): Shear | undefined {
  const columns = range(points[0].length).map((k) => column(points, k));
  const [centre, widths] = [columns.map(mean), columns.map((values) => standardDeviation(values) || 1)];
  const [scales, units] = [
    widths.map((width, k) => (moved.includes(k) ? 0 : 1 / width)),
    moved.map((k) => widths[k] / SPREAD),
  ];
  const inputs = points.map((u) => u.map((own, k) => (own - centre[k]) * scales[k]));
  const wanted = points.map((u) => moved.map((k, j) => (u[k] - centre[k]) / units[j]));
  const older = Math.floor((1 - WORTHWHILE.share) * points.length);
  const plane = regress(
    inputs.slice(0, older).map((y) => [...y, 1]),
    wanted.slice(0, older),
    {},
  );
  const { table, size } = tableOf(range(older).map((n) => [...inputs[n], ...wanted[n]]));
  function grade(start: number, outputs: Float32Array): void {
    for (let j = 0; j < outputs.length; j++) {
      const error = outputs[j] - table[start + centre.length + j];
      outputs[j] = error / Math.sqrt(0.01 + error * error);
    }
  }
  const network = train(createNetwork(plane, random, DEPTH), { table, size, grade }, steps, random);
  const shear = { centre, scales, moved, units, network };
  const left = sheared(shear, points.slice(older), -1);
  const gains = moved.map((k, j) => {
    const byPlane = inputs
      .slice(older)
      .map((y, n) => Math.abs(wanted[older + n][j] - combination(plane, [...y, 1])[j]));
    return (units[j] * median(byPlane)) / median(left.map((u) => Math.abs(u[k] - centre[k])));
  });
  const useful = gains.map((gain) => gain > WORTHWHILE.factor);
  return useful.includes(true) ? { ...shear, units: units.map((unit, j) => (useful[j] ? unit : 0)) } : undefined;
}

// One Hamiltonian trajectory on the emulator, in the kernels' memory.
import { clear, fetched, heap, reserve, scoped, stored } from '../../../numerics/arena.js';
import { type Address, kernels } from '../../../numerics/kernels.js';
import { normals, type Random } from '../../random.js';
import { type Field, shelved } from '../kernel/field.js';
import { DIVERGENCE } from './hamiltonian.js';

const MOST_STEPS = 200;

/**
 * Leapfrog steps over about `length`, and the Metropolis rule on the change of energy. The metric is a covariance L Lᵀ:
 * along a bent ridge, a local one allows steps several times as long as the chart's. `end` is null if it was refused.
 */
export function glide(
  field: Field,
  lower: number[][],
  from: number[],
  { step, length }: { step: number; length: number },
  random: Random,
) {
  return scoped(() => {
    const [d, steps, shape] = [from.length, Math.ceil(length / step), shelved(lower)];
    const [v, p, force, normal, shift] = [stored(from), stored(normals(random, d)), reserve(d), reserve(d), reserve(d)];
    const [memory, h] = [heap, length / steps];
    const dot = (a: Address, b: Address) => {
      let sum = 0;
      for (let k = 0; k < d; k++) sum += memory[(a >> 3) + k] * memory[(b >> 3) + k];
      return sum;
    };
    const add = (to: Address, factor: number, a: Address) => {
      for (let k = 0; k < d; k++) memory[(to >> 3) + k] += factor * memory[(a >> 3) + k];
    };
    const shaped = (to: Address, gradient: Address) => {
      clear(to, d);
      kernels.productAdd(1, d, d, to, gradient, 0, 8, shape);
    };
    let value = field.at(v);
    shaped(force, field.slopes);
    const start = dot(p, p) / 2 - value;
    let [low, high, energy] = [start, start, start];
    for (let i = 0; i < Math.min(steps, MOST_STEPS); i++) {
      const wall = field.wall();
      if (wall !== null) {
        // A step that has crossed a bound is mirrored there, which keeps the energy and can be retraced (Skilling 2012).
        shaped(normal, wall);
        add(p, (-2 * dot(p, normal)) / dot(normal, normal), normal);
      }
      add(p, h / 2, force);
      clear(shift, d);
      kernels.vectorProductAdd(d, d, shift, shape, p);
      add(v, h, shift);
      value = field.at(v);
      shaped(force, field.slopes);
      add(p, h / 2, force);
      energy = dot(p, p) / 2 - value;
      low = Math.min(low, energy);
      high = Math.max(high, energy);
      if (!(high - low < DIVERGENCE)) return { end: null, acceptance: 0 };
    }
    const acceptance = Math.min(1, Math.exp(start - energy));
    return {
      end: random.uniform() < acceptance && field.wall() === null ? { v: fetched(v, d), value } : null,
      acceptance,
    };
  });
}

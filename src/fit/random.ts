import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import { range, total } from '../numerics/lists.js';
import { logSumExp } from '../numerics/special.js';

export interface Random {
  /** In (0, 1), so that its logarithm is finite. */
  uniform(): number;
  normal(): number;
  /** From 0 to n − 1. */
  integer(n: number): number;
  /** An index, with probability proportional to its weight. */
  choose(weights: readonly number[]): number;
  /** What `createRandom` needs to carry on from here. */
  state(): number[];
}

/** MurmurHash3's finaliser: every bit of the input reaches every bit of the output. */
function scramble(word: number): number {
  const a = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}

/** A generator's state for a seed and a stream. Hashing gives any stream directly, where jumping takes a step each. */
export function seedState(seed: number, ...stream: number[]): number[] {
  const words = [seed | 0, Math.floor(seed / 2 ** 32), ...stream];
  return [1, 2, 3, 4].map((lane) =>
    words.reduce((hash, word) => scramble(hash + scramble(word + lane)), Math.imul(lane, 0x9e3779b9)),
  );
}

export function createRandom(state: readonly number[]): Random {
  const generator = xoroshiro128plusFromState(state);
  const uniform = () => uniformFloat64(generator) || 2 ** -54;
  return {
    uniform,
    // Box-Muller's second value is dropped, so that the state is the generator's alone.
    normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
    integer: (n) => Math.floor(uniform() * n),
    choose(weights) {
      let left = uniform() * weights.reduce((a, b) => a + b, 0);
      for (let i = 0; i < weights.length; i++) {
        left -= weights[i];
        if (left < 0) return i;
      }
      return weights.findLastIndex((weight) => weight > 0);
    },
    state: () => [...generator.getState()],
  };
}

export function normals(random: Random, length: number): number[] {
  const values: number[] = [];
  while (values.length < length) values.push(random.normal());
  return values;
}

/** Systematic resampling: `count` indices, each within one of the number that its weight asks for. */
export function resample(weights: readonly number[], count: number, random: Random): number[] {
  const [whole, shift] = [total(weights), random.uniform()];
  let [i, reached] = [0, weights[0]];
  return range(count).map((k) => {
    while (i + 1 < weights.length && reached < ((k + shift) * whole) / count) reached += weights[++i];
    return i;
  });
}

/** How many points of equal weight those with these are worth (Kish 1965). */
export const effectiveCount = (logWeights: readonly number[]): number =>
  Math.exp(2 * logSumExp(logWeights) - logSumExp(logWeights.map((value) => 2 * value)));

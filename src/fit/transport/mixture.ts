import { total } from '../../numerics/lists.js';
import { logSumExp } from '../../numerics/special.js';
import type { Random } from '../random.js';
import { drawStudent, fromLatent, logMapDensity, type TransportMap } from './map.js';

/** A mixture of transport maps that covers a density, modes and bends included. The weights add up to 1. */
export type Mixture = { weight: number; map: TransportMap }[];

export function normalised(mixture: Mixture, sum = 1): Mixture {
  const factor = sum / total(mixture.map(({ weight }) => weight));
  return mixture.map(({ weight, map }) => ({ weight: weight * factor, map }));
}

/** The mixture's log density at x, and the logarithm of each map's share of it. */
export function mixtureAt(mixture: Mixture, x: readonly number[]): { logDensity: number; logShares: number[] } {
  const parts = mixture.map(({ weight, map }) => Math.log(weight) + logMapDensity(map, x));
  const logDensity = logSumExp(parts);
  return { logDensity, logShares: parts.map((part) => part - logDensity) };
}

/** The same, remembering the points last asked for: a walker is asked about until it moves. */
export function mixtureAtRecent(mixture: Mixture, x: readonly number[]): ReturnType<typeof mixtureAt> {
  if (recent[0]?.x !== x || recent[0].mixture !== mixture) {
    const known = recent[1]?.x === x && recent[1].mixture === mixture;
    recent = [known ? recent[1] : { mixture, x, at: mixtureAt(mixture, x) }, recent[0]];
  }
  return recent[0].at;
}
let recent: { mixture: Mixture; x: readonly number[]; at: ReturnType<typeof mixtureAt> }[] = [];

export function chooseMap(mixture: Mixture, random: Random): TransportMap {
  return mixture[random.choose(mixture.map(({ weight }) => weight))].map;
}

/** The index of a map for x, with the probability of its share there. */
export function assignMap(mixture: Mixture, x: readonly number[], random: Random): number {
  return Math.max(0, random.choose(mixtureAtRecent(mixture, x).logShares.map(Math.exp)));
}

export function drawFrom(mixture: Mixture, random: Random): number[] {
  const map = chooseMap(mixture, random);
  return fromLatent(map, drawStudent(map, random));
}

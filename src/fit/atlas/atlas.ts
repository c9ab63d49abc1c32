import { along, total } from '../../numerics/lists.js';
import { logSumExp } from '../../numerics/special.js';
import type { Random } from '../random.js';
import { type Chart, differentiate, drawStudent, fromLatent, logChart } from './chart.js';

/** A mixture of charts that covers a density, modes and bends included. The weights add up to 1. */
export type Atlas = { weight: number; chart: Chart }[];

export function normalised(atlas: Atlas, sum = 1): Atlas {
  const factor = sum / total(atlas.map(({ weight }) => weight));
  return atlas.map(({ weight, chart }) => ({ weight: weight * factor, chart }));
}

/** The atlas's log density at x, and the logarithm of each chart's share of it. */
export function survey(atlas: Atlas, x: readonly number[]): { logDensity: number; logShares: number[] } {
  const parts = atlas.map(({ weight, chart }) => Math.log(weight) + logChart(chart, x));
  const logDensity = logSumExp(parts);
  return { logDensity, logShares: parts.map((part) => part - logDensity) };
}

export function chooseChart(atlas: Atlas, random: Random): number {
  return random.choose(atlas.map(({ weight }) => weight));
}

/** A chart for x, with the probability of its share. */
export function assignChart(atlas: Atlas, x: readonly number[], random: Random): number {
  return atlas.length === 1 ? 0 : Math.max(0, random.choose(survey(atlas, x).logShares.map(Math.exp)));
}

export function drawFrom(atlas: Atlas, random: Random): number[] {
  const { chart } = atlas[chooseChart(atlas, random)];
  return fromLatent(chart, drawStudent(random, chart.order.length));
}

/** The logarithm of chart k's share at x, and its gradient. */
export function shareOf(atlas: Atlas, k: number, x: readonly number[]): { value: number; gradient: number[] } {
  let gradient = x.map(() => 0);
  if (atlas.length === 1) return { value: 0, gradient };
  const { logShares } = survey(atlas, x);
  atlas.forEach(({ chart }, j) => {
    const weight = (j === k ? 1 : 0) - Math.exp(logShares[j]);
    if (Math.abs(weight) > 1e-9) gradient = along(gradient, weight, differentiate(chart, x).score());
  });
  return { value: logShares[k], gradient };
}

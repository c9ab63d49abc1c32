// Mixtures of Student-t densities: proposals that cross between modes, and the yardstick of the evidence.
import { along, column, dot, range, spaced, total } from '../../../numerics/lists.js';
import { LOG_SQRT_2PI, logGamma, logSumExp } from '../../../numerics/special.js';
import { cholesky, moments, principalAxes, solveLower } from '../../matrices.js';
import { normals, type Random } from '../../random.js';

/** A density about `centre` with the covariance or scale matrix L Lᵀ, and its share of a mixture. */
export interface Component {
  weight: number;
  centre: number[];
  lower: number[][];
}

/** Heavy tails: a walker stays in a corner for as long as proposals miss it. */
const FREEDOM = 6;

export function squaredDistance({ centre, lower }: Component, point: readonly number[]): number {
  const whitened = solveLower(lower, along(point, -1, centre));
  return dot(whitened, whitened);
}

/** The squared distance within which a normal density of d coordinates has about 99% of its mass. */
export const coreOf = (d: number): number => d + 3.5 * Math.sqrt(2 * d);

export const logWidth = ({ lower }: Component): number => total(lower.map((row, k) => Math.log(row[k])));

/** L z for a standard normal z. */
export function drawOffset({ lower }: Component, random: Random): number[] {
  const z = normals(random, lower.length);
  return lower.map((row) => dot(row, z));
}

export const chooseFrom = (mixture: readonly Component[], random: Random): Component =>
  mixture[random.choose(mixture.map(({ weight }) => weight))];

export function drawFrom(mixture: readonly Component[], random: Random): number[] {
  const [component, spread] = [chooseFrom(mixture, random), normals(random, FREEDOM)];
  return along(component.centre, Math.sqrt(FREEDOM / dot(spread, spread)), drawOffset(component, random));
}

/** Each component's weight times its density, in logarithms. */
export function logPartsOf(mixture: readonly Component[]): (point: readonly number[]) => number[] {
  const d = mixture[0].centre.length;
  const peak = logGamma((FREEDOM + d) / 2) - logGamma(FREEDOM / 2) - (d / 2) * Math.log(FREEDOM * Math.PI);
  const heights = normalised(mixture).map((one) => peak + Math.log(one.weight) - logWidth(one));
  return (point) =>
    mixture.map((one, k) => heights[k] - ((FREEDOM + d) / 2) * Math.log1p(squaredDistance(one, point) / FREEDOM));
}

export function logDensityOf(mixture: readonly Component[]): (point: readonly number[]) => number {
  const partsAt = logPartsOf(mixture);
  return (point) => logSumExp(partsAt(point));
}

export function normalised(mixture: readonly Component[], sum = 1): Component[] {
  const factor = sum / total(mixture.map(({ weight }) => weight));
  return mixture.map((one) => ({ ...one, weight: one.weight * factor }));
}

/** With the components taken as normal densities: each one's share of each point, and the points' mean log density. */
export function sharesOf(mixture: readonly Component[], points: readonly number[][]) {
  const heights = mixture.map((one) => Math.log(one.weight) - logWidth(one) - one.centre.length * LOG_SQRT_2PI);
  let fit = 0;
  const shares = points.map((point) => {
    const parts = mixture.map((one, k) => heights[k] - squaredDistance(one, point) / 2);
    const sum = logSumExp(parts);
    fit += sum / points.length;
    return parts.map((part) => Math.exp(part - sum));
  });
  return { shares, fit };
}

/** The normal density of the weighted points, with each variance raised by its `blur`. None if they span no volume. */
export function componentOf(points: readonly number[][], weights: number[], blur: number[]): Component[] {
  const { mean, covariance } = moments(points, weights);
  const lower = cholesky(covariance.map((row, i) => row.with(i, row[i] + blur[i])));
  return lower ? [{ weight: total(weights) / points.length, centre: mean, lower }] : [];
}

const [MOST_COMPONENTS, MOST_POINTS, ITERATIONS] = [8, 1000, 8];

/** Expectation-maximisation. Components are cut in two across their longest axes for as long as that lowers the AIC. */
export function fitMixture(all: readonly number[][]): Component[] {
  const points = spaced(all, MOST_POINTS);
  const d = points[0].length;
  const blur = moments(points).covariance.map((row, i) => 1e-8 * row[i]);
  function refined(from: number[][]) {
    let [shares, fit, mixture] = [from, -Infinity, [] as Component[]];
    for (let i = 0; i < (from[0].length > 1 ? ITERATIONS : 1); i++) {
      // A component with few points would shrink onto them.
      const held = shares[0].map((_, k) => column(shares, k)).filter((weights) => total(weights) > 2 * d + 10);
      mixture = held.flatMap((weights) => componentOf(points, weights, blur));
      if (mixture.length) ({ shares, fit } = sharesOf(mixture, points));
    }
    return { shares, mixture, score: fit - (mixture.length * (d + 1) * (d + 2)) / points.length };
  }
  let best = refined(points.map(() => [1]));
  for (let k = 0; k < best.mixture.length && best.mixture.length < MOST_COMPONENTS; ) {
    const { mean, covariance } = moments(points, column(best.shares, k));
    const longest = principalAxes(covariance).vectors[d - 1];
    const sides = points.map((point) => Number(dot(along(point, -1, mean), longest) > 0));
    const cut = refined(best.shares.map((row, n) => [...row.with(k, row[k] * sides[n]), row[k] * (1 - sides[n])]));
    if (cut.score > best.score && cut.mixture.length > best.mixture.length) best = cut;
    else k++;
  }
  return best.mixture;
}

/** A component in other coordinates, by the slopes of `to` at its centre. None if it spans no volume there. */
export function carried({ weight, centre, lower }: Component, to: (point: number[]) => number[]): Component[] {
  const [middle, nudge] = [to(centre), 1e-4];
  const offsets = range(centre.length).map((i) => along(to(along(centre, nudge, column(lower, i))), -1, middle));
  const rows = middle.map((_, k) => column(offsets, k));
  const factor = cholesky(rows.map((a) => rows.map((b) => dot(a, b) / nudge ** 2)));
  return factor ? [{ weight, centre: middle, lower: factor }] : [];
}

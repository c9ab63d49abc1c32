import { clamp, column, dot, range, total } from '../../numerics/lists.js';
import { type Cloud, downweighted, fitLinearMap, fitMap, withTails } from './fit-map.js';
import { MOST_FREEDOM, type TransportMap } from './map.js';
import { type Mixture, mixtureAt, normalised } from './mixture.js';

const MOST_MAPS = 8;
/** More maps must raise the mean log density of unseen points by this much. */
const WORTHWHILE = 0.04;

/** Chains as a cloud. A point that a chain stayed on is kept once, with the weight of its stay. */
function cloudOf(chains: readonly number[][][]): Cloud {
  const points: number[][] = [];
  const stays: number[] = [];
  for (const point of chains.flat()) {
    if (points.at(-1)?.every((value, k) => value === point[k])) stays[stays.length - 1]++;
    else {
      points.push(point);
      stays.push(1);
    }
  }
  const worth = total(stays) / dot(stays, stays);
  return { points, weights: stays.map((stay) => stay * worth) };
}

/** Chains cut into pieces to hold out. Neighbouring points resemble each other, so single ones would reward overfitting. */
function stretchesOf(chains: readonly number[][][]): number[][][] {
  return chains.flatMap((chain) => {
    const cuts = Math.ceil(Math.max(12 / chains.length, chain.length / 40));
    return range(cuts).map((i) => chain.slice((i * chain.length) / cuts, ((i + 1) * chain.length) / cuts));
  });
}

function subset({ points, weights }: Cloud, shares: readonly number[]): Cloud {
  const kept = range(points.length).filter((n) => shares[n] > 0.02);
  return { points: kept.map((n) => points[n]), weights: kept.map((n) => weights[n] * shares[n]) };
}

/** Each map's part of the cloud: the expectation step of EM. */
function divide(mixture: Mixture, cloud: Cloud): Cloud[] {
  if (mixture.length === 1) return [cloud];
  const shares = cloud.points.map((point) => mixtureAt(mixture, point).logShares.map(Math.exp));
  return mixture.map((_, k) => subset(cloud, column(shares, k)));
}

/** A map for every part that has enough points: the maximisation step. */
function cover(parts: Cloud[], fit: (part: Cloud, k: number) => TransportMap | null): Mixture {
  return normalised(
    parts.flatMap((part, k) => {
      const weight = total(part.weights);
      const map = part.points.length > 0 && weight > part.points[0].length + 3 ? fit(part, k) : null;
      return map ? [{ weight, map }] : [];
    }),
  );
}

/** Cuts a part across the coordinate that looks most like two lumps: kurtosis less skewness² is 1 for two points. */
function split(part: Cloud): Cloud[] {
  const size = total(part.weights);
  if (size < 6 * (part.points[0]?.length ?? 1) + 20) return [part];
  const cuts = part.points[0].map((_, k) => {
    const values = column(part.points, k);
    const mean = dot(values, part.weights) / size;
    const [m2, m3, m4] = [2, 3, 4].map(
      (power) =>
        dot(
          values.map((value) => (value - mean) ** power),
          part.weights,
        ) / size,
    );
    return { lumpiness: m3 ** 2 / m2 ** 3 - m4 / m2 ** 2, above: values.map((value) => Number(value > mean)) };
  });
  const { above } = cuts.reduce((a, b) => (b.lumpiness > a.lumpiness ? b : a));
  return [
    subset(part, above),
    subset(
      part,
      above.map((share) => 1 - share),
    ),
  ];
}

/** Steps of EM. One map on its own needs no more once its tails are light. */
function refine(
  from: Mixture,
  cloud: Cloud,
  passes: number,
  fit: (part: Cloud, old: TransportMap) => TransportMap | null,
): Mixture {
  let mixture = from;
  for (let pass = 0; pass < passes; pass++) {
    const old = mixture;
    const next = cover(divide(old, cloud), (part, k) => fit(part, old[k].map));
    if (next.length) mixture = next;
    if (mixture.length === 1 && mixture[0].map.freedom === MOST_FREEDOM) break;
  }
  return mixture;
}

/** A new map in the old one's order, with the points weighted for the old one's tails. */
const refit = (part: Cloud, old: TransportMap) => withTails(fitMap(downweighted(part, old), [], old.order), part);

/**
 * Fits a mixture of curved maps to chains, or gives none if they are too few. The number of maps doubles while that
 * predicts held-out stretches of the chains better.
 */
export function fitMixture(chains: readonly number[][][]): Mixture {
  const stretches = stretchesOf(chains);
  const training = cloudOf(stretches.filter((_, i) => i % 4 !== 3));
  const held = cloudOf(stretches.filter((_, i) => i % 4 === 3));
  // A point far outside every map would otherwise decide alone.
  const gainOver = (a: number[], b: number[]) =>
    dot(
      a.map((value, n) => clamp(value - b[n], -10, 10)),
      held.weights,
    ) / total(held.weights);
  const scoresOf = (mixture: Mixture) => held.points.map((point) => mixtureAt(mixture, point).logDensity);

  let best: { mixture: Mixture; scores: number[] } | undefined;
  let straight = cover([training], fitLinearMap);
  while (straight.length > 0) {
    const curved = refine(straight, training, 1, (part) => withTails(fitMap(part, []), part));
    const mixture = refine(curved, training, 2, refit);
    const scores = scoresOf(mixture);
    if (!best || gainOver(scores, best.scores) > WORTHWHILE) best = { mixture, scores };
    else if (straight.length > 2) break;
    const parts = divide(straight, training).toSorted((a, b) => total(b.weights) - total(a.weights));
    const finer = cover(
      parts.flatMap((part, k) => (parts.length + k < MOST_MAPS ? split(part) : [part])),
      fitLinearMap,
    );
    const next = finer.length ? refine(finer, training, 5, fitLinearMap) : finer;
    // Curved maps gain less from a split than straight ones do, and cost far more to try.
    if (next.length <= straight.length || !(gainOver(scoresOf(next), scoresOf(straight)) > WORTHWHILE / 2)) break;
    straight = next;
  }
  return best ? refine(best.mixture, cloudOf(chains), 2, refit) : [];
}

import { column, dot, range, total } from '../../numerics/lists.js';
import { type Atlas, normalised, survey } from './atlas.js';
import type { Chart } from './chart.js';
import { type Cloud, fitChart, fitLinearChart } from './fit-chart.js';

const MOST_CHARTS = 24;
/** More charts must raise the mean log density of unseen points by this much. */
const WORTHWHILE = 0.04;

/** Chains as a cloud. A point that a chain stayed on is kept once, with the weight of its stay. */
export function cloudOf(chains: readonly number[][][]): Cloud {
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
export function stretchesOf(chains: readonly number[][][]): number[][][] {
  return chains.flatMap((chain) => {
    const cuts = Math.ceil(Math.max(12 / chains.length, chain.length / 40));
    return range(cuts).map((i) => chain.slice((i * chain.length) / cuts, ((i + 1) * chain.length) / cuts));
  });
}

function subset({ points, weights }: Cloud, shares: readonly number[]): Cloud {
  const kept = range(points.length).filter((n) => shares[n] > 0.02);
  return { points: kept.map((n) => points[n]), weights: kept.map((n) => weights[n] * shares[n]) };
}

/** Each chart's part of the cloud: the expectation step of EM. */
function divide(atlas: Atlas, cloud: Cloud): Cloud[] {
  if (atlas.length === 1) return [cloud];
  const shares = cloud.points.map((point) => survey(atlas, point).logShares.map(Math.exp));
  return atlas.map((_, k) => subset(cloud, column(shares, k)));
}

/** A chart for every part that has enough points: the maximisation step. */
function cover(parts: Cloud[], fit: (part: Cloud, k: number) => Chart | null): Atlas {
  return normalised(
    parts.flatMap((part, k) => {
      const weight = total(part.weights);
      const chart = part.points.length > 0 && weight > part.points[0].length + 3 ? fit(part, k) : null;
      return chart ? [{ weight, chart }] : [];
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

function refine(from: Atlas, cloud: Cloud, passes: number, fit: (part: Cloud, old: Chart) => Chart | null): Atlas {
  let atlas = from;
  for (let pass = 0; pass < (from.length > 1 ? passes : Math.min(passes, 1)); pass++) {
    const old = atlas;
    const next = cover(divide(old, cloud), (part, k) => fit(part, old[k].chart));
    if (next.length) atlas = next;
  }
  return atlas;
}

const keepOrder = (part: Cloud, { order }: Chart) => fitChart(part, [], order);

/**
 * Fits a mixture of curved charts to chains, or gives none if they are too few. The number of charts doubles while
 * that predicts held-out stretches of the chains better. Every chart has the `stiff` coordinates last.
 */
export function fitAtlas(chains: readonly number[][][], stiff: readonly number[] = []): Atlas {
  const stretches = stretchesOf(chains);
  const training = cloudOf(stretches.filter((_, i) => i % 4 !== 3));
  const held = cloudOf(stretches.filter((_, i) => i % 4 === 3));
  // A point far outside every chart would otherwise decide alone.
  const gainOver = (a: number[], b: number[]) =>
    dot(
      a.map((value, n) => Math.max(-10, Math.min(10, value - b[n]))),
      held.weights,
    ) / total(held.weights);

  const scoresOf = (atlas: Atlas) => held.points.map((point) => survey(atlas, point).logDensity);

  let best: { atlas: Atlas; scores: number[] } | undefined;
  let straight = cover([training], fitLinearChart);
  while (straight.length > 0) {
    const atlas = refine(
      refine(straight, training, 1, (part) => fitChart(part, stiff)),
      training,
      straight.length > 1 ? 2 : 0,
      keepOrder,
    );
    const scores = scoresOf(atlas);
    if (!best || gainOver(scores, best.scores) > WORTHWHILE) best = { atlas, scores };
    else if (straight.length > 2) break;
    const parts = divide(straight, training).toSorted((a, b) => total(b.weights) - total(a.weights));
    const finer = cover(
      parts.flatMap((part, k) => (parts.length + k < MOST_CHARTS ? split(part) : [part])),
      fitLinearChart,
    );
    const next = finer.length ? refine(finer, training, 8, fitLinearChart) : finer;
    // Curved charts gain less from a split than straight ones do, and cost far more to try.
    if (next.length <= straight.length || !(gainOver(scoresOf(next), scoresOf(straight)) > WORTHWHILE / 2)) break;
    straight = next;
  }
  if (!best) return [];

  const cloud = cloudOf(chains);
  return refine(
    refine(best.atlas, cloud, 1, (part) => fitChart(part, stiff)),
    cloud,
    best.atlas.length > 1 ? 2 : 0,
    keepOrder,
  );
}

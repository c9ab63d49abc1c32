// The Kalman filter of a damped random walk that is seen through exposures, and its smoother.

import { type Node, type ScalarTape, ZERO } from '../../numerics/scalar-tape.js';
import type { Schedule } from './schedule.js';
import { transition, transitionSlopes } from './walk.js';

/**
 * What a point says of the walk: the slope of its ln p(point | earlier points) in the mean that was forecast for it,
 * and minus the curvature. For a Gaussian point they are innovation / variance and 1 / variance.
 */
export interface Evidence {
  score: Node;
  information: Node;
}

/** Is given the forecast of the walk's mean over a point's exposure. A point with no measurement returns nothing. */
export type Observer = (point: number, mean: Node, variance: Node) => Evidence | undefined;

export interface Moments {
  mean: number;
  variance: number;
}

/** What the smoother needs of a point. `shared` is the covariance of each slot with the point's forecast. */
interface Visit extends Moments {
  shared: Float64Array;
  score: number;
  information: number;
}

/** Shows every point to `observe` in turn, and updates the walk with what it returns. */
export function filter(
  tape: ScalarTape,
  schedule: Schedule,
  timescale: Node,
  observe: Observer,
  visits?: Visit[],
): void {
  const { steps, slots } = schedule;
  const tau = tape.value(timescale);
  const mean = new Int32Array(slots);
  // Both halves are kept, so the covariance of the walk with slot j is simply entry j.
  const covariance = new Int32Array(slots * slots);
  const shared = new Int32Array(slots);
  const set = (j: number, k: number, value: Node) => {
    covariance[j * slots + k] = covariance[k * slots + j] = value;
  };
  set(0, 0, tape.node(1));

  function advance(elapsed: number, open: number[]): void {
    const at = transition(elapsed, tau);
    const slopes = transitionSlopes(at, elapsed, tau);
    const decay = tape.node(at.decay, timescale, slopes.decay);
    if (open.length > 0) {
      const carry = tape.node(at.carry, timescale, slopes.carry);
      const both = tape.node(at.both, timescale, slopes.both);
      const integral = tape.node(at.integral, timescale, slopes.integral);
      for (const j of open) {
        mean[j] = tape.addProduct(mean[j], carry, mean[0]);
        shared[j] = tape.addProduct(covariance[j], carry, covariance[0]);
        for (const k of open) {
          if (k > j) continue;
          const kicked = tape.add(covariance[j * slots + k], integral);
          set(j, k, tape.addProduct(kicked, carry, tape.add(shared[j], covariance[k])));
        }
      }
      for (const j of open) set(0, j, tape.addProduct(both, decay, shared[j]));
    }
    mean[0] = tape.mul(decay, mean[0]);
    set(0, 0, tape.addProduct(tape.node(at.walk, timescale, slopes.walk), tape.mul(decay, decay), covariance[0]));
  }

  function update(live: number[], { score, information }: Evidence): void {
    for (const j of live) {
      mean[j] = tape.addProduct(mean[j], shared[j], score);
      const gain = tape.mul(shared[j], information);
      for (const k of live) if (k <= j) set(j, k, tape.addProduct(covariance[j * slots + k], gain, shared[k], -1));
    }
  }

  for (const { elapsed, open, slot, points, weight } of steps) {
    if (elapsed > 0) advance(elapsed, open);
    if (points.length === 0) {
      mean[slot] = ZERO;
      for (let j = 0; j < slots; j++) set(j, slot, ZERO);
      continue;
    }
    const live = [0, ...open];
    for (const point of points) {
      shared.fill(ZERO);
      for (const j of live) shared[j] = tape.scale(covariance[j * slots + slot], weight);
      const forecast = tape.scale(mean[slot], weight);
      const variance = tape.scale(shared[slot], weight);
      const evidence = observe(point, forecast, variance);
      visits?.push({
        mean: tape.value(forecast),
        variance: tape.value(variance),
        shared: Float64Array.from(shared, (node) => tape.value(node)),
        score: tape.value(evidence?.score ?? ZERO),
        information: tape.value(evidence?.information ?? ZERO),
      });
      if (evidence) update(live, evidence);
    }
  }
}

/** The walk's mean over a point's exposure, given the earlier points, all the points, or all but this one. */
export type Smoothed = Record<'earlier' | 'all', Moments> & { others: Moments | null };

/**
 * A Student-t outlier has a negative information, and near one the moments given the others can be far off, or have no
 * variance at all. They are null once the later points would widen the forecast's variance by this factor.
 */
const MOST_WIDENING = 1.1;

/**
 * The filter, and a pass back through it that gathers what the later points say of the state: the gradient of their
 * ln p in its mean, and minus the Hessian. No matrix is inverted, so points at one time do no harm.
 */
export function smooth(tape: ScalarTape, schedule: Schedule, timescale: Node, observe: Observer): Smoothed[] {
  const { steps, slots } = schedule;
  const visits: Visit[] = [];
  filter(tape, schedule, timescale, observe, visits);
  const gradient = new Float64Array(slots);
  const curvature = Array.from({ length: slots }, () => new Float64Array(slots));
  const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, value, j) => sum + value * b[j], 0);
  const found: Smoothed[] = [];
  let next = visits.length;

  for (const { elapsed, open, slot, points, weight } of steps.toReversed()) {
    for (const point of points.toReversed()) {
      const { mean, variance, shared, score, information } = visits[--next];
      const along = Float64Array.from(curvature, (row) => dot(row, shared));
      const [shift, narrowing] = [dot(gradient, shared), dot(along, shared)];
      const kept = 1 - information * variance;
      const left = Math.max(variance - kept * narrowing, 0);
      const overlap = 1 + information * narrowing;
      found[point] = {
        earlier: { mean, variance },
        all: { mean: mean + variance * score + kept * shift, variance: Math.max(kept * left, 0) },
        others:
          overlap > 0 && left / overlap <= MOST_WIDENING * variance
            ? { mean: mean + (shift + score * narrowing) / overlap, variance: left / overlap }
            : null,
      };
      gradient[slot] += weight * (score - information * shift);
      for (let j = 0; j < slots; j++) {
        curvature[slot][j] -= weight * information * along[j];
        curvature[j][slot] -= weight * information * along[j];
      }
      curvature[slot][slot] += weight * weight * information * overlap;
    }
    if (points.length === 0) {
      gradient[slot] = 0;
      curvature[slot].fill(0);
      for (const row of curvature) row[slot] = 0;
    }
    const { decay, carry } = transition(elapsed, tape.value(timescale));
    const before = (entry: (j: number) => number) => open.reduce((sum, j) => sum + carry * entry(j), decay * entry(0));
    for (const row of [gradient, ...curvature]) row[0] = before((j) => row[j]);
    for (let k = 0; k < slots; k++) curvature[0][k] = before((j) => curvature[j][k]);
  }
  return found;
}

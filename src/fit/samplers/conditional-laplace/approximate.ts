import { clamp, total } from '../../../numerics/lists.js';
import { logNormalPdf } from '../../../numerics/special.js';
import { type Example, expectedRidge } from '../../emulator/emulator.js';
import type { Scale } from '../../prior.js';
import type { Random } from '../../random.js';
import type { LeastSquares } from '../../surface.js';
import { fromLatent, logMapDensity, toLatent } from '../../transport/map.js';
import type { Proposals } from '../proposals.js';
import { boxedNormal, type Quadratic, summit } from './boxed-normal.js';
import { looseOf } from './stiffness.js';

/** A walker whose ridge is not reached from the guess can hardly leave by a conditional move, so the limit is generous. */
const MOST_STEPS = 10;
const MOST_RESCALINGS = 5;
/** Stands for a bound in the unbounded coordinates. An amplitude that must go further has no ridge in its prior. */
const EDGE = 4.5;
/** In widths of the prior. */
const LONGEST_STEP = 0.4;
/**
 * The steps end with one that promises less than this rise in the log density. The curvature is that from before the
 * step, and with coordinates that change the light curves' shape it turns quickly: a stale one left walkers stuck.
 */
const LAST_STEP = { shapeless: 4, shaping: 0.5 };

/** The unbounded coordinate of y, kept off the bounds, where it is infinite. */
function unbounded({ toX, low, high }: Scale, y: number): number {
  const x = toX(clamp(y, low, high));
  return Number.isFinite(x) ? x : y >= high ? EDGE : -EDGE;
}

/** The point with these loose coordinates, and the stiff ones where the emulator or the nearest map expects them. */
function guess({ scales }: LeastSquares, { stiff, maps, emulator }: Proposals, loose: readonly number[]): number[] {
  const x = stiff.toSorted((a, b) => a - b).reduce<number[]>((point, k) => point.toSpliced(k, 0, 0), [...loose]);
  if (emulator) {
    const natural = looseOf(scales, stiff).map((scale, i) => scale.toY(loose[i]));
    expectedRidge(emulator, natural).forEach((y, i) => {
      x[stiff[i]] = unbounded(scales[stiff[i]], y);
    });
    return x;
  }
  const nearness = maps.map(({ weight, map }) => Math.log(weight) + logMapDensity(map, x, loose.length));
  const { map } = maps[Math.max(0, nearness.indexOf(Math.max(...nearness)))];
  const expected = fromLatent(map, toLatent(map, x, loose.length).z);
  map.order.forEach((k, i) => {
    // Far from the points it was fitted to, a polynomial is wilder than the ridge.
    if (i >= loose.length)
      x[k] = clamp(expected[k], map.centre[i] - 4 * map.scale[i], map.centre[i] + 4 * map.scale[i]);
  });
  return x;
}

/** The log density of the stiff coordinates around y, on their natural scales. */
interface Expansion extends Quadratic {
  y: number[];
  height: number;
}

/**
 * Damped Gauss-Newton steps in the stiff coordinates. They are taken on the natural scales, where a baseline is
 * linear right up to its bound: a normal density in the unbounded coordinates misses the mass there by up to e¹⁰.
 */
function climb(
  { misfit, shapeless, scales: all }: LeastSquares,
  from: number[],
  { stiff, anchor }: Proposals,
): Expansion | null {
  const scales = stiff.map((k) => all[k]);
  const enough = stiff.every((k) => shapeless.includes(k)) ? LAST_STEP.shapeless : LAST_STEP.shaping;
  const x = [...from];
  let best: { expansion: Expansion; step: number[] } | undefined;
  let reach = LONGEST_STEP;
  for (let i = 0; i < MOST_STEPS; i++) {
    const { height, gradient, precision, rescaled } = misfit(x, stiff, anchor);
    if (!best && i < MOST_RESCALINGS && rescaled.some((value) => value !== null)) {
      const wanted = stiff.map((k, j) => clamp(rescaled[j] ?? x[k], -EDGE, EDGE));
      if (stiff.some((k, j) => rescaled[j] !== null && wanted[j] === x[k])) return null;
      for (const [j, k] of stiff.entries()) x[k] = wanted[j];
      continue;
    }
    const y = scales.map((scale, j) => scale.toY(x[stiff[j]]));
    const expansion = {
      y,
      height: height + total(scales.map((scale, j) => scale.logDensity(y[j]))),
      gradient: scales.map(({ flat }, j) => gradient[j] - (flat ? 0 : y[j])),
      // For a flat prior, the 1 only keeps the matrix invertible where the data say nothing.
      precision: precision.map((row, j) => row.with(j, row[j] + 1)),
      low: scales.map(({ low }, j) => low - y[j]),
      high: scales.map(({ high }, j) => high - y[j]),
    };
    const top = expansion.height > (best?.expansion.height ?? -Infinity) ? summit(expansion) : null;
    if (top) best = { expansion, step: top.step };
    if (!best || (top && top.rise < enough)) break;
    const { expansion: base, step } = best;
    const longest = Math.max(...step.map((length, j) => Math.abs(length) / scales[j].width));
    reach = top ? Math.min(LONGEST_STEP, 2 * reach) : Math.min(reach, longest) / 4;
    scales.forEach((scale, j) => {
      x[stiff[j]] = unbounded(scale, base.y[j] + step[j] * Math.min(1, reach / longest));
    });
  }
  return best?.expansion ?? null;
}

export interface Conditional {
  draw(random: Random): number[];
  /** Of the stiff ones among the unbounded coordinates x. */
  logDensity(x: readonly number[]): number;
}

/**
 * A density for the stiff coordinates, given the loose ones: Laplace's approximation, cut off at the priors' bounds.
 * It depends on the loose coordinates alone, so it is known exactly however well the steps converged.
 */
export function conditionalLaplace(
  squares: LeastSquares,
  proposals: Proposals,
  loose: readonly number[],
): { conditional: Conditional | null; example: Example } {
  const { stiff } = proposals;
  const scales = stiff.map((k) => squares.scales[k]);
  const from = guess(squares, proposals, loose);
  const at = looseOf(squares.scales, stiff).map((scale, i) => scale.toY(loose[i]));
  const expansion = climb(squares, from, proposals);
  const normal = expansion && boxedNormal(expansion);
  if (!normal || !Number.isFinite(normal.logMass)) return { conditional: null, example: { at, found: null } };
  const { y, height } = expansion;
  const placed = (offsets: number[]) => {
    const drawn = offsets.map((offset, j) => scales[j].toX(y[j] + offset));
    return from.map((value, k) => drawn[stiff.indexOf(k)] ?? value);
  };
  const conditional: Conditional = {
    draw: (random) => placed(normal.draw(random)),
    logDensity(x) {
      const natural = scales.map((scale, j) => scale.toY(x[stiff[j]]));
      const logSlopes = scales.map((scale, j) => logNormalPdf(x[stiff[j]]) - scale.logDensity(natural[j]));
      return normal.logDensity(natural.map((value, j) => value - y[j])) + total(logSlopes);
    },
  };
  const found = { logMass: height + normal.logMass, ridge: y.map((value, j) => value + normal.middle[j]) };
  return { conditional, example: { at, found } };
}

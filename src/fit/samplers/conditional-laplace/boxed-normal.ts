import { clamp, dot, range, total, zeros } from '../../../numerics/lists.js';
import { logSumExp } from '../../../numerics/special.js';
import { cholesky, solveLower, solveUpper } from '../../matrices.js';
import { truncatedNormal } from '../../prior.js';
import type { Random } from '../../random.js';

/** gradient · s − s · precision · s / 2, for offsets s between `low` and `high`. */
export interface Quadratic {
  gradient: number[];
  precision: number[][];
  low: number[];
  high: number[];
}

/** Some draws come from a wider copy: a proposal with lighter tails than its target leaves walkers stuck there. */
const WIDTHS = [
  { share: 0.9, factor: 1.05 },
  { share: 0.1, factor: 2 },
];

const among = (matrix: number[][], set: number[]) => set.map((i) => set.map((j) => matrix[i][j]));

/** The offset of the top, pinning one coordinate after another to the bound it would cross. Null if there is no top. */
export function summit({ gradient, precision, low, high }: Quadratic): { step: number[]; rise: number } | null {
  let step = zeros(gradient.length);
  let free = range(gradient.length);
  while (free.length) {
    const lower = cholesky(among(precision, free));
    if (!lower) return null;
    const pull = free.map((i) => gradient[i] - dot(precision[i], step));
    const wanted = solveUpper(lower, solveLower(lower, pull));
    const allowed = free.map((i, j) => clamp(wanted[j], low[i], high[i]) / wanted[j] || Number(wanted[j] === 0));
    const first = allowed.indexOf(Math.min(...allowed));
    if (allowed[first] === 1) {
      step = step.map((pinned, i) => wanted[free.indexOf(i)] ?? pinned);
      break;
    }
    step[free[first]] = wanted[first] * allowed[first];
    free = free.toSpliced(first, 1);
  }
  return { step, rise: total(step.map((s, i) => s * (gradient[i] - dot(precision[i], step) / 2))) };
}

/**
 * A density of offsets close to exp(quadratic), and never outside the bounds: each coordinate is a truncated normal
 * given the earlier ones (the GHK simulator), and those that the bounds cut most come first.
 */
export function boxedNormal({ gradient, precision, low, high }: Quadratic) {
  const whole = cholesky(precision);
  if (!whole) return null;
  const centre = solveUpper(whole, solveLower(whole, gradient));
  const room = centre.map((mean, i) => {
    const whitened = solveLower(whole, zeros(centre.length).with(i, 1));
    return Math.min(mean - low[i], high[i] - mean) / Math.sqrt(dot(whitened, whitened));
  });
  // A precision's Cholesky factor conditions from its last coordinate to its first.
  const order = range(centre.length).toSorted((i, j) => room[j] - room[i]);
  const lower = cholesky(among(precision, order));
  if (!lower) return null;

  /** The place in `order`, given the offsets at the later places. */
  const conditional = (place: number, offsets: readonly number[], factor: number) => {
    const i = order[place];
    const pull = total(order.map((j, later) => (later > place ? lower[later][place] * (offsets[j] - centre[j]) : 0)));
    const [mean, width] = [centre[i] - pull / lower[place][place], factor / lower[place][place]];
    return { mean, width, scale: truncatedNormal((low[i] - mean) / width, (high[i] - mean) / width) };
  };
  const build = (factor: number, deviate: () => number) => {
    const offsets = zeros(order.length);
    for (const place of range(order.length).reverse()) {
      const { mean, width, scale } = conditional(place, offsets, factor);
      offsets[order[place]] = mean + width * scale.toY(deviate());
    }
    return offsets;
  };
  const logDensityAt = (offsets: readonly number[], factor: number) =>
    total(
      order.map((i, place) => {
        const { mean, width, scale } = conditional(place, offsets, factor);
        return scale.logDensity((offsets[i] - mean) / width) - Math.log(width);
      }),
    );

  const middle = build(1, () => 0);
  const height = total(middle.map((s, i) => s * (gradient[i] - dot(precision[i], middle) / 2)));
  return {
    /** Each coordinate at its median, given the earlier ones. */
    middle,
    /** The logarithm of the integral of exp(quadratic), as seen from `middle`. */
    logMass: height - logDensityAt(middle, 1),
    draw: (random: Random) =>
      build(WIDTHS[random.choose(WIDTHS.map(({ share }) => share))].factor, () => random.normal()),
    logDensity: (offsets: readonly number[]) =>
      logSumExp(WIDTHS.map(({ share, factor }) => Math.log(share) + logDensityAt(offsets, factor))),
  };
}

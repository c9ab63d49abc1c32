import { drawStudent, fromLatent, logChart, logStudent, toLatent } from '../atlas/chart.js';
import type { Geography } from '../atlas/geography.js';
import { cholesky, clamp, column, dot, solveLower, solveUpper, total } from '../linear.js';
import type { Random } from '../random.js';
import type { Surface } from '../surface.js';

/** A walker whose ridge is not reached from the chart's guess can hardly leave by this move, so the limit is generous. */
const MOST_STEPS = 14;
const MOST_RESCALINGS = 5;
/** An amplitude that has to go further than this is outside its prior, and there is no ridge to find. */
const EDGE = 4.5;
const LONGEST_STEP = 0.3;
/**
 * The steps end with one that promises less than this fall in χ². The curvature is that from before the step, and
 * with coordinates that change the light curves' shape it turns quickly: a stale one left walkers stuck.
 */
const LAST_STEP = { shapeless: 8, shaping: 1 };

/** The point with these loose coordinates, and the stiff ones where the nearest chart expects them. */
function guess({ stiff, atlas }: Geography, loose: readonly number[]): number[] {
  const x = stiff.toSorted((a, b) => a - b).reduce<number[]>((point, k) => point.toSpliced(k, 0, 0), [...loose]);
  const nearness = atlas.map(({ weight, chart }) => Math.log(weight) + logChart(chart, x, loose.length));
  const { chart } = atlas[Math.max(0, nearness.indexOf(Math.max(...nearness)))];
  const expected = fromLatent(chart, toLatent(chart, x, loose.length).z);
  chart.order.forEach((k, i) => {
    // Far from the points it was fitted to, a polynomial is wilder than the ridge.
    if (i >= loose.length)
      x[k] = clamp(expected[k], chart.centre[i] - 4 * chart.scale[i], chart.centre[i] + 4 * chart.scale[i]);
  });
  return x;
}

/** Damped Gauss-Newton steps in the stiff coordinates. Gives the ridge, and the Cholesky factor of its curvature. */
function climb(
  { curvature, shapeless }: Surface,
  from: number[],
  stiff: number[],
): { centre: number[]; lower: number[][] } | null {
  if (!curvature || stiff.length === 0) return { centre: from, lower: [] };
  let best: { x: number[]; height: number; step: number[]; lower: number[][] } | undefined;
  const enough = stiff.every((k) => shapeless.includes(k)) ? LAST_STEP.shapeless : LAST_STEP.shaping;
  let reach = LONGEST_STEP;
  let x = from;
  for (let i = 0; i < MOST_STEPS; i++) {
    const { height, gradient, precision, rescaled } = curvature(x, stiff);
    if (!best && i < MOST_RESCALINGS && rescaled.some((value) => value !== null)) {
      x = x.map((value, k) => clamp(rescaled[stiff.indexOf(k)] ?? value, -EDGE, EDGE));
      if (i > 0 && stiff.some((k) => Math.abs(x[k]) === EDGE)) return null;
      continue;
    }
    const lower = height > (best?.height ?? -Infinity) && cholesky(precision);
    let promised = Infinity;
    if (lower) {
      const whitened = solveLower(lower, gradient);
      best = { x, height, step: solveUpper(lower, whitened), lower };
      promised = dot(whitened, whitened);
    }
    if (!best) return null;
    const { step } = best;
    const longest = Math.max(...step.map(Math.abs));
    reach = lower ? Math.min(LONGEST_STEP, 2 * reach) : Math.min(reach, longest) / 4;
    x = best.x.map((value, k) => value + (step[stiff.indexOf(k)] ?? 0) * Math.min(1, reach / longest));
    if (promised < enough) break;
  }
  return best ? { centre: x, lower: best.lower } : null;
}

/**
 * A density for the stiff coordinates, given the loose ones: Laplace's approximation, with a Student-t's tails.
 * It depends on the loose coordinates alone, so it is known exactly however well the steps converged.
 */
export function settle(surface: Surface, geography: Geography, loose: readonly number[]) {
  const { stiff } = geography;
  const ridge = climb(surface, guess(geography, loose), stiff);
  if (!ridge) return null;
  const { centre, lower } = ridge;
  return {
    draw(random: Random): number[] {
      const offsets = solveUpper(lower, drawStudent(random, stiff.length));
      return centre.map((value, k) => value + (offsets[stiff.indexOf(k)] ?? 0));
    },
    logDensity(at: readonly number[]): number {
      const offsets = stiff.map((k) => at[k] - centre[k]);
      return (
        logStudent(stiff.map((_, j) => dot(offsets, column(lower, j)))) + total(lower.map((row, j) => Math.log(row[j])))
      );
    },
  };
}

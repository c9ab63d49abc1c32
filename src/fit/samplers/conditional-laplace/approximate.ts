import { along, clamp, total } from '../../../numerics/lists.js';
import { logNormalPdf } from '../../../numerics/special.js';
import type { Profile } from '../../emulator/examples.js';
import type { Scale } from '../../prior.js';
import type { Random } from '../../random.js';
import type { Evaluations } from '../../results.js';
import { coordinatesOf, type Posterior } from '../../target.js';
import { boxedNormal, type Quadratic, summit } from './boxed-normal.js';
import { misfitAt } from './misfit.js';

/** A walker whose ridge is not reached from the guess can hardly leave by a conditional move, so the limit is generous. */
const MOST_STEPS = 10;
const MOST_RESCALINGS = 5;
/** Stands for a bound in the unbounded coordinates. */
const EDGE = 4.5;
/** On the natural scale of a flat prior, and of a normal one: about 0.4 of its standard deviation. */
const LONGEST_STEP = { flat: 0.12, normal: 0.4 };
/** The steps end with one that promises less than this rise in the log density. */
const LAST_STEP = 4;

/** The unbounded coordinate of y, kept off the bounds, where it is infinite. */
export function unbounded({ toX, low, high }: Scale, y: number): number {
  const x = toX(clamp(y, low, high));
  return Number.isFinite(x) ? x : y >= high ? EDGE : -EDGE;
}

/** The log density of the stiff coordinates around y, on their natural scales. */
interface Expansion extends Quadratic {
  y: number[];
  height: number;
  residuals: Float64Array;
  slopes: Float64Array[];
}

/**
 * Damped Gauss-Newton steps in the stiff coordinates. They are taken on the natural scales, where a baseline is
 * linear right up to its bound: a normal density in the unbounded coordinates misses the mass there by up to e¹⁰.
 */
function climb(posterior: Posterior, from: number[], stiff: number[], evaluations: Evaluations): Expansion | null {
  const scales = stiff.map((k) => coordinatesOf(posterior)[k].scale);
  const x = [...from];
  let best: { expansion: Expansion; step: number[] } | undefined;
  let reach = 1;
  for (let i = 0; i < MOST_STEPS; i++) {
    const { height, gradient, precision, rescaled, ...linear } = misfitAt(posterior, x, stiff, evaluations);
    const wanted = stiff.map((k, j) => (rescaled[j] === null ? x[k] : clamp(rescaled[j], -EDGE, EDGE)));
    if (!best && i < MOST_RESCALINGS && stiff.some((k, j) => wanted[j] !== x[k])) {
      for (const [j, k] of stiff.entries()) x[k] = wanted[j];
      continue;
    }
    const y = scales.map((scale, j) => scale.toY(x[stiff[j]]));
    const expansion = {
      ...linear,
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
    if (!best || (top && top.rise < LAST_STEP)) break;
    const { expansion: base, step } = best;
    const longest = Math.max(
      ...step.map((length, j) => Math.abs(length) / LONGEST_STEP[scales[j].flat ? 'flat' : 'normal']),
    );
    reach = top ? Math.min(1, 2 * reach) : Math.min(reach, longest) / 4;
    scales.forEach((scale, j) => {
      x[stiff[j]] = unbounded(scale, base.y[j] + step[j] * Math.min(1, reach / longest));
    });
  }
  return best?.expansion ?? null;
}

export interface Conditional extends Profile {
  draw(random: Random): number[];
  /** Of the stiff ones among the unbounded coordinates x. */
  logDensity(x: readonly number[]): number;
}

/**
 * A density for the stiff coordinates, given the others of `from`, whose own are the first guess: Laplace's approximation,
 * cut off at the priors' bounds. It depends on `from` alone, so it is known exactly however well the steps converged.
 */
export function conditionalLaplace(
  posterior: Posterior,
  from: number[],
  stiff: number[],
  evaluations: Evaluations,
): Conditional | null {
  const scales = stiff.map((k) => coordinatesOf(posterior)[k].scale);
  const expansion = climb(posterior, from, stiff, evaluations);
  const normal = expansion && boxedNormal(expansion);
  if (!normal || !Number.isFinite(normal.logMass)) return null;
  const { y, height, residuals, slopes } = expansion;
  const placed = (offsets: number[]) => {
    const drawn = offsets.map((offset, j) => scales[j].toX(y[j] + offset));
    return from.map((value, k) => drawn[stiff.indexOf(k)] ?? value);
  };
  return {
    logMass: height + normal.logMass,
    ridge: along(y, 1, normal.middle),
    residuals: slopes.reduce((sum, column, j) => along(sum, normal.middle[j], column), Array.from(residuals)),
    draw: (random) => placed(normal.draw(random)),
    logDensity(x) {
      const natural = scales.map((scale, j) => scale.toY(x[stiff[j]]));
      const logSlopes = scales.map((scale, j) => logNormalPdf(x[stiff[j]]) - scale.logDensity(natural[j]));
      return normal.logDensity(natural.map((value, j) => value - y[j])) + total(logSlopes);
    },
  };
}

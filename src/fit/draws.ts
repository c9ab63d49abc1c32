import { InputError } from '../numerics/input-error.js';
import { along, clamp, dot, range, spaced, zeros } from '../numerics/lists.js';
import { cholesky } from './matrices.js';
import { checkCount } from './options.js';
import { coordinateOf, isLogarithmic } from './prior.js';
import type { Problem } from './problem.js';
import { createRandom, normals, seedState } from './random.js';
import type { FitResult, SampleResult } from './results.js';
import { named } from './target.js';

export interface DrawOptions {
  /** How many sets of parameters. Default 200. */
  draws?: number;
  /** For a fit's random draws. Default 1. */
  seed?: number;
}

/** Draws from the normal density of a fit's errors, on each prior's natural scale and cut at the bounds. */
function aroundFit({ free }: Problem, fit: FitResult, count: number, seed: number): number[][] {
  const random = createRandom(seedState(seed, 3));
  const lower = cholesky(fit.correlation.map((row, i) => row.with(i, 1 + 1e-12)));
  if (!lower)
    throw new InputError("The fit's correlations are not those of any density.", 'Fit again, or sample the posterior.');
  const bounds = free.map(coordinateOf);
  const draw = () => {
    const z = normals(random, free.length);
    return free.map(({ name, prior }, k) => {
      const { value, error } = fit.parameters[name];
      const offset = error * dot(lower[k], z);
      return isLogarithmic(prior) ? value * Math.exp(offset / value) : value + offset;
    });
  };
  return range(count).map(() => {
    let values = draw();
    const inside = () => values.map((value, k) => clamp(value, bounds[k].min, bounds[k].max));
    for (let tries = 0; tries < 1000 && inside().some((value, k) => value !== values[k]); tries++) values = draw();
    return inside();
  });
}

/** Sets of the free parameters: spread evenly over a posterior's draws, or drawn from a fit's errors. */
export function parameterDraws(
  problem: Problem,
  result: FitResult | SampleResult,
  { draws = 200, seed = 1 }: DrawOptions = {},
): Record<string, number>[] {
  checkCount('draws', draws, 1);
  const names = problem.free.map(({ name }) => name);
  if (names.join('\n') !== result.names.join('\n')) {
    throw new InputError(
      `The result is for ${result.names.join(', ')}, but the free parameters are ${names.join(', ')}.`,
      'Pass the project that it came from.',
    );
  }
  const rows =
    'chains' in result
      ? spaced(
          result.chains.flatMap((chain) => chain.draws),
          draws,
        )
      : aroundFit(problem, result, draws, seed);
  if (rows.length === 0) throw new InputError('The run has no draws yet.', 'Sample for longer.');
  return rows.map((row) => named(names, row));
}

/** The step, in each of a fit's errors, over which a slope is taken. */
const STEP = 0.002;
/** In e-folds. Where a flare is just beginning, its logarithm has no useful slope. */
const MOST_GROWTH = 10;

/**
 * `compute` for each draw. A fit's errors hold only to first order: a straight draw leaves the curved valley of good
 * fits, and its flux can be decades off. So its slope in each parameter is found close in, and carried out to the
 * draws, in the logarithm where it is positive.
 */
export function overDraws(
  problem: Problem,
  result: FitResult | SampleResult,
  options: DrawOptions,
  compute: (parameters: Record<string, number>) => number[],
): number[][] {
  const draws = parameterDraws(problem, result, options);
  if ('chains' in result) return draws.map((parameters) => compute(parameters));
  const centre = Object.fromEntries(result.names.map((name) => [name, result.parameters[name].value]));
  const best = compute(centre);
  const axes = problem.free.map(({ name, prior }) => {
    const { value, error } = result.parameters[name];
    const logarithmic = isLogarithmic(prior);
    const at = (offset: number) => (logarithmic ? value * Math.exp(offset / value) : value + offset);
    // Both ways, so that the model's curvature cancels.
    const [behind, ahead] = [-STEP, STEP].map((step) => compute({ ...centre, [name]: at(step * error) }));
    return {
      slopes: ahead.map((own, i) => (own - behind[i]) / (2 * STEP * error)),
      offsetOf: (draw: Record<string, number>) =>
        logarithmic ? value * Math.log(draw[name] / value) : draw[name] - value,
    };
  });
  return draws.map((draw) => {
    const changes = axes.reduce((sum, { slopes, offsetOf }) => along(sum, offsetOf(draw), slopes), zeros(best.length));
    return changes.map((change, i) =>
      best[i] > 0 ? best[i] * Math.exp(clamp(change / best[i], -MOST_GROWTH, MOST_GROWTH)) : best[i] + change,
    );
  });
}

import { InputError } from '../numerics/input-error.js';
import { cholesky, clamp, dot, range, spaced } from './linear.js';
import { checkCount } from './options.js';
import { coordinateOf } from './prior.js';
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
      return prior === 'uniform' || prior === 'normal' ? value + offset : value * Math.exp(offset / value);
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

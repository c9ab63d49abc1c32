import type { FitResult, SampleResult } from '../fit/results.js';
import { named } from '../fit/target.js';
import { spaced } from '../numerics/lists.js';
import type { Project } from './project.js';
import { simulate } from './simulate.js';

const [CHECKED, MOST_OUTSIDE] = [20, 2];

/** A posterior's best point can lie inside the model's range while much of the posterior does not. */
export function drawsOutOfRange(project: Project, result: FitResult | SampleResult): string[] {
  if (!('chains' in result) || !result.converged) return [];
  const draws = result.chains.flatMap((chain) => chain.draws);
  const found = spaced(draws, CHECKED).flatMap((draw) =>
    simulate(project, { parameters: named(result.names, draw) })
      .warnings()
      .slice(0, 1),
  );
  if (found.length <= MOST_OUTSIDE) return [];
  return [`${found.length} of ${CHECKED} draws are outside the model's range. At one of them, ${found[0]}`];
}

import type { Accuracy } from '../model/source.js';
import { InputError } from '../numerics/input-error.js';
import { createLikelihood } from './likelihood.js';
import type { Problem } from './problem.js';
import { type Posterior, posteriorOf, type Target } from './target.js';

const portable = new WeakSet<Target>();

/** The likelihood of a project's data times its priors, to fit, sample or evaluate. */
export function createPosterior(project: Problem, options: { accuracy?: Accuracy } = {}): Posterior {
  if (project.free.length === 0) {
    throw new InputError(
      'No parameter is free.',
      'Give one a prior, as in B_rad: { value: 0.3, prior: log-uniform, min: 0.01, max: 3 }.',
    );
  }
  if (project.datasets.length === 0)
    throw new InputError('The project has no data.', 'List the files to fit under data:.');
  // A copy, so that later edits to the project cannot make this posterior differ from its twins in the workers.
  const problem = structuredClone({ ...project, accuracy: options.accuracy ?? project.accuracy });
  const posterior = posteriorOf(problem, createLikelihood(problem));
  portable.add(posterior);
  return posterior;
}

/** Whether the target can be rebuilt from its `problem` alone: in a worker, or at another accuracy. */
export function isPortable(target: Target): target is Posterior {
  return portable.has(target);
}

// A cause's project with other starting values.
import { isDeepStrictEqual } from 'node:util';
import { scatteredStart } from '../../fit/minimizer/starts.js';
import { createPosterior } from '../../fit/posterior.js';
import { coordinateOf } from '../../fit/prior.js';
import { createRandom, seedState } from '../../fit/random.js';
import type { FitResult } from '../../fit/results.js';
import { bestOf } from '../../fit/standing.js';
import { thetaAt } from '../../fit/target.js';
import { isCoefficient } from '../../model/histories/history.js';
import { resolveParameters } from '../../model/resolve.js';
import { clamp } from '../../numerics/lists.js';
import type { Project } from '../project.js';

/** A start keeps within so many standard deviations of a bounded prior's middle, where it still feels the data. */
const REACH = 2.5;
/** These mean other things with an accelerator than without. */
const ELECTRONS = ['L_inj', 'L_quiet', 'gmin', 'gmax', 'p'];

/** Every parameter where the random histories are 0. */
function levelsOf(project: Project, values: Record<string, number> = {}): Record<string, number> {
  const still = project.free.filter(({ name }) => isCoefficient(name)).map(({ name }) => [name, 0] as const);
  return resolveParameters(project, { ...values, ...Object.fromEntries(still) });
}

function startingAt({ origin: _origin, ...project }: Project, values: ArrayLike<number>): Project {
  const free = project.free.map((one, k) => ({ ...one, value: values[k] }));
  const parameters = { ...project.parameters, ...Object.fromEntries(free.map(({ name, value }) => [name, value])) };
  return { ...project, free, parameters };
}

/** The project, starting from the blob, the history's curve and the calibrations that another cause's fit found. */
export function startedFrom(project: Project, leader: { project: Project; result: FitResult }): Project {
  const best = bestOf(leader.result);
  const [own, theirs] = [levelsOf(project), levelsOf(leader.project, best)];
  const comparable = (name: string) => project.model.zones === leader.project.model.zones || !ELECTRONS.includes(name);
  const sameKnots = (coefficient: string) =>
    [coefficient.split('.')[0], 't0'].every((name) =>
      isDeepStrictEqual(project.parameters[name], leader.project.parameters[name]),
    );
  const values = project.free.map((one) => {
    // A variable stands for the parameter whose level it is, as `field` does for B_rad.
    const meanings = Object.keys(own).filter((name) => {
      const definition = project.parameters[name];
      return typeof definition === 'object' && definition.text.split(' ')[0] === one.name && own[name] === one.value;
    });
    const names = [one.name, ...meanings];
    const source = names.every(comparable) ? names.find((name) => Object.hasOwn(theirs, name)) : undefined;
    if (!source) return one.value;
    if (isCoefficient(source)) return sameKnots(source) ? (best?.[source] ?? one.value) : one.value;
    const coordinate = coordinateOf(one);
    return coordinate.at(clamp(coordinate.toUnbounded(theirs[source]), -REACH, REACH)).value;
  });
  return startingAt(project, values);
}

/** The project with its start scattered, as a fit scatters its own. */
export function scattered(project: Project, seed: number, index: number): Project {
  const posterior = createPosterior(project);
  return startingAt(project, thetaAt(posterior, scatteredStart(posterior, createRandom(seedState(seed, index)))));
}

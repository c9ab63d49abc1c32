// Projects of the kinds that real flares need, each with data simulated from its own outputs and starting values.
import { loadProject, mock } from '../dist/index.js';
import { observeOutputs } from '../dist/project/observe-outputs.js';
import { inProject } from './support.mjs';

export const KINDS = ['burst', 'fortnight', 'quasar'];

export async function simulated(kind, noise = 0.1) {
  const project = observeOutputs(await loadProject(inProject(`bench/projects/${kind}.yaml`)), noise);
  return { ...project, datasets: mock(project, { seed: 1 }) };
}

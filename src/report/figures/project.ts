import type { Project } from '../../project/project.js';
import { evolve, type SimulateOptions } from '../../project/simulate.js';
import type { Figure } from '../plot/figure.js';
import { simulationFigures } from './simulation.js';

/** Runs a project's model, and gives the figures of its page. */
export const projectFigures = (project: Project, options?: SimulateOptions): Figure[] =>
  simulationFigures(project, evolve(project, options).simulation);

import type { Project } from '../project.js';
import { type Engine, inferenceEngine } from './engine.js';
import { problemOf } from './inputs.js';
import { calibrationEngine } from './replicates.js';
import type { RunSettings } from './run.js';

export function createEngine(project: Project, settings: RunSettings): Engine {
  return (settings.kind === 'calibrate' ? calibrationEngine : inferenceEngine)(problemOf(project), settings);
}

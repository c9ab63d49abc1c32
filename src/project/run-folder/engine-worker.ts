import { workerData } from 'node:worker_threads';
import { serve } from '../../fit/pool.js';
import { createEngine } from './create-engine.js';
import type { Resumable } from './engine.js';
import type { Inputs } from './inputs.js';

const { project, manifest } = workerData as Inputs;
const engine = createEngine(project, manifest.settings);
serve((task: Resumable) => engine.advance(task));

import { workerData } from 'node:worker_threads';
import { serve } from '../../fit/pool.js';
import type { Shared } from '../../fit/sampler/state.js';
import type { Resumable } from '../../fit/scheduler.js';
import { createEngine } from './create-engine.js';
import type { Inputs } from './inputs.js';

const { project, manifest } = workerData as Inputs;
const engine = createEngine(project, manifest.settings);
serve((task: Resumable, shared: Shared) => engine.advance(task, shared));

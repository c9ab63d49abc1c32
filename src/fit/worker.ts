import { workerData } from 'node:worker_threads';
import { advanceTask, type Task } from './job.js';
import { serve } from './pool.js';
import { createPosterior } from './posterior.js';
import type { Problem } from './problem.js';
import type { Shared } from './sampler/state.js';

const posterior = createPosterior(workerData as Problem);
serve((task: Task, shared: Shared) => advanceTask(posterior, task, shared));

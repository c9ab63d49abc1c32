import { workerData } from 'node:worker_threads';
import { serve } from '../fit/pool.js';
import { createPosterior } from '../fit/posterior.js';
import type { Problem } from '../fit/problem.js';
import { type Batch, evaluateBatch } from './batch.js';

const posterior = createPosterior(workerData as Problem);
serve((batch: Batch) => evaluateBatch(posterior, batch));

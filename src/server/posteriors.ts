import { availableParallelism } from 'node:os';
import { checkCount } from '../fit/options.js';
import { createPool, type Pool } from '../fit/pool.js';
import { createPosterior } from '../fit/posterior.js';
import type { Posterior } from '../fit/target.js';
import { range } from '../numerics/lists.js';
import { Place } from '../project/file/place.js';
import { accuracy as accuracySchema } from '../project/file/schema.js';
import { validate } from '../project/file/validate.js';
import type { Project } from '../project/project.js';
import { type Batch, evaluateBatch, runsModel } from './batch.js';
import { cacheOf, type Reference } from './objects.js';

export interface ProjectRecipe {
  project: string;
  accuracy?: unknown;
}

export function projectOf({ project, accuracy }: ProjectRecipe): Project {
  const parsed = JSON.parse(project) as Project;
  return { ...parsed, accuracy: validate(accuracySchema, accuracy ?? parsed.accuracy, new Place().at('accuracy')) };
}

export const workersOf = (workers?: number | null): number =>
  checkCount('workers', workers ?? availableParallelism(), 1, 1024);

const posteriorOf = cacheOf((recipe: ProjectRecipe) => createPosterior(projectOf(recipe)));

/** A large batch goes out in pieces of about this many points, so that a worker with slow ones holds nobody up. */
const PIECE = 32;
/** A worker holds about 100 MB, so only the latest posteriors keep theirs. Two let a pair be compared. */
const MOST_POOLS = 2;
let pools: { posterior: Posterior; workers: number; pool: Pool<Batch, Float64Array> }[] = [];

function poolFor(posterior: Posterior, workers: number): Pool<Batch, Float64Array> {
  const found = pools.find((each) => each.posterior === posterior && each.workers === workers);
  if (found) return found.pool;
  const script = new URL('./batch-worker.js', import.meta.url);
  pools.unshift({ posterior, workers, pool: createPool(script, posterior.problem, workers) });
  for (const { pool } of pools.splice(MOST_POOLS)) void pool.close();
  return pools[0].pool;
}

/** Evaluates a batch, on several threads where that pays. The numbers do not depend on how many. */
export async function spread(posterior: Posterior, batch: Batch, workers: number): Promise<Float64Array> {
  const size = posterior.names.length;
  const count = batch.points.length / size;
  if (workers === 1 || count < 2 || !runsModel(batch)) return evaluateBatch(posterior, batch);
  const pool = poolFor(posterior, workers);
  const pieces = Math.min(count, workers * Math.ceil(count / workers / PIECE));
  const edge = (piece: number) => size * Math.round((piece * count) / pieces);
  try {
    const parts = await Promise.all(
      range(pieces).map((i) => pool.run({ name: batch.name, points: batch.points.slice(edge(i), edge(i + 1)) })),
    );
    return new Float64Array(parts.flatMap((part) => Array.from(part)));
  } catch (error) {
    // A pool that has lost a worker refuses all further work.
    pools = pools.filter((each) => each.pool !== pool);
    await pool.close();
    throw error;
  }
}

interface Call {
  of: Reference<ProjectRecipe>;
  workers: number | null;
}

export const POSTERIOR_METHODS = {
  async posterior({ of, workers }: Call) {
    workersOf(workers);
    const { names, start } = await posteriorOf(of);
    return { names, start };
  },

  async evaluate({ of, name, points, workers }: Call & { name: Batch['name']; points: number[] }) {
    const posterior = await posteriorOf(of);
    // Counting the cores reads the system, which a single point need not wait for.
    const threads = points.length > posterior.names.length ? workersOf(workers) : 1;
    return spread(posterior, { name, points: new Float64Array(points) }, threads);
  },
};

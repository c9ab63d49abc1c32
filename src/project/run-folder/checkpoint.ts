import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../numerics/input-error.js';
import { listFolder } from './atomic.js';
import type { Engine, Resumable, Rounds } from './engine.js';
import { readStored, writeStored } from './stored.js';

/*
 * state.json is the run at the start of its current round. tasks/ROUND-INDEX.json is one task of that round, further
 * on. A file for each task lets many hosts work at once, and only the merge needs the folder to itself.
 */

export interface Checkpoint {
  job: Rounds;
  /** The run's running time so far. */
  seconds: number;
}

const taskPath = (folder: string, round: number, index: number) => join(folder, 'tasks', `${round}-${index}.json`);

function readTask(path: string): { task: Resumable; seconds: number } | undefined {
  try {
    return readStored(path, 'task', '');
  } catch (error) {
    // The task starts its round again, and gives the same numbers.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The furthest state on disk. `only` limits the tasks read: a thousand array elements need not each read all. */
export function loadCheckpoint(folder: string, engine: Engine, only?: number[]): Checkpoint {
  const remedy = 'Delete it and run the same command: the run starts again and gives the same result.';
  const saved = readStored<Checkpoint>(join(folder, 'state.json'), 'state', remedy);
  const state = saved ? { ...saved, job: engine.upgrade(saved.job) } : { job: engine.start(), seconds: 0 };
  for (const index of only ?? state.job.tasks.keys()) {
    const later = readTask(taskPath(folder, state.job.round, index));
    if (!later) continue;
    state.job.tasks[index] = later.task;
    state.seconds = Math.max(state.seconds, later.seconds);
  }
  return state;
}

export function saveTask(folder: string, { job, seconds }: Checkpoint, index: number): void {
  writeStored(taskPath(folder, job.round, index), 'task', { seconds, task: job.tasks[index] });
}

/** Saves the start of a round, and only then drops the tasks that led to it. */
export function saveRound(folder: string, state: Checkpoint): void {
  writeStored(join(folder, 'state.json'), 'state', state);
  const tasks = join(folder, 'tasks');
  for (const name of listFolder(tasks)) rmSync(join(tasks, name), { force: true });
}

export const pendingTasks = (job: Rounds): number[] => job.tasks.flatMap((task, index) => (task.done ? [] : index));

import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ProbePoint } from '../../fit/probe.js';
import type { Resumable, Rounds } from '../../fit/scheduler.js';
import { InputError } from '../../numerics/input-error.js';
import { listFolder } from './atomic.js';
import { keepCopy } from './earlier.js';
import type { Engine } from './engine.js';
import { readStored, writeStored } from './stored.js';
import { STATE_UPGRADES } from './upgrades.js';

/*
 * state.json is the run at the start of its current round. tasks/ROUND-INDEX.json is one task of that round, further
 * on. A file for each task lets many hosts work at once, and only the merge needs the folder to itself.
 */

export interface Checkpoint {
  job: Rounds;
  /** The run's running time so far. */
  seconds: number;
  /** Of the model that does this round. It is stored before any task, and absent if that model is unknown. */
  probe?: ProbePoint[];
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
  const saved = readStored<Checkpoint>(join(folder, 'state.json'), 'state', remedy, STATE_UPGRADES);
  const state = saved ?? { job: engine.start(), seconds: 0 };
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
export function saveRound(folder: string, engine: Engine, { job, seconds }: Checkpoint): void {
  writeStored(join(folder, 'state.json'), 'state', { job, seconds, probe: engine.probe(job) });
  const tasks = join(folder, 'tasks');
  for (const name of listFolder(tasks)) rmSync(join(tasks, name), { force: true });
}

/** Whether this flarefit's model is the one that does the checkpoint's round. */
export const isSameModel = (engine: Engine, { probe }: Checkpoint): boolean =>
  probe !== undefined && engine.matches(probe);

/**
 * The checkpoint from which this flarefit may go on, stored. Work that another model did is never joined to this
 * one's: it is copied to `earlier/`, and `notice` says so. The caller holds the whole folder's lock.
 */
export function openCheckpoint(folder: string, engine: Engine): Checkpoint & { notice?: string } {
  const state = loadCheckpoint(folder, engine);
  if (state.job.tasks.length === 0 || isSameModel(engine, state)) return state;
  const tasks = listFolder(join(folder, 'tasks'))
    .filter((name) => name.startsWith(`${state.job.round}-`))
    .map((name) => join('tasks', name));
  if (tasks.length === 0 && !existsSync(join(folder, 'state.json'))) {
    saveRound(folder, engine, state);
    return state;
  }
  const copy = keepCopy(folder, `round-${state.job.round}`, ['project.json', 'state.json', ...tasks, 'run.json']);
  const renewed = { job: engine.restart(state.job), seconds: state.seconds };
  saveRound(folder, engine, renewed);
  const cause = state.probe
    ? 'by a flarefit whose model gives another ln L'
    : 'by an earlier flarefit, whose model may give another ln L';
  const notice =
    `${folder} was begun ${cause}. Its best points are kept as starts, and any draws or replicates are made again. ` +
    `The run as it stood is in ${copy}.`;
  return { ...renewed, notice };
}

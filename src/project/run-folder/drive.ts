import { createPool } from '../../fit/pool.js';
import type { Shared } from '../../fit/sampler/state.js';
import { pendingTasks, type Resumable, type Rounds, runRounds, type Schedule, type Stop } from '../../fit/scheduler.js';
import { GRACE_SECONDS } from '../../fit/time-limit.js';
import { InputError } from '../../numerics/input-error.js';
import { type Checkpoint, isSameModel, loadCheckpoint, openCheckpoint, saveRound, saveTask } from './checkpoint.js';
import { createEngine } from './create-engine.js';
import type { Engine, Progress } from './engine.js';
import { readInputs } from './inputs.js';
import type { Lock } from './lock.js';

export interface DriveOptions extends Pick<Schedule<Rounds, Resumable>, 'workers' | 'signal' | 'only' | 'mostTasks'> {
  /** Stops when the run's running time, over all sittings, reaches this many seconds. */
  until?: number;
  /** Likewise, but it waits for the slices under way, however long they take. */
  restAt?: number;
  onProgress?: (progress: Progress, seconds: number) => void;
  /** Hears what the user must be told of this sitting. */
  onNotice?: (notice: string) => void;
}

/** After a save, the next waits this many times as long as it took: a slow shared disk then costs about 2%. */
const WORK_PER_SAVE = 50;

const TOO_SHORT =
  'The time budget ran out before any step of the work had ended, so nothing was gained. Give a longer one.';

/** An array element does not have the folder to itself, so it cannot start the work again as a whole run does. */
function loadShare(folder: string, engine: Engine, only: number[]): Checkpoint {
  const state = loadCheckpoint(folder, engine, only);
  if (isSameModel(engine, state)) return state;
  const remedy = 'Check that every node has the same flarefit, and run the command that submitted it again.';
  throw new InputError('another flarefit, whose model may differ, submitted this run', remedy, { file: folder });
}

/**
 * Takes the run in a folder as far as it can, from wherever it was. A run on one machine is one call. On a cluster
 * each array element makes a call with `only`, and the job that follows them makes one with `mostTasks`.
 */
export async function drive(folder: string, lock: Lock, options: DriveOptions): Promise<Stop> {
  const { workers, until = Number.POSITIVE_INFINITY, signal, only, mostTasks } = options;
  const inputs = readInputs(folder);
  const engine = createEngine(inputs.project, inputs.manifest.settings);
  const { notice, ...state }: ReturnType<typeof openCheckpoint> = only
    ? loadShare(folder, engine, only)
    : openCheckpoint(folder, engine);
  if (notice) options.onNotice?.(notice);
  const end = Math.min(until, options.restAt ?? until);
  const origin = performance.now() - state.seconds * 1000;
  const tick = () => {
    state.seconds = (performance.now() - origin) / 1000;
    options.onProgress?.(engine.progress(state.job), state.seconds);
  };

  const unsaved = new Set<number>();
  let nextSave = 0;
  const save = () => {
    const began = performance.now();
    lock.confirm();
    for (const index of unsaved) saveTask(folder, state, index);
    unsaved.clear();
    nextSave = performance.now() + WORK_PER_SAVE * (performance.now() - began);
  };

  // Even one worker is a thread, so that this one is free to hear a signal and to keep the lock alive.
  const pool = createPool<Resumable, Resumable, Shared>(
    new URL('./engine-worker.js', import.meta.url),
    inputs,
    workers,
  );
  let slices = 0;
  try {
    tick();
    const { stop, dropped } = await runRounds<Rounds, Resumable>(state.job, {
      workers,
      signal,
      only,
      mostTasks,
      restAfter: end - state.seconds,
      dropAfter: until - state.seconds + GRACE_SECONDS,
      advancer(job) {
        const shared = engine.shared(job);
        return (task) => pool.run(task, shared);
      },
      merge: (job) => engine.merge(job),
      onStep(job, index) {
        state.job = job;
        tick();
        if (index === undefined) {
          lock.confirm();
          unsaved.clear();
          return saveRound(folder, engine, state);
        }
        unsaved.add(index);
        slices++;
        if (performance.now() >= nextSave) save();
      },
    });
    if (dropped && stop === 'out of time') {
      // A task is saved all the same, since it carries the time that was spent.
      tick();
      unsaved.add((only ?? pendingTasks(state.job))[0]);
      if (slices === 0) options.onNotice?.(TOO_SHORT);
    }
    return stop;
  } finally {
    await pool.close();
    if (unsaved.size > 0) save();
  }
}

// Deals the tasks of a job's rounds to workers. Fits, posteriors and calibrations all run through here.
import { range } from '../numerics/lists.js';
import { timeLimit } from './time-limit.js';

export interface Resumable {
  done: boolean;
}

/** A job's whole state, as plain data. The tasks of a round are independent; none are left once it has finished. */
export interface Rounds<T extends Resumable = Resumable> {
  round: number;
  tasks: T[];
}

export type Stop = 'finished' | 'out of time' | 'interrupted' | 'handed back';

export interface Schedule<J extends Rounds<T>, T extends Resumable> {
  workers: number;
  /** Gives what takes a task of this round one slice further. */
  advancer(job: J): (task: T) => Promise<T>;
  merge(job: J): J;
  /** No slice begins after `restAfter` seconds, and those under way are dropped after `dropAfter`. */
  restAfter: number;
  dropAfter: number;
  signal?: AbortSignal;
  /** Works on these tasks of the current round alone, and leaves the merge to another process. */
  only?: number[];
  /** Hands back a round with more pending tasks than this, for the caller to spread over a cluster. */
  mostTasks?: number;
  /** Awaited after each slice, with its task's index, and after each merge. */
  onStep(job: J, index?: number): unknown;
}

export const pendingTasks = (job: Rounds): number[] => job.tasks.flatMap((task, index) => (task.done ? [] : index));

/** Takes a job as far as it can. `dropped` tells whether slices were under way when it stopped. */
export async function runRounds<J extends Rounds<T>, T extends Resumable>(
  from: J,
  schedule: Schedule<J, T>,
): Promise<{ job: J; stop: Stop; dropped: boolean }> {
  const { workers, signal, only, mostTasks = Infinity } = schedule;
  const end = performance.now() + 1000 * schedule.restAfter;
  const limit = timeLimit(schedule.dropAfter, signal);
  let [job, halted] = [from, false];
  const going = () => !halted && !signal?.aborted && performance.now() < end;
  const stopped = (stop: Stop, dropped = false) => ({ job, stop, dropped });

  async function lane(queue: number[], advance: (task: T) => Promise<T>): Promise<void> {
    for (let index = queue.shift(); index !== undefined && going(); index = queue.shift()) {
      const task = await advance(job.tasks[index]);
      if (halted) return;
      job = { ...job, tasks: job.tasks.with(index, task) };
      // A few tasks take turns: the last ones then end together, and replicates still finish one after another.
      if (!task.done) queue.splice(2 * workers, 0, index);
      await schedule.onStep(job, index);
    }
  }

  try {
    while (job.tasks.length) {
      const pending = pendingTasks(job).filter((index) => only?.includes(index) ?? true);
      if (only && pending.length === 0) return stopped('handed back');
      if (signal?.aborted) return stopped('interrupted');
      if (pending.length === 0) {
        job = schedule.merge(job);
        await schedule.onStep(job);
        continue;
      }
      if (!going()) return stopped('out of time');
      if (pending.length > mostTasks) return stopped('handed back');
      const advance = schedule.advancer(job);
      if (!(await limit.allows(Promise.all(range(workers).map(() => lane(pending, advance))))))
        return stopped(signal?.aborted ? 'interrupted' : 'out of time', true);
    }
    return stopped('finished');
  } finally {
    halted = true;
    limit.clear();
  }
}

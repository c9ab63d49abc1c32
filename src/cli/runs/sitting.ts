import type { Stop } from '../../fit/scheduler.js';
import { removePartials } from '../../project/run-folder/atomic.js';
import { type DriveOptions, drive } from '../../project/run-folder/drive.js';
import type { Lock } from '../../project/run-folder/lock.js';
import { hasResult, readRunFolder, storeResult } from '../../project/run-folder/read-run.js';
import type { Run } from '../../project/run-folder/run.js';
import { EXIT, type SharedFlags, warn } from '../common.js';
import { showProgress } from './progress.js';

/** Aborts on Ctrl-C, on a closed terminal or on a scheduler's TERM. A second Ctrl-C ends the process at once. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  process.once('SIGINT', () => controller.abort());
  // Slurm and the job's script may each send one.
  for (const name of ['SIGTERM', 'SIGHUP']) process.on(name, () => controller.abort());
  return controller.signal;
}

export function reportInterruption(folder: string): void {
  warn(`Interrupted. The work so far is saved in ${folder}, and the same command resumes it.`);
  process.exitCode = EXIT.failure;
}

/** Works on a run, showing progress. */
export async function sit(folder: string, lock: Lock, flags: SharedFlags, options: DriveOptions): Promise<Stop> {
  if (hasResult(folder)) return 'finished';
  const progress = showProgress(flags);
  try {
    return await drive(folder, lock, { ...options, onProgress: progress.update, onNotice: warn });
  } finally {
    progress.stop();
  }
}

/** Reads a run that has stopped, and stores its result if it has finished. The caller holds the lock. */
export async function conclude(folder: string): Promise<Run> {
  const run = await readRunFolder(folder);
  removePartials(folder);
  storeResult(run);
  return run;
}

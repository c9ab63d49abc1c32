import { InputError } from '../../numerics/input-error.js';
import { loadProject } from '../../project/load.js';
import type { Project } from '../../project/project.js';
import { createEngine } from '../../project/run-folder/create-engine.js';
import { isRunFolder, isVacant } from '../../project/run-folder/inputs.js';
import type { RunSettings } from '../../project/run-folder/run.js';
import { activeJobs } from '../../project/slurm/submission.js';
import { note, type SharedFlags } from '../common.js';

/** Loads a project, and refuses one that cannot be run before any folder is made for it. */
export async function loadRunnable(path: string, settings: RunSettings, flags: SharedFlags): Promise<Project> {
  const loaded = await loadProject(path);
  const project = { ...loaded, accuracy: flags.accuracy ?? loaded.accuracy };
  note(flags, ...project.notes);
  try {
    createEngine(project, settings).start();
  } catch (error) {
    throw error instanceof InputError && !error.file
      ? new InputError(error.problem, error.remedy, { file: path })
      : error;
  }
  return project;
}

export function requireOwnFolder(folder: string, ours = isRunFolder(folder)): void {
  if (ours || isVacant(folder)) return;
  throw new InputError('this already holds other files', 'Name a new or empty folder with --out.', { file: folder });
}

/** A job that is only waiting holds no lock. */
export function requireNoJobs(folder: string): void {
  const jobs = activeJobs(folder) ?? [];
  if (jobs.length === 0) return;
  throw new InputError(
    `${jobs.length} of its Slurm jobs are waiting or running`,
    'Follow them with flarefit status, or stop them with flarefit cancel.',
    { file: folder },
  );
}

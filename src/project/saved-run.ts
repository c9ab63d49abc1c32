import { readText } from '../data/text.js';
import type { Channel, Population } from '../model/source.js';
import { InputError } from '../numerics/input-error.js';
import type { Project } from './project.js';

const FORMAT = 'flarefit-simulation';
const VERSION = 1;

export interface SavedRun {
  outputs: Project['outputs'];
  /** The data's highest frequency, and what the project measures. Runs saved without those give the first for both. */
  highestNu?: number;
  inUse?: Channel[];
  derived?: Project['derived'];
  /** Each flare's electrons at the end, so that a project can start from them without loading the solver. */
  populations: Population[];
  /** The simulation's own. */
  state: unknown;
}

export const damagedRun = (file: string): InputError =>
  new InputError(
    'this is not a saved simulation, or it is damaged',
    'Name a file that "flarefit simulate --save" or run.save() wrote.',
    { file },
  );

export async function writeSavedRun(path: string, run: SavedRun): Promise<void> {
  const { writeOwn } = await import('./run-folder/own-files.js');
  writeOwn({ [path]: `${JSON.stringify({ format: FORMAT, version: VERSION, ...run })}\n` }, 'simulate');
}

export async function readSavedRun(file: string): Promise<SavedRun> {
  const text = await readText(file);
  let saved: (Partial<SavedRun> & { format?: unknown; version?: unknown }) | null;
  try {
    saved = JSON.parse(text) as typeof saved;
  } catch {
    throw damagedRun(file);
  }
  if (saved?.format !== FORMAT) throw damagedRun(file);
  if (saved.version !== VERSION) {
    const problem = `this saved simulation has version ${JSON.stringify(saved.version)}, and this flarefit reads ${VERSION}`;
    throw new InputError(problem, 'Install a newer flarefit.', { file });
  }
  const { outputs, highestNu, inUse, derived, populations, state } = saved;
  if (!outputs || !Array.isArray(populations) || !state) throw damagedRun(file);
  return { outputs, highestNu, inUse, derived, populations, state };
}

/** The radiator's electrons at the end of a saved simulation. */
export async function readFinalPopulation(file: string): Promise<Population> {
  const { populations } = await readSavedRun(file);
  if (populations.length !== 1) {
    throw new InputError(`this run has ${populations.length} flares`, 'Start from a run that has one.', { file });
  }
  const { gamma, number } = populations[0] ?? {};
  const numeric = [gamma, number].every((values) => Array.isArray(values) && values.every(Number.isFinite));
  if (!numeric || gamma.length !== number.length) throw damagedRun(file);
  return { gamma, number };
}

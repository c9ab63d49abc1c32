import { join } from 'node:path';
import { InputError } from '../../numerics/input-error.js';
import { readInputs } from './inputs.js';
import type { Outcome, Run } from './run.js';
import { readStored } from './stored.js';

/** Reads the folder that `fit`, `sample` or `calibrate` wrote, or is still writing. */
export async function readRun(folder: string): Promise<Run> {
  const { manifest, project } = readInputs(folder);
  const stored = readStored<Outcome & { seconds: number }>(join(folder, 'result.json'), 'result', 'Delete it.');
  if (!stored) throw new InputError('this run has no result yet', 'Resume it.', { file: folder });
  return { ...manifest, ...stored, folder, project, finished: true };
}

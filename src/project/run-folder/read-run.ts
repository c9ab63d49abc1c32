import { join } from 'node:path';
import { type Checkpoint, loadCheckpoint } from './checkpoint.js';
import { createEngine } from './create-engine.js';
import type { Engine } from './engine.js';
import { readInputs } from './inputs.js';
import type { Outcome, Run } from './run.js';
import { readStored, writeStored } from './stored.js';

type Summary = Outcome & { seconds: number; finished: boolean };

const summarize = (engine: Engine, { job, seconds }: Checkpoint): Summary => ({
  ...engine.outcome(job),
  seconds,
  finished: job.tasks.length === 0,
});

/** Undefined until the run has finished. It stands alone, so any later flarefit can read it. */
export const readResult = (folder: string): Summary | undefined =>
  readStored(join(folder, 'result.json'), 'result', 'Delete it and run the same command, which writes it again.');

/** Reads the folder that `fit`, `sample` or `calibrate` wrote, or is still writing. It takes no lock. */
export async function readRunFolder(folder: string): Promise<Run> {
  const inputs = readInputs(folder);
  let summary = readResult(folder);
  if (!summary) {
    const engine = createEngine(inputs.project, inputs.manifest.settings);
    summary = summarize(engine, loadCheckpoint(folder, engine));
  }
  return { ...inputs.manifest, ...summary, folder, project: inputs.project };
}

/** The caller holds the lock. */
export function storeResult({ folder, kind, result, seconds, finished }: Run): void {
  if (finished && !readResult(folder))
    writeStored(join(folder, 'result.json'), 'result', { kind, finished, seconds, result });
}

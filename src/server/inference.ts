import { settingsOf } from '../cli/runs/flags.js';
import { requireNoJobs, requireOwnFolder, versionWarnings } from '../cli/runs/prepare.js';
import { describeProgress } from '../cli/runs/progress.js';
import { allowanceAfter, publish } from '../cli/runs/publish.js';
import { conclude } from '../cli/runs/sitting.js';
import type { SampleOptions } from '../fit/options.js';
import { InputError } from '../numerics/input-error.js';
import { loadCheckpoint } from '../project/run-folder/checkpoint.js';
import { chooseFolder } from '../project/run-folder/choose-folder.js';
import { createEngine } from '../project/run-folder/create-engine.js';
import { drive } from '../project/run-folder/drive.js';
import { storeInputs } from '../project/run-folder/inputs.js';
import { withLock } from '../project/run-folder/lock.js';
import { hasResult, readRunFolder } from '../project/run-folder/read-run.js';
import type { Context } from './context.js';
import { type ProjectRecipe, projectOf, workersOf } from './posteriors.js';
import { describeResult } from './results.js';

export interface Inference extends ProjectRecipe {
  kind: 'fit' | 'sample';
  options: SampleOptions;
  folder: string;
  /** Set where the user named no folder. The run then takes `folder`, `folder-2` and so on, and writes no tables. */
  scratch: boolean;
  workers: number | null;
  seconds: number | null;
}

/** The command's messages name its flags, and the client has keywords. */
export function inKeywords(error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  const reword = (text: string) =>
    text.replace(/(?<= )--([a-z-]+)/g, (_, flag: string) => `${flag.replaceAll('-', '_')}=`);
  return new InputError(reword(error.problem), reword(error.remedy), error);
}

async function work(request: Inference, { signal, progress }: Context) {
  const project = projectOf(request);
  const settings = settingsOf(request.kind, request.options);
  const workers = workersOf(request.workers);
  const seconds = request.seconds ?? Infinity;
  if (!(seconds > 0)) throw new InputError(`seconds is ${seconds}.`, 'Give a positive number, or None for no limit.');
  // A project or a setting that cannot be run is refused before any folder is made for it.
  const engine = createEngine(project, settings);
  engine.start();
  const { folder } = request.scratch ? chooseFolder(request.folder, project, settings) : request;
  requireOwnFolder(folder);

  return withLock(folder, {}, async (lock) => {
    requireNoJobs(folder);
    // The project may have been loaded long ago. Its files may since have changed or gone, so they are not copied.
    const origin = project.origin && { ...project.origin, files: [] };
    const { manifest } = storeInputs(folder, { ...project, origin }, settings);
    const warnings = versionWarnings(folder, manifest.versions);
    if (!hasResult(folder)) {
      await drive(folder, lock, {
        workers,
        signal,
        until: loadCheckpoint(folder, engine).seconds + seconds,
        onNotice: (notice) => warnings.push(notice),
        onProgress: (now, spent) => progress({ ...now, seconds: spent, text: describeProgress(now, spent) }),
      });
    }
    if (signal.aborted) throw new Error(`The server was told to stop. The work so far is saved in ${folder}.`);
    const run = await conclude(folder);
    if (!request.scratch)
      warnings.push(...(await publish(run, { seconds: allowanceAfter(seconds), workers })).warnings);
    return describeResult(run, warnings);
  });
}

export const infer = (request: Inference, context: Context) =>
  work(request, context).catch((error: unknown) => {
    throw inKeywords(error);
  });

export const read = async ({ folder }: { folder: string }) => describeResult(await readRunFolder(folder));

/** Writes the tables and the page of a run that has been copied out of the scratch folder. */
export const write = ({ folder }: { folder: string }) =>
  withLock(folder, {}, async () => (await publish(await conclude(folder))).files);

import { timeAdvice } from '../../fit/run.js';
import { pendingTasks } from '../../fit/scheduler.js';
import { loadCheckpoint, openCheckpoint } from '../../project/run-folder/checkpoint.js';
import { chooseFolder } from '../../project/run-folder/choose-folder.js';
import { createEngine } from '../../project/run-folder/create-engine.js';
import { storeInputs } from '../../project/run-folder/inputs.js';
import { withLock } from '../../project/run-folder/lock.js';
import { hasResult } from '../../project/run-folder/read-run.js';
import type { Manifest, RunSettings } from '../../project/run-folder/run.js';
import { EXIT, note, outputFolder, print, printJson, warn } from '../common.js';
import { sendToCluster } from './cluster.js';
import { type RunFlags, workersOf } from './flags.js';
import { loadRunnable, requireNoJobs, requireOwnFolder, versionWarnings } from './prepare.js';
import { formatDuration } from './progress.js';
import { allowanceAfter, type Published, publish } from './publish.js';
import { conclude, reportInterruption, sit, stopSignal } from './sitting.js';
import { formatRun, runAsJson } from './summary.js';

/** Writes what a stopped run has found, prints it and sets the exit code. The caller holds the lock. */
export async function deliver(folder: string, flags: RunFlags): Promise<void> {
  const run = await conclude(folder);
  const advice = [
    run.finished ? '' : 'The time budget ran out: the same command goes on from here.',
    run.kind === 'sample' ? timeAdvice(run.result, run.seconds) : '',
  ].join(' ');
  let exported: Published | undefined;
  try {
    exported = await publish(run, { seconds: allowanceAfter(flags.budget), workers: workersOf(flags) });
  } finally {
    // A table or page that could not be written must not hide the result.
    const warnings = [...run.result.warnings, ...(exported?.warnings ?? [])];
    if (flags.json)
      printJson({ ...runAsJson(run), warnings, derived: run.kind === 'calibrate' ? undefined : exported?.derived });
    else print(formatRun(run, advice.trim()));
    warn(...warnings);
  }
  note(
    flags,
    '',
    `${formatDuration(run.seconds)} of work. In ${folder}: ${exported.files.join(', ') || 'no tables yet'}`,
  );
  if (!(run.finished && run.result.converged)) process.exitCode = EXIT.notConverged;
}

function announce(folder: string, { versions }: Manifest, seconds: number, flags: RunFlags): void {
  warn(...versionWarnings(folder, versions));
  if (hasResult(folder)) return note(flags, `${folder} has finished already.`);
  if (seconds > 0) note(flags, `Resuming ${folder} after ${formatDuration(seconds)} of work.`);
}

/** Starts or resumes the run of one project, here or on a cluster. */
export async function runProject(path: string, settings: RunSettings, flags: RunFlags): Promise<void> {
  const project = await loadRunnable(path, settings, flags);
  const base = outputFolder(flags, path, settings.kind);
  const { folder, note: kept } = flags.out === undefined ? chooseFolder(base, project, settings) : { folder: base };
  if (kept) note(flags, `${kept} This run goes to ${folder}.`);
  requireOwnFolder(folder);

  await withLock(folder, {}, async (lock) => {
    requireNoJobs(folder);
    const inputs = storeInputs(folder, project, settings);
    const engine = createEngine(inputs.project, inputs.manifest.settings);
    const { seconds } = loadCheckpoint(folder, engine);
    announce(folder, inputs.manifest, seconds, flags);
    const until = flags.budget && seconds + flags.budget;
    const { job, notice } = flags.on && !hasResult(folder) ? openCheckpoint(folder, engine) : {};
    if (notice) warn(notice);
    if (job?.tasks.length) {
      const pending = pendingTasks(job);
      // A round that only lacks its merge goes out as one element with nothing to do.
      return sendToCluster(
        folder,
        pending.length > 0 ? pending : [0],
        { projects: [project], kind: settings.kind, round: job.round, until: until ? { '.': until } : {} },
        flags,
      );
    }
    const reason = await sit(folder, lock, flags, { workers: workersOf(flags), until, signal: stopSignal() });
    return reason === 'interrupted' ? reportInterruption(folder) : deliver(folder, flags);
  });
}

import { join } from 'node:path';
import { InputError } from '../../numerics/input-error.js';
import type { Project } from '../../project/project.js';
import {
  memberFolder,
  memberNames,
  mergeCatalogue,
  readCatalogue,
  storeCatalogue,
} from '../../project/run-folder/catalogue.js';
import { loadCheckpoint } from '../../project/run-folder/checkpoint.js';
import { createEngine } from '../../project/run-folder/create-engine.js';
import type { DriveOptions } from '../../project/run-folder/drive.js';
import { storeInputs } from '../../project/run-folder/inputs.js';
import { withLock } from '../../project/run-folder/lock.js';
import { hasResult } from '../../project/run-folder/read-run.js';
import type { RunSettings } from '../../project/run-folder/run.js';
import { EXIT, note, print, printJson, reportFailure, type SharedFlags, warn } from '../common.js';
import { sendToCluster } from './cluster.js';
import { type RunFlags, workersOf } from './flags.js';
import { loadRunnable, requireNoJobs, requireOwnFolder, versionWarnings } from './prepare.js';
import { allowanceAfter, publish } from './publish.js';
import { conclude, reportInterruption, sit, stopSignal } from './sitting.js';
import { formatCatalogue } from './summary.js';

interface Members extends Pick<DriveOptions, 'workers' | 'signal'> {
  names: string[];
  until: Record<string, number>;
  /** Seconds to wait for a run's lock. */
  patience?: number;
}

/** Takes whole runs of a catalogue to their end, one after another. One that fails does not stop the rest. */
export async function runMembers(catalogue: string, members: Members, flags: RunFlags): Promise<void> {
  const { names, workers, signal, patience } = members;
  const until = new Map(Object.entries(members.until));
  for (const name of names) {
    if (signal?.aborted) return;
    const folder = memberFolder(catalogue, name);
    note(flags, folder);
    try {
      await withLock(folder, { patience }, async (lock) => {
        const reason = await sit(folder, lock, flags, { workers, signal, until: until.get(name) });
        if (reason !== 'interrupted')
          warn(...(await publish(await conclude(folder), { seconds: allowanceAfter(flags.budget), workers })).warnings);
      });
    } catch (error) {
      process.exitCode = reportFailure(error);
    }
  }
}

/** Writes catalogue.csv, prints it and sets the exit code. The caller holds the lock. */
export async function deliverCatalogue(folder: string, flags: SharedFlags): Promise<void> {
  const runs = await mergeCatalogue(folder);
  const converged = runs.every((run) => run.converged);
  if (flags.json) printJson({ converged, folder, runs });
  else print(formatCatalogue(runs));
  note(flags, '', `Every run's parameters and verdict are in ${join(folder, 'catalogue.csv')}`);
  if (!converged) process.exitCode ||= EXIT.notConverged;
}

/** Starts or resumes the runs of many projects, here or on a cluster. */
export async function runCatalogue(paths: string[], settings: RunSettings, flags: RunFlags): Promise<void> {
  const folder = flags.out ?? `catalogue-${settings.kind}`;
  const all = memberNames(paths);
  const projects: Project[] = [];
  for (const path of paths) projects.push(await loadRunnable(path, settings, flags));
  const existing = readCatalogue(folder);
  requireOwnFolder(folder, existing !== undefined);
  if (existing && existing.kind !== settings.kind) {
    throw new InputError(`this catalogue holds runs of ${existing.kind}`, 'Choose a new folder with --out.', {
      file: folder,
    });
  }

  await withLock(folder, {}, async () => {
    requireNoJobs(folder);
    storeCatalogue(folder, settings.kind, all);
    const budgets: [string, number][] = [];
    for (const [i, name] of all.entries()) {
      const member = memberFolder(folder, name);
      requireOwnFolder(member);
      const { manifest } = await withLock(member, {}, () => storeInputs(member, projects[i], settings));
      warn(...versionWarnings(member, manifest.versions));
      if (flags.budget)
        budgets.push([name, loadCheckpoint(member, createEngine(projects[i], settings)).seconds + flags.budget]);
    }
    const until = Object.fromEntries(budgets);
    const unfinished = all.filter((name) => !hasResult(memberFolder(folder, name)));
    if (flags.on && unfinished.length > 0)
      return sendToCluster(folder, unfinished, { projects, kind: settings.kind, until }, flags);

    const signal = stopSignal();
    // Finished runs too are visited here, in case one was stopped before its tables were written.
    await runMembers(folder, { names: flags.on ? [] : all, until, workers: workersOf(flags), signal }, flags);
    return signal.aborted ? reportInterruption(folder) : deliverCatalogue(folder, flags);
  });
}

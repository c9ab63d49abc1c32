// What a Slurm job runs: node cluster-job.js work|merge FOLDER SUBMISSION. Users never type it.

import { pendingTasks, type Rounds } from '../fit/scheduler.js';
import { InputError } from '../numerics/input-error.js';
import { readCatalogue } from '../project/run-folder/catalogue.js';
import { loadCheckpoint, openCheckpoint } from '../project/run-folder/checkpoint.js';
import { createEngine } from '../project/run-folder/create-engine.js';
import { readInputs } from '../project/run-folder/inputs.js';
import { LEASE_SECONDS, type Lock, WHOLE_RUN, withLock } from '../project/run-folder/lock.js';
import { CHECKPOINTED } from '../project/slurm/job-script.js';
import { readSubmission, type Submission } from '../project/slurm/submission.js';
import { submit } from '../project/slurm/submit.js';
import { EXIT, note, reportFailure, warn } from './common.js';
import { deliverCatalogue, runMembers } from './runs/run-catalogue.js';
import { deliver } from './runs/run-project.js';
import { sit, stopSignal } from './runs/sitting.js';

const [role, folder, id] = process.argv.slice(2);
const element = Number(process.env.SLURM_ARRAY_TASK_ID);
const signal = stopSignal();
/** Long enough to outwait this job's own earlier life, had it been killed on another node. */
const patience = 2 * LEASE_SECONDS;
/** A job that could not submit works this long before it asks again, as a full queue may have emptied. */
const SECONDS_ALONE = 600;

async function work({ shares, resources, until }: Submission, lock: Lock): Promise<void> {
  const share = shares[element];
  const options = { workers: resources.cores, signal };
  if (readCatalogue(folder)) await runMembers(folder, { ...options, names: share.map(String), until, patience }, {});
  else await sit(folder, lock, {}, { ...options, only: share.map(Number), until: until['.'] });
  if (signal.aborted) process.exitCode = CHECKPOINTED;
}

async function finishCatalogue({ unshared, resources, until }: Submission): Promise<void> {
  await runMembers(folder, { workers: resources.cores, signal, names: unshared.map(String), until, patience }, {});
  if (signal.aborted) process.exitCode = CHECKPOINTED;
  else await deliverCatalogue(folder, {});
}

/** Sends a round to the queue, and tells whether it went. */
function handOn(job: Rounds, submission: Submission): boolean {
  try {
    // An array of one could do no more than this job.
    const { array, concessions } = submit(folder, pendingTasks(job), { ...submission, round: job.round }, 2);
    note({}, ...concessions, `Round ${job.round} is array ${array}.`);
    return true;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    note({}, `Round ${job.round} was not submitted, so this job carries on with its own cores: ${error.problem}`);
    return false;
  }
}

async function mergeRound(submission: Submission, lock: Lock): Promise<void> {
  const { cores } = submission.resources;
  const until = submission.until['.'] ?? Number.POSITIVE_INFINITY;
  const { project, manifest } = readInputs(folder);
  const engine = createEngine(project, manifest.settings);
  // After an upgrade the elements refuse the round. It is then begun again here, and comes back with no probe.
  const { job, seconds, probe, notice } = openCheckpoint(folder, engine);
  if (notice) warn(notice);
  const left = pendingTasks(job).length;
  // Submitting them again would undo an scancel, or repeat a failure for ever.
  if (probe && left > 0 && seconds < until && job.round === submission.round && submission.shares.length > 0) {
    warn(`${left} tasks did not finish: see their logs. The command that submitted this run resumes it.`);
    process.exitCode = EXIT.failure;
    return;
  }
  const options = { workers: cores, signal };
  for (;;) {
    // A round that fits on this job's own cores is not worth a wait in the queue.
    const reason = await sit(folder, lock, {}, { ...options, mostTasks: cores, until });
    if (reason === 'finished' || reason === 'out of time') return deliver(folder, {});
    if (signal.aborted) {
      process.exitCode = CHECKPOINTED;
      return;
    }
    const next = loadCheckpoint(folder, engine);
    if (handOn(next.job, submission)) return;
    await sit(folder, lock, {}, { ...options, until, restAt: next.seconds + SECONDS_ALONE });
  }
}

try {
  await withLock(folder, { name: role === 'work' ? `element-${element}` : WHOLE_RUN, patience }, async (lock) => {
    const submission = readSubmission(folder);
    if (submission?.id !== id) return note({}, 'A later submission has replaced this job.');
    if (role === 'work') return work(submission, lock);
    return readCatalogue(folder) ? finishCatalogue(submission) : mergeRound(submission, lock);
  });
} catch (error) {
  process.exitCode = reportFailure(error);
}

import { randomBytes } from 'node:crypto';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../numerics/input-error.js';
import { writeAtomic } from '../run-folder/atomic.js';
import { readStored, writeStored } from '../run-folder/stored.js';
import { arrayLimit, hasSlurm, type QueuedJob, queuedJobs, sbatch, scancel } from './commands.js';
import { jobScript, outputPattern } from './job-script.js';

export interface Resources {
  partition?: string;
  account?: string;
  /** The limit of each job, as Slurm spells it. */
  time?: string;
  cores: number;
}

/** A whole run of a catalogue, by its folder's name, or one task of a run's current round, by its index. */
export type Piece = string | number;

export interface Request {
  /** What a job runs. `work` or `merge`, the folder and the submission's id are added to it. */
  command: string[];
  resources: Resources;
  /** Where each run's time budget ends, in seconds of its running time. A lone run's name is `.`. */
  until: Record<string, number>;
  /** The round of a lone run that the pieces belong to. */
  round?: number;
  /** The name of all its jobs, kept from round to round: status and cancel then cannot miss one just submitted. */
  jobName?: string;
}

export interface Submission extends Request {
  /** A job that finds another id here has been superseded. */
  id: string;
  jobName: string;
  /** What each element of the array works on. */
  shares: Piece[][];
}

/** Seconds before its time limit at which a job is told to save and requeue. Slurm may tell it up to 60 s sooner. */
const WARNING_SECONDS = 45;

const recordPath = (folder: string) => join(folder, 'slurm', 'submission.json');

export const readSubmission = (folder: string): Submission | undefined =>
  readStored(recordPath(folder), 'submission', 'Cancel its jobs with scancel, then delete it.');

/** Deals pieces out to array elements: `each` apiece, or more where there would be over `limit` elements. */
export function deal<T>(pieces: T[], each: number, limit: number): T[][] {
  const shares = Array.from({ length: Math.min(limit, Math.ceil(pieces.length / each)) }, (): T[] => []);
  pieces.forEach((piece, i) => {
    shares[i % shares.length].push(piece);
  });
  return shares;
}

/** Submits an array that works on the pieces, and a job that merges them. The caller holds the folder's lock. */
export function submit(
  path: string,
  pieces: Piece[],
  request: Request,
): { array: string; elements: number; merge: string } {
  const folder = resolve(path);
  const { partition, account, time, cores } = request.resources;
  const limit = arrayLimit();
  if (limit === 0)
    throw new InputError('this cluster allows no job arrays', 'Run flarefit inside one job, without --on.');
  const id = randomBytes(6).toString('hex');
  const jobName = request.jobName ?? `flarefit-${id}`;
  const shares = deal(pieces, typeof pieces[0] === 'number' ? cores : 1, limit);
  writeStored(recordPath(folder), 'submission', { ...request, id, jobName, shares });

  const launch = (role: 'work' | 'merge', ...options: string[]) => {
    const logs = join(folder, 'slurm', `${role}-`);
    const script = jobScript([...request.command, role, folder, id], logs);
    writeAtomic(join(folder, 'slurm', `${role}.sh`), script);
    const chosen = Object.entries({ partition, account, time }).filter(([, value]) => value !== undefined);
    return sbatch(
      [
        ...chosen.map(([name, value]) => `--${name}=${value}`),
        '--nodes=1',
        '--ntasks=1',
        `--cpus-per-task=${cores}`,
        `--job-name=${jobName}`,
        '--requeue',
        `--signal=B:USR1@${WARNING_SECONDS}`,
        '--open-mode=append',
        `--output=${outputPattern(logs, role === 'work')}`,
        ...options,
      ],
      script,
    );
  };
  const array = launch('work', `--array=0-${shares.length - 1}`);
  try {
    // With afterok, one failed element would leave the merge waiting for ever. The folder tells what is done.
    return { array, elements: shares.length, merge: launch('merge', `--dependency=afterany:${array}`) };
  } catch (error) {
    if (!request.jobName) scancel(jobName);
    throw error;
  }
}

/** A folder's jobs that have not ended. Null if it has had jobs but this machine has no Slurm to ask. */
export function activeJobs(folder: string): QueuedJob[] | null {
  const submission = readSubmission(folder);
  if (!submission) return [];
  return hasSlurm() ? queuedJobs(submission.jobName) : null;
}

/** Cancels a folder's jobs, waits for them to save and end, and gives their number. */
export async function cancelJobs(folder: string): Promise<number> {
  const submission = readSubmission(folder);
  if (!submission) return 0;
  const seen = new Set<string>();
  // A merge job may be submitting the next round at this moment, so once is not enough.
  for (let pause = 250; pause < 30_000; pause *= 1.5) {
    const jobs = queuedJobs(submission.jobName);
    if (jobs.length === 0) return seen.size;
    for (const { id } of jobs) seen.add(id);
    scancel(submission.jobName);
    await sleep(pause);
  }
  throw new InputError('some jobs have not ended', `See: squeue --name=${submission.jobName}`, { file: folder });
}

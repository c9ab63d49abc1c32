import { randomBytes } from 'node:crypto';
import { join, resolve } from 'node:path';
import { InputError } from '../../numerics/input-error.js';
import { writeAtomic } from '../run-folder/atomic.js';
import { arrayLimit, cancelById, commandsFolder, objection, sbatch } from './commands.js';
import { jobScript, outputPattern } from './job-script.js';
import { deal, type Piece, type Request, readSubmission, type Submission, storeSubmission } from './submission.js';

export interface Submitted {
  /** Null where there was room for the merge job alone. */
  array: string | null;
  elements: number;
  merge: string;
  /** What was given up to suit the site. */
  concessions: string[];
}

/** Seconds before its time limit at which a job is told to save and requeue. Slurm may tell it up to 60 s sooner. */
const WARNING_SECONDS = 45;

const newId = () => randomBytes(6).toString('hex');

function launch(folder: string, submission: Submission, role: 'work' | 'merge', options: string[]) {
  const { command, id, jobName, resources, memoryNeeded } = submission;
  const { partition, account, time, cores, mem: megabytes = memoryNeeded } = resources;
  const mem = typeof megabytes === 'number' ? `${megabytes}M` : undefined;
  const logs = join(folder, 'slurm', `${role}-`);
  const script = jobScript([...command, role, folder, id], logs, commandsFolder());
  writeAtomic(join(folder, 'slurm', `${role}.sh`), script);
  const chosen = Object.entries({ partition, account, time, mem }).filter(([, value]) => value !== undefined);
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
    submission,
  );
}

/** Submits both jobs or neither. `array` tells whether a refusal came after the array had been accepted. */
function attempt(
  folder: string,
  planned: Submission,
): { array: string | null } & ({ merge: string } | { error: unknown }) {
  let submission = planned;
  const send = (role: 'work' | 'merge', ...options: string[]) => {
    const { id, cluster } = launch(folder, submission, role, options);
    // Of a list of clusters Slurm picks one. A dependency holds only there, so the run stays there.
    if (cluster !== submission.cluster) {
      submission = { ...submission, cluster };
      storeSubmission(folder, submission);
    }
    return id;
  };
  storeSubmission(folder, submission);
  let array: string | null = null;
  try {
    if (planned.shares.length === 0) return { array, merge: send('merge') };
    array = send('work', `--array=0-${planned.shares.length - 1}`);
    // With afterok, one failed element would leave the merge waiting for ever. The folder tells what is done.
    return { array, merge: send('merge', `--dependency=afterany:${array}`) };
  } catch (error) {
    if (array) cancelById(array, submission.cluster);
    return { array, error };
  }
}

/**
 * The room for jobs depends on the user's other jobs, and on limits of the account, its parents, the QOS and the
 * partition's QOS that a site may keep private. So it is found by asking for less until sbatch agrees.
 */
function negotiate(folder: string, pieces: Piece[], request: Request, fewest: number): Submitted {
  const { cores, maxArray = Number.POSITIVE_INFINITY } = request.resources;
  const jobName = request.jobName ?? `flarefit-${newId()}`;
  const each = typeof pieces[0] === 'number' ? cores : 1;
  const wanted = Math.min(Math.ceil(pieces.length / each), maxArray, arrayLimit(request.cluster));
  if (wanted < fewest) throw new InputError(`an array may hold no more than ${wanted}`, 'Raise --max-array.');

  let { memoryNeeded } = request;
  for (let elements = wanted; ; ) {
    const [shares, unshared] = elements > 0 ? [deal(pieces, each, elements), []] : [[], pieces];
    const outcome = attempt(folder, { ...request, id: newId(), jobName, memoryNeeded, shares, unshared });
    if ('merge' in outcome) {
      const concessions = [];
      if (elements < wanted)
        concessions.push(`The site's limits leave no room for an array of ${wanted}, so fewer jobs share the work.`);
      if (memoryNeeded !== request.memoryNeeded)
        concessions.push(`Slurm refused a request for ${request.memoryNeeded} MB, so the jobs get the site's default.`);
      return { ...outcome, elements, concessions };
    }
    const cause = objection(outcome.error);
    if (cause === 'memory' && memoryNeeded !== undefined) memoryNeeded = undefined;
    else if ((cause === 'jobs' || cause === 'array') && elements > fewest) {
      // If the array went in, only the merge job lacked a place.
      elements = outcome.array ? elements - 1 : Math.min(elements - 1, Math.ceil(elements / 2));
    } else throw outcome.error;
  }
}

/**
 * Submits an array of at least `fewest` elements that works on the pieces, and a job that merges them. If that
 * fails, the folder's record is as it was. The caller holds the lock.
 */
export function submit(path: string, pieces: Piece[], request: Request, fewest = 0): Submitted {
  const folder = resolve(path);
  const before = readSubmission(folder);
  try {
    return negotiate(folder, pieces, request, fewest);
  } catch (error) {
    storeSubmission(folder, before);
    throw error;
  }
}

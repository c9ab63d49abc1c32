import { fileURLToPath } from 'node:url';
import { shellQuote } from '../../project/slurm/job-script.js';
import { type Piece, type Request, submit } from '../../project/slurm/submission.js';
import { print, printJson } from '../common.js';
import type { RunFlags } from './flags.js';

const JOB = fileURLToPath(new URL('../cluster-job.js', import.meta.url));

/** Submits pieces of a folder's work, and tells the user how to follow them. */
export function sendToCluster(
  folder: string,
  pieces: Piece[],
  plan: Pick<Request, 'until' | 'round'>,
  flags: RunFlags,
): void {
  const { partition, account, time, cores = flags.workers ?? 1 } = flags;
  const resources = { partition, account, time, cores };
  const { array, elements, merge } = submit(folder, pieces, { command: [process.execPath, JOB], resources, ...plan });
  if (flags.json) printJson({ submitted: true, folder, jobs: { array, elements, merge } });
  else {
    print(
      `Submitted array ${array}, of ${elements} ${elements === 1 ? 'job' : 'jobs'}, and job ${merge}, which merges them and goes on.`,
    );
    print(`Follow it with: flarefit status ${shellQuote(folder)}`);
  }
}

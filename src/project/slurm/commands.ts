import { spawnSync } from 'node:child_process';
import { InputError } from '../../numerics/input-error.js';
import { errorCode } from '../run-folder/atomic.js';

export interface QueuedJob {
  /** Such as `41_3`, for element 3 of array 41. */
  id: string;
  state: string;
  /** Why it waits. */
  reason: string;
}

/** What a job was given must not reach the jobs it submits, and a user's squeue and scancel defaults must not hide any. */
const INHERITED = /^(SLURM_(?!CONF|CLUSTERS$|JWT$)|SQUEUE_|SCANCEL_)/;

function slurm(command: string, args: string[], input?: string): string {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name)));
  const { error, status, stdout, stderr } = spawnSync(command, args, {
    env,
    input,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (errorCode(error) === 'ENOENT') {
    throw new InputError(`Slurm's ${command} is not on the PATH`, "Run this on the cluster's login node.");
  }
  if (status === 0) return stdout;
  const remedy = command === 'sbatch' ? 'Check --partition, --account, --time and --cores.' : 'Check that Slurm is up.';
  throw new InputError(`${command} failed: ${stderr?.trim() || error?.message}`, remedy);
}

export const hasSlurm = (): boolean => !spawnSync('squeue', ['--version']).error;

/** Submits a script and gives the job's id. On a federation, --parsable adds `;CLUSTER` to it. */
export const sbatch = (options: string[], script: string): string =>
  slurm('sbatch', ['--parsable', ...options], script)
    .trim()
    .split('\n')
    .at(-1)
    ?.split(';')[0] ?? '';

/** The most elements of one array. Indices must be below MaxArraySize, and max_array_tasks can lower the count. */
export function parseArrayLimit(configuration: string): number {
  const size = /^MaxArraySize\s*=\s*(\d+)/m.exec(configuration)?.[1] ?? 1001;
  const tasks = /\bmax_array_tasks=(\d+)/.exec(configuration)?.[1] ?? size;
  return Math.min(Number(size), Number(tasks));
}

export const arrayLimit = (): number => parseArrayLimit(slurm('scontrol', ['show', 'config']));

/** The jobs of this name that have not ended. It asks squeue because sacct needs an accounting database. */
export function queuedJobs(name: string): QueuedJob[] {
  const lines = slurm('squeue', ['--all', '--noheader', '--array', `--name=${name}`, '--format=%i|%T|%r']).split('\n');
  return lines.filter(Boolean).map((line) => {
    const [id, state, reason] = line.split('|');
    return { id, state, reason };
  });
}

export function scancel(name: string): void {
  // Waiting jobs go first, or the end of the array would release its merge job.
  slurm('scancel', ['--quiet', '--state=PENDING', `--name=${name}`]);
  slurm('scancel', ['--quiet', `--name=${name}`]);
}

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { InputError } from '../../numerics/input-error.js';
import { errorCode } from '../run-folder/atomic.js';

export interface QueuedJob {
  /** Such as `41_3`, for element 3 of array 41. */
  id: string;
  state: string;
  /** Why it waits. */
  reason: string;
}

/** A name or a list of names, as `--clusters` takes them. Null is this machine's own, which needs no database. */
export type Cluster = string | null;

/** Variables such as SBATCH_QOS, which sbatch reads as options. */
export type Settings = Record<string, string>;

/** What a job was given must not reach the jobs it submits, and a user's squeue and scancel defaults must not hide any. */
const INHERITED = /^(SLURM_(?!CONF|JWT$)|SBATCH_|SQUEUE_|SCANCEL_)/;
/** The cluster is an option of its own. The others would make an array of the merge job, or wait with the lock held. */
const SETTING = /^SBATCH_(?!(CLUSTERS|ARRAY_INX|WAIT)$)/;

const variables = (wanted: (name: string) => boolean): Settings =>
  Object.fromEntries(
    Object.entries(process.env).flatMap(([name, value = '']) => (wanted(name) ? [[name, value]] : [])),
  );

export const settingsInEnvironment = (): Settings => variables((name) => SETTING.test(name));

export const clusterInEnvironment = (): Cluster => process.env.SBATCH_CLUSTERS || process.env.SLURM_CLUSTERS || null;

/** Where Slurm's commands are, for a job that does not inherit the PATH. */
export const commandsFolder = (): string | undefined =>
  process.env.PATH?.split(delimiter)
    .map((folder) => resolve(folder))
    .find((folder) => existsSync(resolve(folder, 'sbatch')));

interface Call {
  cluster: Cluster;
  remedy: (complaint: string) => string;
  settings?: Settings;
  input?: string;
}

function slurm(command: string, args: string[], { cluster, remedy, settings, input }: Call): string {
  const where = cluster ? [`--clusters=${cluster}`] : [];
  const { error, status, stdout, stderr } = spawnSync(command, [...where, ...args], {
    env: { ...variables((name) => !INHERITED.test(name)), ...settings },
    input,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (errorCode(error) === 'ENOENT') {
    throw new InputError(`Slurm's ${command} is not on the PATH`, "Run this on the cluster's login node.");
  }
  if (status === 0) return stdout;
  const complaint = stderr?.trim() || (error?.message ?? `exit code ${status}`);
  throw new InputError(`${command} failed: ${complaint}`, remedy(complaint));
}

function ask(command: string, args: string[], cluster: Cluster): string {
  const moved = ` and knows the cluster ${cluster}. A folder that was moved from there can do without its slurm/`;
  return slurm(command, args, { cluster, remedy: () => `Check that Slurm is up${cluster ? moved : ''}.` });
}

/** sbatch has one exit code for every refusal, so its words have to tell them apart. The first that fits counts. */
const REFUSALS = [
  ['jobs', /(Max|Grp)SubmitJob/, 'You have as many jobs as the site allows. Wait for some to end.'],
  ['array', /Invalid job array specification/, 'Ask for fewer jobs with --max-array.'],
  ['queue', /temporarily unable to accept job/, 'The queue is full. Wait, or ask for fewer jobs with --max-array.'],
  ['memory', /memory|\bmem\b|MaxMem|node configuration is not available/i, 'Check --mem, --cores and --partition.'],
  ['host', /Access\/permission denied/, 'Submit from a login node, to a partition that you may use.'],
  ['cluster', /No cluster|any of the specified clusters/, 'Check SBATCH_CLUSTERS, --partition and --account.'],
] as const;

const refusalIn = (complaint: string) => REFUSALS.find(([, words]) => words.test(complaint));

/** What sbatch objected to, if the error is a refusal of a known kind. */
export const objection = (error: unknown): (typeof REFUSALS)[number][0] | undefined =>
  error instanceof InputError ? refusalIn(error.problem)?.[0] : undefined;

export const hasSlurm = (): boolean => !spawnSync('squeue', ['--version']).error;

/** Submits a script, and gives the job's id and the cluster that took it. */
export function sbatch(
  options: string[],
  script: string,
  { cluster, settings }: { cluster: Cluster; settings: Settings },
): { id: string; cluster: Cluster } {
  const remedy = (complaint: string) =>
    refusalIn(complaint)?.[2] ?? 'Check --partition, --account, --time, --cores and any SBATCH_ variables.';
  const output = slurm('sbatch', ['--parsable', ...options], { cluster, remedy, settings, input: script });
  // A site's wrapper may print more lines.
  const [, id, name] = [...output.matchAll(/^(\d+)(?:;(\S+))?\s*$/gm)].at(-1) ?? [];
  if (id) return { id, cluster: name ?? cluster };
  throw new InputError(`sbatch printed no job id: ${output.trim()}`, 'Check that sbatch --parsable works here.');
}

/** The most elements of one array. Indices must be below MaxArraySize, and max_array_tasks can lower the count. */
export function parseArrayLimit(configuration: string): number {
  const size = /^MaxArraySize\s*=\s*(\d+)/m.exec(configuration)?.[1] ?? 1001;
  const tasks = /\bmax_array_tasks=(\d+)/.exec(configuration)?.[1] ?? size;
  return Math.min(Number(size), Number(tasks));
}

/** scontrol asks one cluster at a time. Where it cannot tell, sbatch's refusals do. */
export function arrayLimit(cluster: Cluster): number {
  try {
    return parseArrayLimit(ask('scontrol', ['show', 'config'], cluster));
  } catch (error) {
    if (error instanceof InputError) return parseArrayLimit('');
    throw error;
  }
}

/** The jobs of this name that have not ended. It asks squeue because sacct needs an accounting database. */
export function queuedJobs(name: string, cluster: Cluster): QueuedJob[] {
  const output = ask('squeue', ['--all', '--noheader', '--array', `--name=${name}`, '--format=%i|%T|%r'], cluster);
  // With --clusters there can be a heading, in spite of --noheader.
  return [...output.matchAll(/^(.+)\|(.+)\|(.*)$/gm)].map(([, id, state, reason]) => ({ id, state, reason }));
}

export function cancelByName(name: string, cluster: Cluster): void {
  // Waiting jobs go first, or the end of the array would release its merge job.
  ask('scancel', ['--quiet', '--state=PENDING', `--name=${name}`], cluster);
  ask('scancel', ['--quiet', `--name=${name}`], cluster);
}

export function cancelById(id: string, cluster: Cluster): void {
  ask('scancel', ['--quiet', id], cluster);
}

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { activeJobs, cancelJobs } from '../../../src/project/slurm/submission.js';
import { until } from '../../project/run-folder/support.js';
import { startCommand } from './line.js';

/** Only the Slurm that .ci/slurm.sh starts will do: a real cluster that happens to be in reach is not ours to use. */
export function needSlurm(context: { skip(reason: string): void }) {
  const ours =
    process.env.SLURM_CONF && readFileSync(process.env.SLURM_CONF, 'utf8').includes('ClusterName=flarefit\n');
  if (!ours && process.env.CI !== 'true') context.skip('no Slurm: see .ci/slurm.sh, and set SLURM_CONF');
  expect(ours, 'SLURM_CONF names the configuration of .ci/slurm.sh').toBe(true);
}

/** Runs a command with --on slurm. Its jobs are cancelled when the test ends. */
export function offer(cwd: string, out: string, args: string[], env = {}) {
  onTestFinished(() => cancelJobs(join(cwd, out)));
  return startCommand(cwd, [...args, '--out', out, '--on', 'slurm', '--json'], env).ended;
}

export async function submit(cwd: string, out: string, args: string[], env = {}) {
  const { status, stdout, stderr } = await offer(cwd, out, args, env);
  expect(status, stderr).toBe(0);
  return { ...JSON.parse(stdout).jobs, stderr };
}

export function logsOf(folder: string) {
  const logs = readdirSync(join(folder, 'slurm')).filter((name) => name.endsWith('.log'));
  return logs.map((name) => readFileSync(join(folder, 'slurm', name), 'utf8')).join('');
}

export async function logsOnceEnded(folder: string) {
  await until(() => activeJobs(folder).length === 0, 500);
  return logsOf(folder);
}

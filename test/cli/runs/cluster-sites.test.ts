// The rules that sites impose, each as .ci/slurm.sh sets it up in a real Slurm.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { activeJobs, readSubmission } from '../../../src/project/slurm/submission.js';
import { until } from '../../project/run-folder/support.js';
import { flarefit, folderWith } from '../../support/command.js';
import { LINE, lineProject, mishap, resultIn } from './line.js';
import { logsOf, logsOnceEnded, needSlurm, offer, submit } from './slurm.js';

beforeEach(needSlurm);

const FIT = ['fit', 'line.yaml', '--starts', '4'];
const SAMPLE = ['sample', 'line.yaml', '--starts', '2', '--max-evaluations', '400', '--chains'];
const CLOSED = ['--partition', 'closed'];

/** A job's fields as squeue prints them, whether or not it has ended. */
const describeJob = (id: string, format: string) =>
  execFileSync('squeue', ['-h', '-t', 'all', '-j', id, '-o', format], { encoding: 'utf8' }).split('\n')[0];

test('where compute nodes may not submit, the merge job does the rest, even if it is killed meanwhile', async () => {
  const cwd = folderWith(LINE);
  await submit(cwd, 'run', [...SAMPLE, '2', '--partition', 'login-only'], {
    SLURM_CONF: join(process.env.SLURM_CONF, '../../login/slurm.conf'),
    ...mishap('SIGKILL', 1, 4),
    MISHAP_ONCE: join(cwd, 'struck'),
    MISHAP_ROLE: 'merge',
  });
  flarefit(cwd, ...SAMPLE, '2', '--out', 'local', '--workers', '1');
  const logs = await logsOnceEnded(join(cwd, 'run'));
  expect(logs).toMatch(/its own cores: .*Access\/permission denied[\s\S]*SIGKILL strikes[\s\S]*requeueing/);
  expect(logs).not.toContain('--partition');
  expect(resultIn(cwd, 'run')).toEqual(resultIn(cwd, 'local'));
});

test('every round fits inside MaxSubmitJobs, and keeps its settings under SBATCH_EXPORT=NONE', async () => {
  const cwd = folderWith(LINE);
  const env = {
    SBATCH_EXPORT: 'NONE',
    SBATCH_ACCOUNT: 'four-jobs',
    SBATCH_TIMELIMIT: '17',
    SBATCH_MEM_PER_NODE: '900',
  };
  const args = ['sample', 'line.yaml', '--starts', '4', '--chains', '4'];
  expect(await submit(cwd, 'run', args, env)).toMatchObject({
    elements: 3,
    stderr: expect.stringContaining('no room'),
  });

  const later = () => /no room for an array.*\nRound \d+ is array (\d+)/.exec(logsOf(join(cwd, 'run')))?.[1];
  await until(() => later() ?? activeJobs(join(cwd, 'run')).length === 0, 200);
  expect(later(), logsOf(join(cwd, 'run'))).toBeDefined();
  expect(describeJob(later(), '%a %l %m')).toBe('four-jobs 17:00 900M');
  expect(readSubmission(join(cwd, 'run')).settings).toEqual(env);
});

test('a QOS’s limit counts too, and with no room left nothing is submitted', async () => {
  const cwd = folderWith(LINE);
  const [args, env] = [[...FIT, ...CLOSED, '--account', 'agn'], { SBATCH_QOS: 'two-jobs' }];
  expect((await submit(cwd, 'first', args, env)).elements).toBe(1);
  expect(activeJobs(join(cwd, 'first'))).toHaveLength(2);
  expect(await offer(cwd, 'second', args, env)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/QOSMaxSubmitJobPerUserLimit[\s\S]*Wait for some to end/),
  });
  expect(existsSync(join(cwd, 'second/slurm/submission.json'))).toBe(false);
});

test.each([
  ['a project', [], /^Converged/m],
  ['a catalogue', ['fixed.yaml'], /2 of 2 runs converged/],
])('where there is room for one job, it runs the whole of %s', async (_, more, verdict) => {
  const cwd = folderWith({ ...LINE, 'fixed.yaml': lineProject('2') });
  const jobs = await submit(cwd, 'run', [...FIT, ...more, '--account', 'one-job']);
  expect(jobs).toMatchObject({ array: null, elements: 0 });
  expect(await logsOnceEnded(join(cwd, 'run'))).toMatch(verdict);
});

test('jobs on another cluster are seen, guarded and cancelled, from a shell that does not name it', async () => {
  const cwd = folderWith(LINE);
  const { elements, stderr } = await submit(cwd, 'run', [...FIT, ...CLOSED], { SBATCH_CLUSTERS: 'annex' });
  // That cluster's arrays are smaller, and it takes no request for memory.
  expect([elements, stderr]).toEqual([3, expect.stringContaining("the site's default")]);
  expect(flarefit(cwd, 'status', 'run').stdout).toMatch(/^run: queued/);
  expect((await offer(cwd, 'run', FIT)).stderr).toContain('4 of its Slurm jobs');
  expect(flarefit(cwd, 'cancel', 'run').stdout).toContain('Cancelled 4 jobs');
  expect(execFileSync('squeue', ['-M', 'annex', '-h', '-o', '%j'], { encoding: 'utf8' })).not.toContain('flarefit-');
});

test('of a list of clusters, a run stays on the one that took its array', async () => {
  const cwd = folderWith(LINE);
  await submit(cwd, 'run', [...FIT, '--max-array', '2'], { SLURM_CLUSTERS: 'annex,flarefit' });
  expect(readSubmission(join(cwd, 'run'))).toMatchObject({ cluster: 'flarefit', shares: { length: 2 } });
  expect(await logsOnceEnded(join(cwd, 'run'))).toMatch(/^Converged/m);
});

test('memory is asked for by the cores, or as --mem says', async () => {
  const cwd = folderWith(LINE);
  const asked = async (out: string, flags: string[], env = {}) => {
    const { array, merge } = await submit(cwd, out, [...FIT, ...CLOSED, ...flags], env);
    return [array, merge].map((id) => describeJob(id, '%m'));
  };
  expect(await asked('cores', ['--cores', '2'])).toEqual(['1100M', '1100M']);
  expect(await asked('flag', ['--mem', '1.5G'], { SBATCH_MEM_PER_CPU: '300' })).toEqual(['1.50G', '1.50G']);
  expect(await offer(cwd, 'greedy', [...FIT, '--mem', '1T'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Check --mem'),
  });
});

test('the site’s default memory, which every other test does without, kills a job', async () => {
  const cwd = folderWith(LINE);
  await submit(cwd, 'run', ['calibrate', 'line.yaml', '--mem', 'none', '--max-array', '1']);
  await until(() => logsOf(join(cwd, 'run')).includes('Exceeded job memory limit'), 200);
});

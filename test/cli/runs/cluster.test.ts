import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { flarefit, folderWith } from '../../support/command.js';
import { LINE, lineProject, mishap, resultIn } from './line.js';
import { logsOnceEnded, needSlurm, submit } from './slurm.js';

beforeEach(needSlurm);

test('a posterior whose task is killed mid-run is the one that a local run gives', async () => {
  const cwd = folderWith(LINE);
  const out = `Mrk 421's "big" $flare; 100%j`;
  const args = ['sample', 'line.yaml', '--seed', '3', '--chains', '2', '--max-evaluations', '400'];
  await submit(cwd, out, args, { ...mishap('SIGKILL', 6), MISHAP_ONCE: join(cwd, 'struck') });
  const logs = await logsOnceEnded(join(cwd, out));
  expect(logs).toMatch(/SIGKILL strikes[\s\S]*status 137; requeueing/);
  expect(logs).toMatch(/Round \d+ is array/);

  flarefit(cwd, ...args, '--out', 'local', '--workers', '1');
  expect(resultIn(cwd, out).chains[0].draws.length).toBeGreaterThan(5);
  expect(resultIn(cwd, out)).toEqual(resultIn(cwd, 'local'));
  expect(readdirSync(join(cwd, out))).toEqual(expect.arrayContaining(['report.html', 'posterior.nc']));
});

test('a calibration can be followed, cancelled and submitted again, in more pieces than an array may hold', async () => {
  const cwd = folderWith(LINE);
  const args = ['calibrate', 'line.yaml', '--replicates', '5', '--chains', '2', '--max-evaluations', '300'];
  const { array, elements } = await submit(cwd, 'run', [
    ...args,
    '--partition',
    'closed',
    '--time',
    '2h',
    '--account',
    'agn',
  ]);
  expect(elements).toBe(4);
  expect(execFileSync('squeue', ['-h', '-j', array, '-o', '%P %l %a'], { encoding: 'utf8' })).toBe(
    'closed 2:00:00 agn\n',
  );
  expect(flarefit(cwd, 'status', 'run').stdout).toMatch(/^run: queued. 0 of 5 replicates.*\nSlurm jobs: \d pending/);
  expect(flarefit(cwd, ...args, '--out', 'run')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('5 of its Slurm jobs'),
  });
  expect(flarefit(cwd, 'cancel', 'run').stdout).toContain('Cancelled 5 jobs');

  expect((await submit(cwd, 'run', [...args, '--cores', '3'])).elements).toBe(2);
  await logsOnceEnded(join(cwd, 'run'));
  flarefit(cwd, ...args, '--out', 'local', '--workers', '1');
  expect(resultIn(cwd, 'run').replicates).toHaveLength(5);
  expect(resultIn(cwd, 'run')).toEqual(resultIn(cwd, 'local'));
});

test('a catalogue goes out as one array, and is merged into one table', async () => {
  const cwd = folderWith({ ...LINE, "it's fixed.yaml": lineProject('2') });
  const out = 'back\\slash';
  expect((await submit(cwd, out, ['fit', 'line.yaml', "it's fixed.yaml", '--starts', '4'])).elements).toBe(2);
  expect(await logsOnceEnded(join(cwd, out))).toContain('2 of 2 runs converged');
  expect(readFileSync(join(cwd, out, 'catalogue.csv'), 'utf8')).toMatch(/\nline,line,true,true,.*\nit's fixed,/);
});

test('sbatch’s refusal is passed on', () => {
  expect(flarefit(folderWith(LINE), 'fit', 'line.yaml', '--on', 'slurm', '--partition', 'nowhere')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/invalid partition.*nowhere/),
  });
});

import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseArrayLimit } from '../../../src/project/slurm/commands.js';
import { CHECKPOINTED, jobScript, outputPattern, shellQuote } from '../../../src/project/slurm/job-script.js';
import { deal } from '../../../src/project/slurm/submission.js';
import { folderWith } from '../../support/command.js';
import { start, until } from '../run-folder/support.js';

test('bash reads every quoted word back as it was', () => {
  const unit = fc.constantFrom(...' \t\n\'"`$\\!#%&()*;<=>?[]{}|~aé-/'.split(''));
  const words = fc.sample(fc.string({ unit }), { seed: 1, numRuns: 500 });
  const echoed = execFileSync('bash', ['-c', `printf '%s\\0' ${words.map(shellQuote).join(' ')}`], {
    cwd: folderWith(),
  });
  expect(echoed.toString().split('\0').slice(0, -1)).toEqual(words);
});

/** Runs a job's script around `body`, with an scontrol that only records its arguments. */
function job(body: string, restarts = 0) {
  const cwd = folderWith({ scontrol: '#!/bin/sh\necho "$@" > requeued\n' });
  chmodSync(join(cwd, 'scontrol'), 0o755);
  const slurm = {
    SLURM_JOB_ID: '44',
    SLURM_ARRAY_JOB_ID: '41',
    SLURM_ARRAY_TASK_ID: '3',
    SLURM_RESTART_COUNT: `${restarts}`,
  };
  const env = { ...slurm, PATH: `${cwd}:${process.env.PATH}` };
  const read = (name: string) => (existsSync(join(cwd, name)) ? readFileSync(join(cwd, name), 'utf8').trim() : null);
  const { child, ended } = start('bash', ['-c', jobScript(['bash', '-c', body], join(cwd, 'work-'))], { cwd, env });
  return { child, read, outcome: async () => [(await ended).status, read('requeued')] };
}

const REQUEUED = 'requeue Incomplete 41_3';

test.each([
  ['USR1, the warning of the time limit, saves and requeues', 'SIGUSR1', REQUEUED],
  ['TERM, as from scancel, saves and leaves the rest to Slurm', 'SIGTERM', null],
])('%s', async (_, signal, requeued) => {
  const { child, read, outcome } = job(
    `trap 'sleep 0.1; echo saved; exit ${CHECKPOINTED}' TERM; echo ready; for i in {1..3000}; do sleep 0.05; done`,
  );
  await until(() => read('work-41_3.log'));
  child.kill(signal);
  expect(await outcome()).toEqual([CHECKPOINTED, requeued]);
  expect(read('work-41_3.log')).toContain('saved');
});

test('a killed task is requeued, but not for ever, and a failed one is not', async () => {
  expect(await job('kill -KILL $$').outcome()).toEqual([137, REQUEUED]);
  expect(await job('kill -KILL $$', 3).outcome()).toEqual([137, null]);
  expect(await job('exit 1').outcome()).toEqual([1, null]);
  expect(await job('exit 0').outcome()).toEqual([0, null]);
});

test('a path is never read as one of sbatch’s patterns', () => {
  expect(outputPattern('/runs/5%j/work-', true)).toBe('/runs/5%%j/work-%A_%a.log');
  expect(outputPattern('/runs/a\\b/merge-', false)).toBe('/dev/null');
});

test('an array keeps to both of Slurm’s size limits, and holds every piece once', () => {
  expect(parseArrayLimit('MaxArraySize            = 1001\n')).toBe(1001);
  expect(parseArrayLimit('MaxArraySize = 100001\nSchedulerParameters = defer,max_array_tasks=500\n')).toBe(500);
  const count = (max: number) => fc.integer({ min: 1, max });
  fc.assert(
    fc.property(count(300), count(8), count(50), (length, each, limit) => {
      const pieces = Array.from({ length }, (_, i) => i);
      const shares = deal(pieces, each, limit);
      expect(shares.flat().sort((a, b) => a - b)).toEqual(pieces);
      expect(shares.length).toBeLessThanOrEqual(limit);
      expect(Math.min(...shares.map((share) => share.length))).toBeGreaterThan(0);
    }),
    { seed: 1 },
  );
});

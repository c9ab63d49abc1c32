import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCatalogue } from '../../../src/project/run-folder/catalogue.js';
import { readRunFolder } from '../../../src/project/run-folder/read-run.js';
import { readSubmission } from '../../../src/project/slurm/submission.js';
import { LINE } from '../../cli/runs/line.js';
import { flarefit, folderWith, ROOT } from '../../support/command.js';

// Written by flarefit 0.1.0 from the straight-line project of the command tests. Never write them again.
const fixture = (name: string) => join(ROOT, 'test/fixtures/run-folder-1', name);

test('finished runs in version 1 of the format are still read', async () => {
  const [fit, sample, calibration] = await Promise.all(
    ['fit', 'sample', 'calibrate'].map((kind) => readRunFolder(fixture(kind))),
  );
  expect(fit).toMatchObject({ kind: 'fit', finished: true, settings: { seed: 1 }, versions: { flarefit: '0.1.0' } });
  expect(fit.project.datasets[0].rows).toHaveLength(8);
  expect(fit.result.parameters['host.scale'].value).toBeCloseTo(1.988, 3);
  expect(sample.result.chains.map(({ draws }) => draws[0].length)).toEqual([2, 2]);
  expect(sample.result.parameters['host.scale'].median).toBeCloseTo(1.99, 1);
  expect(calibration.result.parameters['host.scale'].coverage68.of).toBe(2);
});

test('so are a catalogue and its submission', () => {
  expect(readCatalogue(fixture('catalogue'))).toEqual({ kind: 'fit', names: ['line', 'twin'] });
  expect(readSubmission(fixture('catalogue'))).toMatchObject({ shares: [['line'], ['twin']], resources: { cores: 1 } });
});

test.each(['nuts', 'ensemble', 'smc'])(
  'an unfinished %s run of an earlier flarefit opens, and is resumed',
  async (sampler) => {
    const cwd = folderWith(LINE);
    const folder = join(cwd, 'old');
    cpSync(fixture(`unfinished-${sampler}`), folder, { recursive: true });
    writeFileSync(join(folder, 'run.json'), readFileSync(join(folder, 'run.json'), 'utf8').replace('0.1.0', '0.0.9'));
    expect(await readRunFolder(folder)).toMatchObject({ finished: false, result: { sampler, converged: false } });

    const flags = ['--sampler', sampler, '--chains', '2', '--workers', '1', '--out', 'old', '--json'];
    const { status, stdout, stderr } = flarefit(cwd, 'sample', 'line.yaml', ...flags);
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(/begun by flarefit 0\.0\.9[\s\S]*Resuming old/);
    expect(stderr).toMatch(/warmed up again, as an earlier flarefit/);
    expect(JSON.parse(stdout).parameters['host.scale'].median).toBeCloseTo(1.988, 1);
  },
);

test('so is an unfinished calibration, whose replicates warm up again', () => {
  const cwd = folderWith(LINE);
  cpSync(fixture('unfinished-calibrate'), join(cwd, 'old'), { recursive: true });
  const flags = ['--replicates', '2', '--chains', '2', '--workers', '1', '--out', 'old', '--json'];
  const { stdout, stderr } = flarefit(cwd, 'calibrate', 'line.yaml', ...flags);
  expect(JSON.parse(stdout)).toMatchObject({ finished: true, planned: 2, notConverged: 0 });
  expect(stderr).toMatch(/[12] of its replicates warmed up again/);
});

// Written from the same project when state.json and tasks/ reached each version. Never write them again.
test.each([
  [2, 'warms up again'],
  [3, 'goes on with the draws that it has'],
])('an unfinished run in version %i %s', async (version) => {
  const cwd = folderWith(LINE);
  cpSync(join(ROOT, `test/fixtures/run-folder-${version}/unfinished-auto`), join(cwd, 'old'), { recursive: true });
  const before = await readRunFolder(join(cwd, 'old'));
  expect(before).toMatchObject({ finished: false, result: { sampler: 'auto', converged: false } });
  const { status, stderr } = flarefit(cwd, 'sample', 'line.yaml', '--chains', '2', '--workers', '1', '--out', 'old');
  expect(status, stderr).toBe(0);
  const [kept, after] = [before, await readRunFolder(join(cwd, 'old'))].map(({ result }) => result.chains[0].draws);
  if (version === 3) expect(after.slice(0, kept.length)).toEqual(kept);
  else expect(stderr).toMatch(/warmed up again, as an earlier flarefit/);
});

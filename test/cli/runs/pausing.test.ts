import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { publish } from '../../../src/cli/runs/publish.js';
import { formatRun } from '../../../src/cli/runs/summary.js';
import { createPosterior } from '../../../src/fit/posterior.js';
import { loadProject } from '../../../src/project/load.js';
import { loadCheckpoint, openCheckpoint, saveTask } from '../../../src/project/run-folder/checkpoint.js';
import { createEngine } from '../../../src/project/run-folder/create-engine.js';
import { storeInputs } from '../../../src/project/run-folder/inputs.js';
import { readRunFolder } from '../../../src/project/run-folder/read-run.js';
import { withColumn } from '../../../src/project/run-folder/tables.js';
import { flarefit, folderWith, namesIn } from '../../support/command.js';
import { LINE, mishap, startCommand } from './line.js';

const SETTINGS = { kind: 'fit', seed: 1 };
const OUTPUTS = 'outputs: { seds: [{ name: uv, time: 0, nu: [2e15] }] }';

/** A fit that was stopped in its first descent. */
async function paused() {
  const cwd = folderWith({ ...LINE, 'line.yaml': LINE['line.yaml'] + OUTPUTS });
  const [folder, project] = [join(cwd, 'line-fit'), await loadProject(join(cwd, 'line.yaml'))];
  storeInputs(folder, project, SETTINGS);
  const engine = createEngine(project, SETTINGS);
  const state = openCheckpoint(folder, engine);
  const task = engine.advance(state.job.tasks[0]);
  expect(task.done).toBe(false);
  state.job.tasks[0] = task;
  saveTask(folder, state, 0);
  return {
    cwd,
    folder,
    reached: createPosterior(project).toParameters(task.progress.x),
    run: await readRunFolder(folder),
  };
}

test('a paused fit gives the point that its descent has reached, without errors', async () => {
  const { run, reached } = await paused();
  expect(reached['host.scale']).toBeGreaterThan(1.5);
  expect(run.result.parameters['host.scale'].value).toBe(reached['host.scale']);
  expect(formatRun(run)).toMatch(/best point so far[\s\S]*best so far +unit\nhost\.scale +[\d.]+\n/);
});

test('each of its tables says that it is unfinished, and none does once it has ended', async () => {
  const { cwd, folder, run } = await paused();
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  const tables = ['parameters.csv', 'residuals.csv', 'derived.csv', 'predictions/sed-uv.csv'];
  const { files } = await publish(run);
  const written = tables.filter((name) => files.includes(name));
  // A tabulated spectrum has no derived quantities.
  expect(written).toEqual(tables.toSpliced(2, 1));
  for (const name of written) expect(read(name)).toMatch(/^.*,status\n(.*,unfinished\n)+$/);
  expect(read('parameters.tex')).toMatch(/Best so far[\s\S]*Unfinished run/);
  expect(read('report.html')).toContain('Not finished');

  expect(flarefit(cwd, 'fit', 'line.yaml').status).toBe(0);
  for (const name of [...written, 'parameters.tex']) expect(read(name)).not.toMatch(/status|finished|so far/);
});

test('the status goes on each row, and not inside a quoted cell', () => {
  expect(withColumn('a\n"x\n""y"\n', 'status', 'unfinished')).toBe('a,status\n"x\n""y",unfinished\n');
});

test('costly outputs for which there is no time are named, and those of an earlier pause are removed', async () => {
  const { folder, run } = await paused();
  await publish(run);
  const { warnings } = await publish(run, { seconds: 0 });
  expect(warnings).toEqual([expect.stringMatching(/wait until the run ends: report\.html, predictions/)]);
  expect([existsSync(join(folder, 'report.html')), namesIn(join(folder, 'predictions'))]).toEqual([false, []]);
  expect(existsSync(join(folder, 'parameters.csv'))).toBe(true);
});

test('a budget ends a run even while a slice of its work never does, and the time is counted', async () => {
  const cwd = folderWith(LINE);
  const args = ['fit', 'line.yaml', '--budget', '1s', '--workers', '1'];
  expect(await startCommand(cwd, args, mishap('hang', 1)).ended).toMatchObject({
    status: 3,
    stdout: expect.stringMatching(/before it had improved on the starting values/),
    stderr: expect.stringMatching(/before any step of the work had ended.*Give a longer one/),
  });
  const engine = createEngine(await loadProject(join(cwd, 'line.yaml')), SETTINGS);
  expect(loadCheckpoint(join(cwd, 'line-fit'), engine).seconds).toBeGreaterThanOrEqual(1);
});

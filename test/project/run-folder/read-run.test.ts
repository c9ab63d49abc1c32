import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createLikelihood } from '../../../src/fit/likelihood.js';
import { readCatalogue } from '../../../src/project/run-folder/catalogue.js';
import { drive } from '../../../src/project/run-folder/drive.js';
import { obstacleAt } from '../../../src/project/run-folder/own-files.js';
import { readRunFolder } from '../../../src/project/run-folder/read-run.js';
import { residualsCsv } from '../../../src/project/run-folder/tables.js';
import { simulate } from '../../../src/project/simulate.js';
import { readSubmission } from '../../../src/project/slurm/submission.js';
import { contentOf, LINE, resultIn } from '../../cli/runs/line.js';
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

test.each([
  ['nuts', 'auto'],
  ['ensemble', 'ensemble'],
  ['smc', 'smc'],
])('an unfinished %s run of an earlier flarefit opens, and is resumed', async (name, sampler) => {
  const cwd = folderWith(LINE);
  const folder = join(cwd, 'old');
  cpSync(fixture(`unfinished-${name}`), folder, { recursive: true });
  writeFileSync(join(folder, 'run.json'), readFileSync(join(folder, 'run.json'), 'utf8').replace('0.1.0', '0.0.9'));
  expect(await readRunFolder(folder)).toMatchObject({ finished: false, result: { sampler, converged: false } });

  const flags = [
    ...(sampler === 'auto' ? [] : ['--sampler', sampler]),
    '--chains',
    '2',
    '--workers',
    '1',
    '--out',
    'old',
    '--json',
  ];
  const { status, stdout, stderr } = flarefit(cwd, 'sample', 'line.yaml', ...flags);
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/begun by flarefit 0\.0\.9[\s\S]*Resuming old/);
  expect(stderr).toMatch(/began again, as an earlier flarefit/);
  expect(JSON.parse(stdout).parameters['host.scale'].median).toBeCloseTo(1.988, 1);
});

test('so is an unfinished calibration, whose replicates are made again', () => {
  const cwd = folderWith(LINE);
  cpSync(fixture('unfinished-calibrate'), join(cwd, 'old'), { recursive: true });
  const flags = ['--replicates', '2', '--chains', '2', '--workers', '1', '--out', 'old', '--json'];
  const { stdout, stderr } = flarefit(cwd, 'calibrate', 'line.yaml', ...flags);
  expect(JSON.parse(stdout)).toMatchObject({ finished: true, planned: 2, notConverged: 0 });
  expect(stderr).toMatch(/begun by an earlier flarefit.*replicates are made again.*earlier.round-0/);
});

// Written from the same project when state.json and tasks/ reached each version. Never write them again.
function unfinished(version: number) {
  const cwd = folderWith(LINE);
  cpSync(join(ROOT, `test/fixtures/run-folder-${version}/unfinished-auto`), join(cwd, 'old'), { recursive: true });
  return cwd;
}

/** Resumes the run in old/, and gives what it said and the first chain's draws before and after. */
async function resume(cwd: string) {
  const before = await readRunFolder(join(cwd, 'old'));
  expect(before).toMatchObject({ finished: false, result: { sampler: 'auto', converged: false, finished: false } });
  const { status, stderr } = flarefit(cwd, 'sample', 'line.yaml', '--chains', '2', '--workers', '1', '--out', 'old');
  expect(status, stderr).toBe(0);
  const [old, now] = [before, await readRunFolder(join(cwd, 'old'))].map(({ result }) => result.chains[0]?.draws ?? []);
  return { stderr, old, now };
}

async function expectFreshDraws(cwd: string, cause: RegExp) {
  const { stderr, old, now } = await resume(cwd);
  expect(stderr).toMatch(cause);
  expect(stderr).toMatch(/began again, as an earlier flarefit/);
  const seen = new Set(old.map(String));
  expect(now.filter((draw) => seen.has(String(draw)))).toEqual([]);
  const [, copy] = /as it stood is in (.*)\.\n/.exec(stderr);
  expect((await readRunFolder(join(cwd, copy))).result.chains[0]?.draws ?? []).toEqual(old);
}

test.each([2, 3, 4, 5])(
  'an unfinished run in version %i, of an earlier sampler, is drawn again, and a copy is kept',
  (version) => expectFreshDraws(unfinished(version), /old was begun by an earlier flarefit/),
);

function shiftProbe(cwd: string, share: number) {
  const path = join(cwd, 'old/state.json');
  const state = JSON.parse(readFileSync(path, 'utf8'));
  state.probe[1].logLikelihood *= 1 + share;
  writeFileSync(path, JSON.stringify(state));
  return cwd;
}

test('a run whose probe differs by rounding alone goes on with the draws that it has', async () => {
  const { stderr, old, now } = await resume(shiftProbe(unfinished(6), 1e-12));
  expect(old.length).toBeGreaterThan(20);
  expect(now.slice(0, old.length)).toEqual(old);
  expect(stderr).not.toMatch(/was begun/);
});

test('one whose probe differs by a part in a million is drawn again', () =>
  expectFreshDraws(shiftProbe(unfinished(6), 1e-6), /old was begun by a flarefit whose model gives another ln L/));

test("an element of a job array refuses another model's round, and writes nothing", async () => {
  const folder = join(shiftProbe(unfinished(6), 1e-6), 'old');
  const before = contentOf(folder);
  await expect(drive(folder, { confirm() {} }, { workers: 1, only: [0] })).rejects.toThrow(/another flarefit/);
  expect(contentOf(folder)).toEqual(before);
});

test('a result in version 2, and the record of its files, are still read', async () => {
  const folder = join(ROOT, 'test/fixtures/run-folder-4/fit');
  expect((await readRunFolder(folder)).result).toMatchObject({ finished: true, converged: true, rangeWarnings: [] });
  expect(obstacleAt(join(folder, 'parameters.csv'), 'mock')).toMatch(/belongs to a run/);
});

test("a result in version 1 keeps its numbers, and gains the warnings of the model's range", async () => {
  const folder = join(ROOT, 'test/fixtures/run-folder-3/bright-fit');
  const { warnings, ...stored } = resultIn(folder);
  const { result } = await readRunFolder(folder);
  expect(result).toMatchObject({ ...stored, rangeWarnings: [expect.stringMatching(/Compton cooling is off/)] });
  expect(result.warnings).toEqual([...warnings, ...result.rangeWarnings]);
});

// Fitted by flarefit 0.1.0, with limits, a systematic and flicker. Never write it again.
const WITH_LIMITS = join(ROOT, 'test/fixtures/run-folder-5');

test('a finished run from before limits were null results keeps its residuals and its ln L', async () => {
  const { project, result } = await readRunFolder(join(WITH_LIMITS, 'limits-fit'));
  const best = result.parameters['host.scale'].value;
  expect(createLikelihood(project).value(Float64Array.of(best))).toBeCloseTo(result.logLikelihood, 9);
  const cells = (text: string) =>
    text.split(/[,\n]/).map((cell) => (Number(cell) ? Number(cell).toPrecision(10) : cell));
  // The last column is newer than the run.
  expect(cells(residualsCsv(project, { 'host.scale': best }).replace(/,[^,\n]*$/gm, ''))).toEqual(
    cells(readFileSync(join(WITH_LIMITS, 'limits-fit/residuals.csv'), 'utf8')),
  );
});

test('and its checks keep their numbers and gain the later ones', async () => {
  const { checks } = (await readRunFolder(join(WITH_LIMITS, 'limits-fit'))).result;
  expect(checks).toMatchObject(resultIn(join(WITH_LIMITS, 'limits-fit')).checks);
  expect(checks.passed).toBe(checks.datasets.every(({ failed }) => failed.length === 0));
  expect(checks.datasets[0].variability.state).toBe('undated');
});

test('and its project, fitted again, is another run with the terms of today', () => {
  const cwd = folderWith();
  cpSync(WITH_LIMITS, cwd, { recursive: true });
  cpSync(join(cwd, 'limits-fit'), join(cwd, 'line-fit'), { recursive: true });
  const { stdout, stderr } = flarefit(cwd, 'fit', 'line.yaml', '--starts', '2', '--workers', '1', '--json');
  expect(stderr).toMatch(/line-fit is kept as it is.*the dataset white; the dataset red/);
  expect(JSON.parse(stdout).chi2).toBeGreaterThan(resultIn(join(cwd, 'line-fit')).chi2 + 1);
});

test('a fit whose variable was called L_quiet keeps its numbers, gains no quiet state, and can be reported', async () => {
  const cwd = folderWith();
  cpSync(join(ROOT, 'test/fixtures/run-folder-3/variable-fit'), join(cwd, 'old'), { recursive: true });
  const stored = resultIn(cwd, 'old');
  const { project, result } = await readRunFolder(join(cwd, 'old'));
  expect(project.model).toMatchObject({ physics: 'simple', comptonCooling: true, internalAbsorption: false });
  expect(result).toMatchObject({
    names: ['L_quiet_'],
    parameters: { L_quiet_: stored.parameters.L_quiet },
    rangeWarnings: [],
  });
  const run = simulate(project, { parameters: { L_quiet_: stored.parameters.L_quiet.value } });
  expect(run.parameters.L_inj).toBe(2 * stored.parameters.L_quiet.value);
  expect(run.lightcurve({ at: '1 keV', times: [-1000] }).flux).toEqual([0]);
  const { status, stderr } = flarefit(cwd, 'report', 'old');
  expect(status, stderr).toBe(0);
});

test.each([
  [1, 'run-folder-3/bright-fit', 'simple'],
  [2, 'run-folder-5/fit', 'full'],
])("a project in version %i gives the model that was fitted, within the solver's error", async (_, name, physics) => {
  const { project, result } = await readRunFolder(join(ROOT, 'test/fixtures', name));
  expect(project.model.physics).toBe(physics);
  const best = Float64Array.from(project.free, (one) => result.parameters[one.name].value);
  const chi2 = createLikelihood(project)
    .residuals(best)
    .reduce((sum, r) => sum + r * r, 0);
  // The errors are 5% of the fluxes, so this is about 1% in flux.
  expect(Math.abs(Math.sqrt(chi2) - Math.sqrt(result.chi2))).toBeLessThan(0.3);
});

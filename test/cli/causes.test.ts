// The whole command, on campaigns that are made to mislead it.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCauses } from '../../src/project/causes/stored.js';
import { BLOB, campaign, logNormal, projectText } from '../project/causes/campaign.js';
import { flarefit, folderWith } from '../support/command.js';

function causes(cwd: string, ...args: string[]) {
  const { status, stdout, stderr } = flarefit(cwd, 'causes', '--json', '--workers', '1', ...args);
  expect([0, 3], stderr).toContain(status);
  const found = JSON.parse(stdout);
  return { ...found, exit: status, statuses: Object.fromEntries(found.causes.map((one) => [one.name, one.status])) };
}

const FIELD = { B_rad: '0.15 * exp(1.1 * h)' };

test('the true cause is named, whatever the pauses and the workers', async () => {
  const cwd = folderWith({ ...(await campaign(FIELD)), 'flare.yaml': projectText() });
  const only = ['--only', 'power,field'];
  const paused = causes(cwd, ...only, '--budget', '0.1s');
  expect([paused.exit, paused.finished]).toEqual([3, false]);
  expect(Object.values(paused.statuses)).not.toContain('ruled out');

  const found = causes(cwd, ...only);
  expect(found).toMatchObject({
    exit: 0,
    described: true,
    complete: true,
    statuses: { field: 'best', power: 'ruled out' },
  });
  expect(found.causes[1].reason).toMatch(/It fits worst in (soft|hard|tev) \(Δχ² = \d+\)/);
  expect(readCauses(join(cwd, 'flare-causes')).causes).toEqual(found.causes);
  expect(existsSync(join(cwd, 'flare-causes', 'field-sample'))).toBe(false);
  const numbers = (result) => result.causes.map(({ lnZ, datasets }) => [lnZ, datasets]);
  expect(numbers(causes(cwd, ...only, '--workers', '2', '--out', 'two'))).toEqual(numbers(found));

  writeFileSync(join(cwd, 'flare-causes', 'causes.html'), 'mine');
  expect(flarefit(cwd, 'causes', ...only).status).toBe(2);
  expect(readFileSync(join(cwd, 'flare-causes', 'causes.html'), 'utf8')).toBe('mine');
});

test('a true cause whose own start is hopeless is found from the leader', async () => {
  const own = projectText({
    variables: { level: { ...logNormal(0.3), value: 30 }, swing: { ...logNormal(0.3), value: 1e-3 } },
    parameters: {
      ...BLOB,
      L_quiet: { ...logNormal(4e40, 1.5), value: 1e30 },
      beam_obj: { ...logNormal(25, 0.4), value: 2 },
      B_rad: 'level * exp(swing * engine)',
    },
  });
  const cwd = folderWith({ ...(await campaign(FIELD)), 'flare.yaml': projectText(), '<b>=mine.yaml': own });
  expect(causes(cwd, 'flare.yaml', '<b>=mine.yaml', '--only', 'power').statuses).toEqual({
    '<b>=mine': 'best',
    power: 'ruled out',
  });
  expect(readFileSync(join(cwd, 'flare-causes', 'causes.html'), 'utf8')).not.toContain('<b>=mine');
});

test('two causes at once are not blamed on either', async () => {
  const mixed = { L_inj: '8e40 * h', B_rad: '0.4 * exp(-1.2 * h)' };
  const cwd = folderWith({ ...(await campaign(mixed)), 'flare.yaml': projectText() });
  const found = causes(cwd, '--only', 'power,field', '--no-sample');
  expect([found.described, found.verdict]).toEqual([false, expect.stringMatching(/^Even the best cause fails/)]);
});

test('a flare that is too faint rules nothing out', async () => {
  const cwd = folderWith({ ...(await campaign({ L_inj: '1e40 * h' }, 0.3)), 'flare.yaml': projectText() });
  const rough = causes(cwd, '--only', 'power,field', '--no-sample');
  expect(rough.verdict).toMatch(/^The data cannot choose/);
  expect(rough.causes[1].separation.mjd).toBeGreaterThan(60400);
});

import { expect, test } from 'vitest';
import { flarefit, folderWith, ROOT } from '../support/command.js';
import { oneZoneText } from '../support/projects.js';

test('the help of every command has an example of it', () => {
  const names = [
    ...flarefit(ROOT, '--help')
      .stdout.split('Commands:')[1]
      .matchAll(/^ {2}([a-z]+) {3}/gm),
  ].map(([, name]) => name);
  expect(names).toEqual(expect.arrayContaining(['init', 'simulate', 'fit', 'report']));
  for (const name of names)
    expect(flarefit(ROOT, name, '--help').stdout).toMatch(new RegExp(`Examples?:\\n {2}flarefit ${name} `));
});

test.each([
  [['simulat'], /Did you mean simulate/],
  [['simulate'], /missing required argument/],
  [['simulate', 'flare.yaml', '--accuracy', 'best'], /fast, default, high/],
  [['mock', 'flare.yaml', '--seed', '1.5'], /whole number/],
  [['show', 'lost.yaml'], /^error: lost.yaml: /],
  [['show', 'flare.yaml'], /^error: flare.yaml:12: parameters.T_esc: unknown key\n {2}Did you mean "T_esc_rad"\?\n$/],
])('%j exits with 2 and no stack', (args, message) => {
  const { status, stdout, stderr } = flarefit(folderWith({ 'flare.yaml': oneZoneText('  T_esc: 3') }), ...args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

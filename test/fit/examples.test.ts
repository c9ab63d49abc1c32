import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadProject } from '../../src/index.js';
import { ROOT } from '../support/command.js';

const example = (path) => join(ROOT, 'examples', path);

test('the Adam example climbs', () => {
  const output = execFileSync(process.execPath, [example('library/adam.mjs'), '300'], { encoding: 'utf8' });
  const heights = [...output.matchAll(/log density (\S+)/g)].map(([, value]) => Number(value));
  expect(heights.at(-1) - heights[0]).toBeGreaterThan(1000);
});

test('the two models that the example compares have the same data', async () => {
  const [one, two] = await Promise.all(
    ['library/one-zone.yaml', 'simulated-flare/flare.yaml'].map((path) => loadProject(example(path))),
  );
  expect([one.model.zones, two.model.zones]).toEqual([1, 2]);
  expect(one.datasets).toEqual(two.datasets);
});

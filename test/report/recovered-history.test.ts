import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createPosterior, loadProject, minimize } from '../../src/index.js';
import { createSimulation } from '../../src/model/simulation.js';
import { historyBand, recoveredHistories } from '../../src/report/fitted/histories.js';
import { flarefit, folderWith, ROOT } from '../support/command.js';

test('a spline recovers a history with two peaks within its band', async () => {
  const folder = folderWith();
  cpSync(join(ROOT, 'test/fixtures/two-peaks'), folder, { recursive: true });
  expect(flarefit(folder, 'mock', 'truth.yaml', '--out', 'data').status).toBe(0);
  const project = await loadProject(join(folder, 'spline.yaml'));
  const fit = await minimize(createPosterior(project), { starts: 2, workers: 1 });

  const rows = readFileSync(join(folder, 'power.csv'), 'utf8').trim().split('\n').slice(2, -1);
  const [times, truth] = [0, 1].map((column) => rows.map((row) => Number(row.split(',')[column])));
  const dates = times.map((time) => 60000 + (time * 1.031) / 25 / 86400);
  const [recovered] = recoveredHistories({ problem: project, simulation: createSimulation(project) }, fit, dates);
  const band = historyBand(recovered, ({ injection }) => injection.map((power) => power / 1e40));
  const inside = truth.filter((value, i) => value > band.q025[i] && value < band.q975[i]);
  expect(inside.length / truth.length).toBeGreaterThan(0.85);
  // A band that held everything would pass that too.
  const [first, dip, second] = [6e5, 9.5e5, 1.35e6].map((time) => times.indexOf(time));
  expect(band.q975[dip]).toBeLessThan(0.5 * band.q025[second]);
  expect(band.q975[second]).toBeLessThan(band.q025[first]);
});

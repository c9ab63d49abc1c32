import { expect, test } from 'vitest';
import { defineProject } from '../../src/project/load.js';
import { mock } from '../../src/project/mock.js';
import { simulate } from '../../src/project/simulate.js';
import { folderWith } from '../support/command.js';
import { ONE_ZONE } from '../support/projects.js';

const ROWS = 2000;

/** Many measurements of one instant, and the model's flux then, in mJy. */
async function repeated(keys) {
  const folder = folderWith({ 'a.csv': `mjd,flux,flux_err\n${'60000.125,1,0.3\n'.repeat(ROWS)}` });
  const data = [{ file: 'a.csv', at: '5e14 Hz', unit: 'mJy', ...keys }];
  const project = await defineProject({ model: { zones: 1 }, parameters: { ...ONE_ZONE, t0: 6e4 }, data }, { folder });
  const flux = (parameters = {}) =>
    simulate(project, { parameters }).lightcurve({ at: '5e14 Hz', times: [10800] }).flux[0] / 1e-26;
  return { project, flux };
}

const inMilliJansky = ([{ rows }]) => rows.map(({ flux }) => flux / 1e-26);
const share = (values, holds) => values.filter(holds).length / values.length;

test('the noise has the size of error, systematic and scatter together, about the scaled model and baseline', async () => {
  const { project, flux } = await repeated({ scale: 2, baseline: 3, systematic: 0.1, scatter: 0.5 });
  const parameters = { L_inj: 3e40 };
  const mean = 2 * flux(parameters) + 3;
  const pulls = inMilliJansky(mock(project, { parameters })).map(
    (value) => (value - mean) / Math.hypot(0.3, 0.5, 0.1 * mean),
  );
  expect(Math.abs(pulls.reduce((sum, pull) => sum + pull) / ROWS)).toBeLessThan(0.1);
  expect(Math.abs(pulls.reduce((sum, pull) => sum + pull * pull, 0) / ROWS - 1)).toBeLessThan(0.1);
});

test("Student's t with three degrees of freedom has its quartiles and its tails", async () => {
  const { project, flux } = await repeated({ student_t: 3 });
  const mean = flux();
  const sizes = inMilliJansky(mock(project)).map((value) => Math.abs(value - mean) / 0.3);
  expect(Math.abs(share(sizes, (size) => size > 0.7649) - 0.5)).toBeLessThan(0.04);
  expect(Math.abs(share(sizes, (size) => size > 3.1824) - 0.05)).toBeLessThan(0.015);
});

test('a seed fixes the noise, and a limit becomes a measurement', async () => {
  const { project } = await repeated({});
  Object.assign(project.datasets[0].rows[0], { upperLimit: true, confidence: 0.95, errorLow: 0, errorHigh: 0 });
  const [{ rows }] = mock(project, { seed: 5 });
  expect(mock(project, { seed: 5 })[0].rows).toEqual(rows);
  expect(mock(project, { seed: 6 })[0].rows[1].flux).not.toBe(rows[1].flux);
  expect(rows[0].upperLimit).toBe(false);
  expect(rows[0].errorLow).toBeGreaterThan(0);
});

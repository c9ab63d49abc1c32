import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { trySimulationPage } from '../../src/cli/pages.js';
import { evolve } from '../../src/project/simulate.js';
import { simulationReport } from '../../src/report/page/simulation-page.js';
import { folderWith } from '../support/command.js';
import { loadText, oneZoneText } from '../support/projects.js';

async function simulated() {
  const project = await loadText(oneZoneText(''));
  return { project, simulation: evolve(project, { accuracy: 'fast' }).simulation };
}

test('a figure that fails is named, and the page keeps the others', async () => {
  const { project, simulation } = await simulated();
  const electrons = vi.fn(() => {
    throw new RangeError('no memory');
  });
  const { page, figures, missing } = simulationReport(project, { ...simulation, electrons });
  expect(missing).toEqual(['The page lacks the electron spectra: no memory']);
  expect(page.verdict.lines).toEqual(missing);
  expect(figures.map(({ name }) => name)).toEqual(['lightcurves', 'spectra', 'timescales', 'drivers']);
  expect(electrons).toHaveBeenCalledTimes(1);
});

test('a page that cannot be written is a warning', async () => {
  const { project, simulation } = await simulated();
  const blocker = join(folderWith(), 'file');
  writeFileSync(blocker, '');
  const written = await trySimulationPage(join(blocker, 'report.html'), project, simulation);
  expect(written).toEqual({ warnings: [expect.stringContaining('report.html could not be written')] });
});

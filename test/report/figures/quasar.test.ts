import { expect, test } from 'vitest';
import { projectFigures } from '../../../src/report/figures/project.js';
import { resultFigures } from '../../../src/report/figures/result.js';
import { loadText } from '../../support/projects.js';
import { fitAtStart } from '../campaign.js';
import { markOf, marksOf, quasarText, valueAt } from '../support.js';

const named = (figures, name: string) => figures.find((figure) => figure.name === name);

test('the kinds of light add up to the line, on the SED and in a light curve with a scale', async () => {
  const data = 'data: [{ name: lat, file: lat.csv, band: [0.1 GeV, 10 GeV], unit: 1e-6 cm-2 s-1, scale: 2 }]';
  const project = await loadText(quasarText(data), { 'lat.csv': 'mjd,flux,flux_err\n60000.1,1,1\n60000.4,2,1' });
  const figures = resultFigures(project, fitAtStart(project, [1e41]));
  const linesOf = (name: string) =>
    named(figures, name).stacks[0].panels[0].marks.filter(({ kind }) => kind === 'line');
  const sed = linesOf('sed');
  expect(sed.map(({ name }) => name)).toEqual([
    'Synchrotron',
    'Self-Compton',
    'Scattered broad-line region',
    'Scattered torus',
    'Torus',
    'Best fit',
  ]);
  expect(new Set(sed.map(({ color, dash }) => `${color} ${dash}`)).size).toBe(sed.length);
  for (const [lines, share] of [
    [sed, 1e-9],
    [linesOf('lightcurves'), 0.04],
  ]) {
    const total = lines.pop().y;
    for (const [i, flux] of total.entries())
      expect(Math.abs(lines.reduce((sum, { y }) => sum + y[i], 0) - flux)).toBeLessThan(share * Math.max(...total));
  }
  expect(named(figures, 'jet')).toBeDefined();
});

test('the blob’s path is where Γβc takes it, and a blob that stands is a line', async () => {
  const jetOf = async (text: string) => named(projectFigures(await loadText(text), { accuracy: 'fast' }), 'jet');
  const moving = await jetOf(quasarText());
  const place = (time: number) => expect.closeTo(1 + (Math.sqrt(20 ** 2 - 1) * 2.99792458e10 * time) / 1e17, 3);
  const span = (name: string) => markOf(moving, 'Comoving energy density', name).x.map((r) => r / 1e17);
  expect(span('Blob’s path')).toEqual([place(0), place(1e6)]);
  expect(span('While it is driven')).toEqual([place(0), place(3e5)]);
  expect(valueAt(markOf(moving, 'Comoving energy density', 'Magnetic field'), 1e17)).toBeCloseTo(1 / (8 * Math.PI), 9);

  const standing = await jetOf(quasarText().replace('zones: 1', 'zones: 1, blob_moves: false'));
  expect(markOf(standing, 'Optical depth outward', 'Blob').at).toBe(1e17);
  expect(marksOf(standing).some(({ kind }) => kind === 'band')).toBe(false);
});

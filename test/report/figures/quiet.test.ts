import { expect, test } from 'vitest';
import { createLikelihood } from '../../../src/fit/likelihood.js';
import { projectFigures } from '../../../src/report/figures/project.js';
import { resultFigures } from '../../../src/report/figures/result.js';
import { loadText } from '../../support/projects.js';
import { fitAtStart } from '../campaign.js';
import { markOf, marksOf, valueAt } from '../support.js';

const text = (model: string, parameters: string, more = '') => `model: { zones: 1, ${model} }
accuracy: fast
parameters:
  { z_cosm: 0.03, beam_obj: 30, B_rad: 0.2, R: 5e15, T_esc_rad: 2, gmin: 10, gmax: 1e6, p: 2.3, ${parameters}
    L_quiet: { value: 1e40, prior: log-uniform, min: 1e38, max: 1e42 } }
${more}`;
const pulse = (peak: number, rest = '', more = '') =>
  text(
    'injection_profile: { shape: gaussian }',
    `L_inj: 5e40, injection_profile.t_peak: ${peak}, injection_profile.t_width: 1e5, ${rest}`,
    more,
  );

test('undated data have a panel with the quiet state that they meet, even if the flare is bright at once', async () => {
  const data = `data:
  - { name: old, file: old.csv, unit: erg cm-2 s-1 }
  - { name: new, file: new.csv, unit: erg cm-2 s-1, mjd: 60000.08 }`;
  const table = 'nu [Hz],e2dnde,e2dnde_err\n1e15,5e-12,1e-12\n1e18,6e-12,1e-12';
  const project = await loadText(pulse(0, 't0: 60000,', data), { 'old.csv': table, 'new.csv': table });
  const [sed] = resultFigures(project, fitAtStart(project, [1e39]));
  const [steady, dated] = sed.stacks.map(({ panels }) => panels[0].name);
  const [old, recent] = createLikelihood(project).datasets(Float64Array.of(1e40));
  const at = (panel: string, series: string) => valueAt(markOf(sed, panel, series), 1e18);
  expect(at(steady, 'Best fit') / old.model[1]).toBeCloseTo(1, 1.5);
  expect(at(dated, 'Quiet state') / old.model[1]).toBeCloseTo(1, 1.5);
  expect(at(dated, 'Best fit') / recent.model[1]).toBeCloseTo(1, 1.5);
  expect(recent.model[1] / old.model[1]).toBeGreaterThan(1.5);
  expect(markOf(sed, steady, 'new')).toBeUndefined();
});

test('light curves begin in the quiet state and return to it, with no TStop', async () => {
  const { x, y } = marksOf(projectFigures(await loadText(pulse(5e5)))[0])[0];
  expect(x[0]).toBeLessThan(0);
  expect(y.at(-1) / y[0]).toBeCloseTo(1, 1);
  expect(Math.max(...y) / y[0]).toBeGreaterThan(3);
});

test('a brief shaped pulse in a long run is still resolved', async () => {
  const { x, y } = marksOf(projectFigures(await loadText(pulse(5e5, 'duration: 1e9,')))[0])[0];
  expect(x[y.indexOf(Math.max(...y))] / ((5e5 * 1.03) / 30)).toBeCloseTo(1.05, 0.7);
});

test('a quiet state with no flare has no figure against time', async () => {
  const figures = projectFigures(await loadText(text('', '')));
  expect(figures.map(({ name }) => name)).toEqual(['sed', 'electrons', 'timescales']);
  expect(Math.max(...marksOf(figures[1])[0].y)).toBeGreaterThan(0);
});

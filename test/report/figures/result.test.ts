import { expect, test } from 'vitest';
import { createLikelihood } from '../../../src/fit/likelihood.js';
import { hardnessRatios } from '../../../src/report/figures/hardness.js';
import { resultFigures } from '../../../src/report/figures/result.js';
import { placeOnSed } from '../../../src/report/figures/sed-points.js';
import { toSvg } from '../../../src/report/files/svg.js';
import { drawFigure } from '../../../src/report/plot/layout.js';
import { loadText } from '../../support/projects.js';
import { fitAtStart, loadCampaign, posteriorOf } from '../campaign.js';
import { HOSTILE, markOf, marksOf, valueAt } from '../support.js';

test('the curve drawn is the model that was fitted, with its scale, baseline and unit', async () => {
  const project = await loadCampaign();
  const [lightcurves] = resultFigures(project, fitAtStart(project, [0.01, 1e39, 1e-13]));
  const fits = createLikelihood(project).datasets(Float64Array.of(0.2, 1e40, 1e-12));
  for (const [k, size] of [1, 1e-26, 1].entries()) {
    const { name, rows } = project.datasets[k];
    const [line, band] = ['Best fit', '68%'].map((series) => markOf(lightcurves, name, series));
    const peak = Math.max(...fits[k].model);
    for (const [i, { mjd }] of rows.entries()) {
      expect(Math.abs(valueAt(line, mjd) * size - fits[k].model[i])).toBeLessThan(0.02 * peak);
      const middle = (valueAt({ x: band.x, y: band.low }, mjd) + valueAt({ x: band.x, y: band.high }, mjd)) / 2;
      expect(Math.abs(middle * size - fits[k].model[i])).toBeLessThan(0.02 * peak);
    }
    expect(markOf(lightcurves, `${name} residuals`, 'Residual').y).toEqual(fits[k].residual);
  }
});

test("a fit's band has the width that its errors imply", async () => {
  const project = await loadCampaign();
  const [lightcurves] = resultFigures(project, fitAtStart(project, [0, 1e39, 3e-13]));
  const [line, inner, outer] = ['Best fit', '68%', '95%'].map((series) => markOf(lightcurves, HOSTILE, series));
  // X-rays are synchrotron light, in proportion to the injected power, which is known to a tenth.
  for (const [i, flux] of line.y.entries()) {
    const error = Math.hypot(0.1 * (flux - 1e-12), 3e-13);
    expect((inner.high[i] - inner.low[i]) / 2 / error).toBeCloseTo(1, 1);
    expect((outer.high[i] - outer.low[i]) / 2 / error).toBeCloseTo(1.96, 1);
  }
});

test("a posterior's bands hold 68% and 95% of its draws' curves, and the corner plot shows its summary and prior", async () => {
  const project = await loadCampaign();
  const result = posteriorOf(
    project,
    Array.from({ length: 200 }, (_, i) => [0.2, 1e40, ((i + 0.5) / 200) * 1e-11]),
  );
  const figures = resultFigures(project, result);
  const [inner, outer] = ['68%', '95%'].map((series) => markOf(figures[0], HOSTILE, series));
  expect((inner.high[50] - inner.low[50]) / 1e-11).toBeCloseTo(0.68, 1.5);
  expect((outer.high[50] - outer.low[50]) / 1e-11).toBeCloseTo(0.95, 1.5);

  const [corner, baseline] = [figures.find(({ name }) => name === 'corner'), `${HOSTILE}.baseline`];
  expect(markOf(corner, baseline, 'Central value').at).toBe(result.parameters[baseline].median);
  expect(markOf(corner, baseline, 'Prior').y[30] * 2e-11).toBeCloseTo(1, 9);
  expect(markOf(corner, 'L_inj', 'Prior').y[30]).toBeCloseTo(1 / 6, 9);
  expect(toSvg(drawFigure(corner, 500, 8), '')).not.toMatch(/NaN|Infinity/);
});

test('each SED panel has the data of its own epoch', async () => {
  const project = await loadCampaign();
  const sed = resultFigures(project, fitAtStart(project, [0.01, 1e39, 1e-13]))[1];
  const filled = sed.stacks.map(({ panels }) => panels[0].marks.filter((mark) => mark.kind === 'points' && !mark.open));
  expect(filled.map((marks) => marks.map(({ name, y }) => [name, y]))).toEqual([
    [['early', [5e-12, 6e-12, -1e-13]]],
    [['late', [4e-12, 3e-12]]],
  ]);
});

test('an unknown parameter for the corner plot is refused, with the nearest name', async () => {
  const project = await loadCampaign();
  expect(() => resultFigures(project, fitAtStart(project, [1, 1, 1]), { parameters: ['B_red'] })).toThrow(/B_rad/);
});

test('flares, a steady component and the baseline add up to the line', async () => {
  const project = await loadText(
    `model: { zones: 1 }
accuracy: fast
parameters: { z_cosm: 0.03, beam_obj: 30, B_rad: 0.2, R: 5e15, TStop_Inj: 1e5, gmin: 10, gmax: 1e6, p: 2.3 }
flares:
  - { name: first, parameters: { t0: 60000, L_inj: { value: 1e40, prior: log-uniform, min: 1e38, max: 1e42 } } }
  - { name: second, parameters: { t0: 60000.2, L_inj: 2e40 } }
steady: [{ name: quiet, electrons: pl, parameters: { N: 10, gmin: 10, gmax: 1e6, p: 2.3 } }]
data: [{ name: x, file: x.csv, band: [2 keV, 10 keV], unit: erg cm-2 s-1, baseline: 1e-12, scale: 2 }]`,
    { 'x.csv': 'mjd,flux,flux_err\n60000.05,1e-11,1e-12\n60000.4,2e-11,1e-12' },
  );
  const lines = marksOf(resultFigures(project, fitAtStart(project, [1e39]))[0]).filter(({ kind }) => kind === 'line');
  expect(lines.map(({ name }) => name)).toEqual(['first', 'second', 'quiet', 'Baseline', 'Best fit']);
  const total = lines.pop();
  for (const [i, flux] of total.y.entries())
    expect(lines.reduce((sum, { y }) => sum + y[i], 0) / flux).toBeCloseTo(1, 6);
});

test('a band flux lands on the power law that it came from', () => {
  const nu = Array.from({ length: 81 }, (_, i) => 10 ** (15 + i / 8));
  const law = (at: number) => 1e-10 * (at / 1e18) ** -0.5;
  const fluxes = {
    energy_flux: (law(1e18) - law(1e20)) / 0.5,
    photon_flux: (law(1e18) / 1e18 - law(1e20) / 1e20) / 1.5 / 6.62607015e-27,
  };
  for (const [quantity, flux] of Object.entries(fluxes)) {
    const place = placeOnSed({ quantity, band: [1e18, 1e20] }, nu, nu.map(law));
    expect((place.factor * flux) / law(place.nu)).toBeCloseTo(1, 3);
  }
});

test('hardness takes the mean of the fine bins in a coarse one, and leaves out limits and noise', () => {
  const row = (mjd, exposure, flux, error, upperLimit = false) => ({
    mjd,
    exposure,
    flux,
    errorLow: error,
    errorHigh: error,
    upperLimit,
  });
  const set = (...rows) => ({ rows, unit: { label: '', cgs: 1 } });
  const soft = set(row(0.25, 60, 9, 0.3), row(0.75, 60, 11, 0.4), row(1.5, 60, 1, 1), row(2.5, 60, 9, 1));
  const hard = set(row(0.5, 86400, 5, 1), row(1.5, 86400, 5, 1), row(2.5, 86400, 5, 0, true));
  const [only, ...others] = hardnessRatios(soft, hard);
  expect(others).toEqual([]);
  expect(only.ratio).toBe(0.5);
  expect(only.error).toBeCloseTo(0.5 * Math.hypot(1 / 5, 0.25 / 10), 12);
});

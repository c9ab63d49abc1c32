import { expect, test } from 'vitest';
import { createPosterior } from '../../src/fit/posterior.js';
import { minimize } from '../../src/fit/run.js';
import { createSimulation } from '../../src/model/simulation.js';
import { linear, sourceWith } from '../support/sources.js';

test.each([
  [0.05, true],
  [1e-5, false],
])('with errors of %f of the peak, a fit at fast accuracy converges: %s', async (error, converged) => {
  const source = sourceWith();
  const measure = { quantity: 'energy_flux', band: [1e17, 1e18] };
  const times = linear(3000, 15000, 13);
  // The data are the solver's own, so nothing but its error can spoil the fit.
  const { flux } = createSimulation(source, { accuracy: 'fast' }).lightcurve(measure, times);
  const sigma = error * Math.max(...flux);
  const rows = times.map((time, i) => ({
    mjd: 6e4 + time / 86400,
    exposure: 0,
    flux: flux[i],
    errorLow: sigma,
    errorHigh: sigma,
  }));
  const free = [{ name: 'L_inj', unit: '', value: 4e39, prior: 'log-uniform', min: 1e39, max: 1e40 }];
  const datasets = [{ name: 'x', kind: 'lightcurve', measure, rows, unit: { label: '', cgs: 1 } }];
  const fit = await minimize(createPosterior({ ...source, accuracy: 'fast', free, datasets }), {
    starts: 2,
    workers: 1,
  });
  expect(fit.converged).toBe(converged);
  expect(fit.verdict).toMatch(converged ? /^Converged/ : /solver's error.*accuracy: high/);
});

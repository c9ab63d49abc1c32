import { expect, test } from 'vitest';
import { draftOf, withHeldSteps } from '../../src/fit/draft.js';
import { audited } from '../../src/fit/minimizer/audit.js';
import { createPosterior } from '../../src/fit/posterior.js';
import { minimize, sample } from '../../src/fit/run.js';
import { createSimulation } from '../../src/model/simulation.js';
import { linear, sourceWith } from '../support/sources.js';

/** A flare whose errors are this share of its peak. */
function problemWith(error) {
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
  return { ...source, accuracy: 'fast', free, datasets };
}

test.each([
  ['the model', (posterior) => posterior],
  ['its draft', draftOf],
])('with the time steps held, %s has the same value and nearly the same slope', (_, twinOf) => {
  const free = [{ name: 'B_rad', unit: '', value: 0.5, prior: 'log-uniform', min: 0.01, max: 10 }];
  const posterior = twinOf(createPosterior({ ...problemWith(0.05), free }));
  const [whole, held] = [posterior, withHeldSteps(posterior)].map((one) => one.gradient(Float64Array.of(0.6)));
  expect(held.value).toBe(whole.value);
  expect(held.gradient[0]).not.toBe(whole.gradient[0]);
  expect(held.gradient[0] / whole.gradient[0]).toBeCloseTo(1, 1);
});

const SEARCH = { starts: 2, workers: 1 };

test.each([
  [0.05, true],
  [1e-5, false],
])('with errors of %f of the peak, a fit at fast accuracy converges: %s', async (error, converged) => {
  const fit = await minimize(createPosterior(problemWith(error)), SEARCH);
  expect(fit.converged).toBe(converged);
  expect(fit.verdict).toMatch(converged ? /^Converged/ : /solver's error.*accuracy: high/);
});

test("a minimum that owes its depth to the solver's error gives way to the true one", async () => {
  const posterior = createPosterior(problemWith(1e-5));
  const basinAt = async (accuracy) => {
    const { minima } = await minimize(createPosterior(problemWith(1e-5), { accuracy }), SEARCH);
    const residuals = posterior.likelihood.residuals(Float64Array.of(minima[0].parameters.L_inj));
    const cost = residuals.reduce((sum, residual) => sum + residual ** 2, 0);
    return { x: [...posterior.fromParameters(minima[0].parameters)], cost, trueChi2: minima[0].chi2 };
  };
  const [apparent, real] = [await basinAt('fast'), await basinAt('high')];
  expect(apparent.cost).toBeLessThan(real.cost - 10);
  const ranked = audited(posterior, [apparent, real]);
  expect(ranked.map(({ x }) => x)).toEqual([real.x, apparent.x]);
  expect(ranked[0].cost / real.trueChi2).toBeCloseTo(1, 6);
});

test("draws that the solver's error could move are made again at a higher accuracy", async () => {
  const problem = problemWith(2.5e-4);
  const { converged, discarded, parameters, warnings } = await sample(createPosterior(problem), {
    ...SEARCH,
    ess: 50,
    chains: 2,
  });
  expect(converged).toBe(true);
  expect(discarded.map(({ reason }) => reason)).toContain('solver error');
  expect(warnings.join()).toMatch(/at a higher accuracy/);
  const fits = ['fast', 'high'].map((accuracy) => minimize(createPosterior(problem, { accuracy }), SEARCH));
  const { median, q16, q84 } = parameters.L_inj;
  const [apparent, real] = (await Promise.all(fits)).map(
    ({ minima }) => Math.abs(minima[0].parameters.L_inj - median) / ((q84 - q16) / 2),
  );
  expect(apparent).toBeGreaterThan(0.3);
  expect(real).toBeLessThan(0.3);
});

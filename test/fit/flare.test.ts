import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import {
  createPosterior,
  derivedQuantities,
  loadProject,
  minimize,
  predictLightCurve,
  predictSed,
  sample,
} from '../../src/index.js';

const BENCHMARK = fileURLToPath(new URL('../fixtures/benchmark/flare.yaml', import.meta.url));
const NEAR_BEST = {
  B_rad: 0.1716,
  R_rad_start: 4.072e15,
  beam_obj: 28.14,
  t_A0: 15350,
  t_D0: 196000,
  T_esc_acc: 3.44,
  TStop_Acc: 148600,
  T_esc_rad: 2.86,
};

// The benchmark with its shape fixed, and a flare that starts a million times too faint and two hours early.
let project;
let fit;
beforeAll(async () => {
  const full = await loadProject(BENCHMARK);
  const start = { L_inj: 1.1e35, t0: 59999.92 };
  const free = full.free.filter(({ name }) => name in start).map((one) => ({ ...one, value: start[one.name] }));
  project = { ...full, accuracy: 'fast', free, parameters: { ...full.parameters, ...NEAR_BEST, ...start } };
  fit = await minimize(createPosterior(project), { starts: 2, workers: 1 });
});

test('the fit finds a flare from a start that shows none', () => {
  expect(fit.converged).toBe(true);
  expect(fit.chi2).toBeLessThan(fit.points);
  expect(fit.parameters.t0.value).toBeCloseTo(60000.01, 2);
});

test('one worker and two draw the same chains', async () => {
  const options = { seed: 3, starts: 2, maxEvaluations: 600 };
  const [one, two] = [
    await sample(createPosterior(project), { ...options, workers: 1 }),
    await sample(createPosterior(project), { ...options, workers: 2 }),
  ];
  expect(two.chains).toEqual(one.chains);
  expect(one.chains[0].draws.length).toBeGreaterThan(3);
  expect(one.solverError).toBeGreaterThan(0);
  expect(Math.abs(one.parameters.L_inj.median - fit.parameters.L_inj.value)).toBeLessThan(
    2 * fit.parameters.L_inj.error,
  );
});

test('a copy with a density of its own is sampled as it stands, not rebuilt in a worker', async () => {
  const own = {
    ...createPosterior(project),
    gradient: undefined,
    logDensity: (x) => -((x[0] - 5) ** 2 + x[1] ** 2) / 2,
  };
  const { parameters } = await sample(own, { workers: 2, maxEvaluations: 20000 });
  expect(parameters.L_inj.median).toBeCloseTo(5, 0);
});

test('predictions carry the error of the injected power: once in synchrotron light, twice in Compton light', () => {
  const { value, error } = fit.parameters.L_inj;
  const { q16, median, q84 } = predictSed(project, fit, { nu: [1e17, 1e25], time: 9000 }, { draws: 60 });
  const widths = median.map((flux, i) => (q84[i] - q16[i]) / 2 / flux / (error / value));
  expect(widths[0]).toBeCloseTo(1, 0);
  expect(widths[1] / widths[0]).toBeCloseTo(2, 1);
  const energy = derivedQuantities(project, fit, { draws: 20 }).filter((one) => one.error > 0);
  expect(energy.length).toBeGreaterThan(0);
  for (const one of energy) expect(Math.abs(one.median - one.value)).toBeLessThan(one.error);
});

test('a prediction from a date meets the data', () => {
  const { measure, rows } = project.datasets[0];
  const row = rows.reduce((a, b) => (b.flux > a.flux ? b : a));
  const request = {
    quantity: measure.quantity,
    band: measure.band.map((nu) => `${nu} Hz`),
    times: [0],
    exposure: row.exposure,
  };
  const { median } = predictLightCurve(project, fit, request, { origin: row.mjd, draws: 5 });
  expect(Math.abs(median[0] - row.flux)).toBeLessThan(3.5 * row.errorLow);
});

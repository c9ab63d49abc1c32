// The cost of a likelihood and its derivatives on one thread, and how it grows with the problem.
import { createLikelihood } from '../dist/fit/likelihood.js';
import { loadProject, simulate } from '../dist/index.js';
import { campaign, inProject, line, near, race } from './support.mjs';

const base = await campaign();

function task(project, method = 'value', accuracy = 'default') {
  const likelihood = createLikelihood(project, { accuracy });
  return () => likelihood[method](near(project));
}

const withModel = (model, parameters = {}) => ({
  ...base,
  model: { ...base.model, ...model },
  parameters: { ...base.parameters, ...parameters },
});

/** Flares with ten free parameters each. */
function withFlares(count) {
  const flares = Array.from({ length: count }, (_, i) => `f${i}`);
  const free = flares.flatMap((flare) =>
    base.free.map((parameter) => ({ ...parameter, name: `${flare}.${parameter.name}` })),
  );
  const ties = flares.flatMap((flare) =>
    Object.entries(base.parameters)
      .filter(([, definition]) => definition.expression)
      .map(([name, definition]) => [
        `${flare}.${name}`,
        JSON.parse(JSON.stringify(definition).replaceAll('"name":"', `"name":"${flare}.`)),
      ]),
  );
  const own = Object.fromEntries([...free.map(({ name, value }) => [name, value]), ...ties]);
  return { ...base, flares, free, parameters: { ...base.parameters, ...own } };
}

/** Each dataset `count` times over, at slightly different times or in slightly different bands. */
function repeated(count, change) {
  const copies = (dataset) =>
    Array.from({ length: count }, (_, i) => change({ ...dataset, name: `${dataset.name}${i}` }, i));
  return { ...base, datasets: base.datasets.flatMap(copies) };
}
const later = (dataset, i) => ({ ...dataset, rows: dataset.rows.map((row) => ({ ...row, mjd: row.mjd + 1e-5 * i })) });
function bluer(dataset, i) {
  const shift = (nu) => nu && nu * (1 + 0.01 * i);
  const measure = dataset.measure?.band
    ? { ...dataset.measure, band: dataset.measure.band.map(shift) }
    : dataset.measure && { ...dataset.measure, nu: shift(dataset.measure.nu) };
  return { ...later(dataset, i), measure };
}

const tutorial = await loadProject(inProject('examples/two-zone/two-zone.yaml'));
function wholeTutorial() {
  const run = simulate(tutorial);
  for (const zone of ['radiator', 'accelerator'])
    run.seds({ zone, crossing: 'none', times: { from: 0, to: 34000, count: 500 } });
  const times = { from: 0, to: 34000, step: 100 };
  for (const crossing of ['none', 'jetset']) run.lightcurve({ band: ['2.4e22 Hz', '7.2e25 Hz'], crossing, times });
  run.lightcurve({ band: ['1e17 Hz', '1e18 Hz'], crossing: 'none', times });
}

const costs = race({
  likelihood: task(base),
  gradient: task(base, 'gradient'),
  jacobian: task(base, 'jacobian'),
  forty: task(withFlares(4)),
  fortyGradient: task(withFlares(4), 'gradient'),
  cooling: task(withModel({ comptonCooling: true })),
  expansion: task(withModel({ expansion: true }, { t_jet_exp: 1e5, beta_exp_R: 0.1, m_B: 1 })),
  fast: task(base, 'value', 'fast'),
  high: task(base, 'value', 'high'),
  sharp: task({ ...base, free: base.free.map((p) => (p.name === 't_D0' ? { ...p, value: 5e6 } : p)) }),
  tutorial: wholeTutorial,
  points: task(repeated(10, later)),
  bands: task(repeated(10, bluer)),
  flares: task(withFlares(10)),
});

const row = (name, key, per, target = '') =>
  line(
    name,
    `${costs[key].toFixed(2)} ms`,
    (costs[key] / costs[per]).toFixed(2),
    per === 'yardstick' ? 'yardsticks' : 'likelihoods',
    target,
  );
line('yardstick', `${costs.yardstick.toFixed(2)} ms`, '', '', 'target');
row('likelihood', 'likelihood', 'yardstick', 1);
row('gradient, 10 parameters', 'gradient', 'likelihood', 4);
row('gradient, 40 parameters (four flares)', 'fortyGradient', 'forty', 4);
row('Jacobian, 10 parameters', 'jacobian', 'likelihood', 7);
row('likelihood with Compton cooling', 'cooling', 'yardstick', 4);
row('likelihood with expansion', 'expansion', 'yardstick', 4);
row('likelihood with a sharp cutoff', 'sharp', 'yardstick');
row('likelihood at fast', 'fast', 'yardstick', 0.4);
row('likelihood at high', 'high', 'yardstick');
row('the whole tutorial', 'tutorial', 'yardstick', 100);
row('ten times the points', 'points', 'likelihood', 10);
row('ten times the bands', 'bands', 'likelihood', 10);
row('ten flares', 'flares', 'likelihood', 10);

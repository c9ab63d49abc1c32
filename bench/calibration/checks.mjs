// How often the checks of a model warn, on seeded data where it holds and where it does not:
//   node bench/calibration/checks.mjs [TRIALS]
// The model is a constant at its true level. A fitted one takes up part of the scatter, and warns less.
import { checkAt } from '../../dist/fit/diagnostics/model-checks.js';
import { createLikelihood } from '../../dist/fit/likelihood.js';
import { createRandom, seedState } from '../../dist/fit/random.js';
import { defineProject, mock } from '../../dist/index.js';
import { range } from '../../dist/numerics/lists.js';

const trials = Number(process.argv[2] ?? 1000);
const ERROR = 0.05;
const blob = { z_cosm: 0.1, beam_obj: 10, B_rad: 1, R_rad_start: 1e15, N: 1, gmin: 10, gmax: 1e3, p: 2 };
const base = await defineProject({ flares: [], steady: [{ name: 'flat', electrons: 'pl' }], parameters: blob });
const steady = [{ name: 'flat', sed: { x: [1, 1e30], y: [1, 1] } }];

const row = (hour) => ({ mjd: 6e4 + hour / 24, exposure: 1800, nu: 1e15, flux: 1, errorLow: ERROR, errorHigh: ERROR });
const dataset = (name, hours) => ({ name, kind: 'sed', unit: { label: '', cgs: 1 }, rows: hours.map(row) });
const curves = (count, points) => range(count).map((k) => dataset(`d${k}`, range(points)));
const spectra = (count, points) => range(count).map((k) => dataset(`d${k}`, new Array(points).fill(24 * k)));

function problemOf(datasets, { rms, hours, scatter, studentT } = {}) {
  const parameters = { z_cosm: 0.1, 'flat.scale': 1, 'd0.flicker_timescale': 3600 * (hours ?? 1) };
  for (const { name } of datasets) {
    if (rms) parameters[`${name}.flicker_amplitude`] = rms * ERROR;
    if (scatter) parameters[`${name}.scatter`] = scatter * ERROR;
  }
  const flicker = rms ? 'd0' : undefined;
  return { ...base, steady, parameters, datasets: datasets.map((each) => ({ ...each, flicker, studentT })) };
}

const spike = (sigmas) => (rows, random) => {
  rows[random.integer(rows.length)].flux += sigmas * ERROR;
};
// Faint rows become upper limits.
const censor = (rows) => {
  for (const each of rows) if (each.flux < 1 - ERROR) Object.assign(each, { upperLimit: true, flux: 1 - ERROR });
};

// The data, the noise that made them, the noise that is fitted, and a change to the first dataset's rows.
const flicker = { rms: 3, hours: 5 };
const CASES = {
  '8 points': [curves(1, 8)],
  '30 points': [curves(1, 30)],
  '1,000 points': [curves(1, 1000)],
  '20 datasets of 15 points': [curves(20, 15)],
  '9 spectra of 6 points': [spectra(9, 6)],
  '100 points, a sixth of them limits': [curves(1, 100), {}, {}, censor],
  '100 points with `student_t: 3`': [curves(1, 100), { studentT: 3 }, { studentT: 3 }],
  '3 datasets of 50 points, flicker modelled': [curves(3, 50), flicker, flicker],
  'the same with `student_t: 3`': [curves(3, 50), { ...flicker, studentT: 3 }, { ...flicker, studentT: 3 }],
  '100 points, errors 1.4 times too small': [curves(1, 100), { scatter: 1 }],
  '100 points, Student errors taken as Gaussian': [curves(1, 100), { studentT: 3 }],
  '100 points, one off by 6σ': [curves(1, 100), {}, {}, spike(6)],
  'the same under modelled flicker, off by 15σ': [curves(1, 100), flicker, flicker, spike(15)],
  '30 points, flicker of 3σ over 5 h': [curves(1, 30), flicker],
  '100 points, flicker of 1σ over 5 h': [curves(1, 100), { rms: 1, hours: 5 }],
  'the same, hidden by `scatter`': [curves(1, 100), { rms: 1, hours: 5 }, { scatter: 1 }],
  '1,000 points, flicker of 0.3σ over 50 h': [curves(1, 1000), { rms: 0.3, hours: 50 }],
  '9 spectra of 6 points, flicker of 1σ over 5 h': [spectra(9, 6), { rms: 1, hours: 5 }],
};

console.log('| data | misfit | correlated | a point named |\n|---|---|---|---|');
const none = new Float64Array(0);
for (const [index, [name, [datasets, truth, fitted, change]]] of Object.entries(CASES).entries()) {
  const counts = [0, 0, 0];
  for (const trial of range(trials)) {
    const random = createRandom(seedState(index, trial));
    const observed = mock(problemOf(datasets, truth), { seed: random.integer(2 ** 31) });
    change?.(observed[0].rows, random);
    const problem = problemOf(observed, fitted);
    const checks = checkAt(problem, createLikelihood(problem), none);
    counts[0] += checks.datasets.some(({ misfit }) => misfit);
    counts[1] += checks.datasets.some(({ correlated }) => correlated);
    counts[2] += checks.outliers.length > 0;
  }
  console.log(`| ${name} | ${counts.map((count) => `${((100 * count) / trials).toFixed(1)}%`).join(' | ')} |`);
}

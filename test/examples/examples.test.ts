import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createLikelihood } from '../../src/fit/likelihood.js';
import { loadProject } from '../../src/project/load.js';
import { simulate } from '../../src/project/simulate.js';
import { flarefit, folderWith, ROOT } from '../support/command.js';
import { publishedData } from '../support/needs.js';

const example = (path) => loadProject(join(ROOT, 'examples', path));

/** A copy of the examples, with the published data of one of them. */
function withData(context, name) {
  const data = join(publishedData(context, 'flares'), '..');
  const folder = folderWith();
  cpSync(join(ROOT, 'examples'), folder, { recursive: true });
  execFileSync(process.execPath, ['download.mjs', name, data], { cwd: folder });
  return join(folder, name);
}

test("the simulated flare's data are noise about its truth, and load with no warning", async () => {
  const [project, truth] = [await example('simulated-flare/flare.yaml'), await example('simulated-flare/truth.yaml')];
  const likelihood = createLikelihood(project);
  const fits = likelihood.datasets(Float64Array.from(project.free, ({ name }) => truth.parameters[name]));
  const chi2 = fits.reduce((sum, fit) => sum + fit.chi2, 0);
  expect(Math.abs(chi2 - likelihood.points)).toBeLessThan(3 * Math.sqrt(2 * likelihood.points));
  expect(project.notes.filter((note) => note.startsWith('warning'))).toEqual([]);
});

test('the radio afterflare peaks after the gamma rays, and later at lower frequencies', async () => {
  const { lightcurves } = simulate(await example('radio-afterflare/afterflare.yaml')).outputs();
  const peaks = Object.values(lightcurves).map(({ time, flux }) => time[flux.indexOf(Math.max(...flux))]);
  expect(peaks).toHaveLength(4);
  for (let i = 1; i < 4; i++) expect(peaks[i]).toBeGreaterThan(1.5 * peaks[i - 1]);
});

test('the burst of Mrk 421 is fitted from its generic start', (context) => {
  const { stdout } = flarefit(withData(context, 'mrk421-2010'), 'fit', 'flare.yaml', '--starts', '4', '--json');
  const { chi2, points } = JSON.parse(stdout);
  expect(points).toBe(102);
  expect(chi2).toBeLessThanOrEqual(118);
});

test("the SED of PKS 1510-089 is fitted, and its gamma rays are the torus's scattered light", async (context) => {
  const folder = withData(context, 'pks1510-2015');
  const { chi2, points, parameters } = JSON.parse(
    flarefit(folder, 'fit', 'sed.yaml', '--starts', '2', '--json').stdout,
  );
  expect(points).toBe(41);
  expect(chi2).toBeLessThanOrEqual(189);
  const best = Object.fromEntries(Object.entries(parameters).map(([name, { value }]) => [name, value]));
  const run = simulate(await loadProject(join(folder, 'sed.yaml')), { parameters: best });
  const { nuFnu, components } = run.sed({ time: 0, nu: ['1 GeV'] });
  expect(components.ec_torus[0] / nuFnu[0]).toBeGreaterThan(0.8);
});

test('OP 313 is fitted from its counts, and the model describes each of its datasets', (context) => {
  const { stdout } = flarefit(withData(context, 'op313-2024'), 'fit', 'sed.yaml', '--starts', '2', '--json');
  const { chi2, points, checks } = JSON.parse(stdout);
  expect([points, checks.datasets.filter(({ misfit }) => misfit)]).toEqual([122, []]);
  expect(chi2).toBeLessThanOrEqual(113);
});

test('the flare of PKS 2155-304 is fitted from its 15 spectra with a spline', (context) => {
  const about = (value: number, sigma = 1) => ({ value, prior: 'log-normal', median: value, sigma });
  const project = {
    accuracy: 'fast',
    model: {
      zones: 1,
      injection: 'plc',
      injection_profile: { shape: 'spline', knots: 16 },
      ic_cooling: true,
      internal_absorption: true,
      ebl: 'dominguez',
    },
    parameters: {
      z_cosm: 0.116,
      t0: 53945.82,
      T_esc_rad: 2,
      gmin: 1000,
      gmax: 1e8,
      TStop_Inj: '0.36 * 86400 * beam_obj / (1 + z_cosm)',
      beam_obj: about(60, 0.3),
      B_rad: about(0.2),
      R_rad_start: about(1e15),
      gamma_cut: about(9e5),
      p: about(1.8, 0.15),
      L_inj: about(5e40, 3),
    },
    data: [{ name: 'hess', file: join(publishedData(context, 'counts/pks2155-2006'), 'run*.fits') }],
  };
  const cwd = folderWith({ 'flare.yaml': JSON.stringify(project) });
  const { chi2, points, checks } = JSON.parse(flarefit(cwd, 'fit', 'flare.yaml', '--starts', '2', '--json').stdout);
  // gammapy's 15 separate power laws, with 30 parameters, add up to 280.
  expect([points, checks.datasets[0].misfit]).toEqual([212, false]);
  expect(chi2).toBeLessThan(240);
});

test.for([
  ['mrk421-2010', 'night.yaml', 216],
  ['mrk421-2010-march', 'decay.yaml', 109],
  ['mrk421-2010-march', 'flare.yaml', 150],
  ['3c279-2015', 'flare.yaml', 111],
  ['mrk421-2013', 'flare.yaml', 375],
  ['oj287-2017', 'flare.yaml', 86],
])('%s/%s has a likelihood and a slope in every parameter at its start', async ([name, file, points], context) => {
  const project = await loadProject(join(withData(context, name), file));
  const likelihood = createLikelihood(project);
  // A history that is 0 throughout has no amplitude or time scale.
  const start = Float64Array.from(project.free, (one, k) => (/\.z\d+$/.test(one.name) ? Math.sin(k) / 3 : one.value));
  const { value, gradient } = likelihood.gradient(start);
  expect([likelihood.points, Number.isFinite(value)]).toEqual([points, true]);
  expect(project.free.filter((_, i) => !(Math.abs(gradient[i]) > 0))).toEqual([]);
});

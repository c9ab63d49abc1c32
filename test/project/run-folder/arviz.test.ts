import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { encodeArviz } from '../../../src/project/run-folder/arviz.js';
import { folderWith } from '../../support/command.js';
import { need } from './support.js';

const PYTHON = '/usr/bin/python3';
const READ = `
import json, sys, xarray
def group(path, name):
    data = xarray.open_dataset(path, group=name, engine="netcdf4")
    variables = {key: [list(v.dims), v.values.tolist(), v.attrs.get("units")] for key, v in data.variables.items()}
    return {"library": data.attrs["inference_library"], "data_vars": list(data.data_vars), **variables}
print(json.dumps([{name: group(path, name) for name in ("posterior", "sample_stats", "observed_data", "log_likelihood", "posterior_predictive")} for path in sys.argv[1:]]))`;

const ROWS = [
  { mjd: 60000.5, exposure: 60, flux: 1e-11, errorLow: 0, errorHigh: 0, upperLimit: true },
  { mjd: 60001.5, exposure: 60, flux: -2e-12, errorLow: 1e-12, errorHigh: 2e-12, upperLimit: false },
];
const PAIRS = [1, 2, 3, 4].map((n) => [-n, -10 * n]);

function encode(sampler: string, walkers: number) {
  const chains = [0, 10].map((offset) => ({
    walkers,
    draws: [0, 1, 2, 3].map((i) => [5e39 * (offset + i), offset + i]),
    logDensity: [0, 1, 2, 3].map((i) => -1 - offset - i),
    divergent: offset ? [2] : [],
  }));
  const parameters = { L_inj: { unit: 'erg/s' }, 'γ-ray.scale': { unit: '' } };
  return encodeArviz(
    { datasets: [{ name: 'γ-ray', kind: 'lightcurve', measure: { quantity: 'photon_flux' }, rows: ROWS }] },
    { sampler, seed: 1, converged: true, names: Object.keys(parameters), parameters, chains },
    { places: [1, 3], logLikelihoods: PAIRS, replicates: PAIRS.map((pair) => pair.map((n) => -n)) },
    { created: '2025-01-01T00:00:00Z', versions: { flarefit: '0.1.0' } },
  );
}

test('xarray opens the netCDF file and finds ArviZ’s groups and dimensions', async (context) => {
  need(context, 'xarray or netCDF4', PYTHON, '-c', 'import netCDF4, importlib.util as u; assert u.find_spec("xarray")');
  const cwd = folderWith({ 'nuts.nc': await encode('nuts', 1), 'ensemble.nc': await encode('ensemble', 2) });
  const [nuts, ensemble] = JSON.parse(
    execFileSync(PYTHON, ['-c', READ, 'nuts.nc', 'ensemble.nc'], { cwd, encoding: 'utf8' }),
  );

  const grid = (value) => [0, 10].map((offset) => [0, 1, 2, 3].map((i) => value(offset + i)));
  const dimensions = ['chain', 'draw'];
  expect(nuts.posterior).toEqual({
    library: 'flarefit',
    data_vars: ['L_inj', 'γ-ray.scale'],
    chain: [['chain'], [0, 1], null],
    draw: [['draw'], [0, 1, 2, 3], null],
    L_inj: [dimensions, grid((n) => 5e39 * n), 'erg/s'],
    'γ-ray.scale': [dimensions, grid((n) => n), null],
  });
  expect(nuts.sample_stats.lp[1]).toEqual(grid((n) => -1 - n));
  expect(nuts.sample_stats.diverging[1]).toEqual(grid((n) => n === 12));
  expect(nuts.observed_data).toMatchObject({
    data_vars: ['γ-ray'],
    'γ-ray': [['row_0'], [1e-11, -2e-12], 'cm-2 s-1'],
    mjd_0: [['row_0'], [60000.5, 60001.5], 'MJD'],
    upper_limit_0: [['row_0'], [true, false], null],
  });
  expect(nuts.log_likelihood).toMatchObject({
    draw: [['draw'], [1, 3], null],
    data: [[...dimensions, 'point'], [PAIRS.slice(0, 2), PAIRS.slice(2)], null],
  });
  expect(nuts.posterior_predictive['γ-ray'][1][1][0]).toEqual([3, 30]);
  // Each walker's steps are together.
  expect(ensemble.posterior['γ-ray.scale'][1][1]).toEqual([10, 12, 11, 13]);
});

import type { Row } from '../data/dataset.js';
import type { FittedDataset } from '../fit/problem.js';
import { Clock } from '../model/observer/clock.js';
import type { View } from '../model/simulation-types.js';
import { DAY } from '../numerics/constants.js';
import { InputError } from '../numerics/input-error.js';
import type { Project } from './project.js';
import { simulate } from './simulate.js';

/** The date given to a model that has none. */
const DEFAULT_T0 = 60000;

/** The share of a curve's peak below which the background, not the source, sets the error. */
const BACKGROUND = 0.2;

/**
 * A project whose data are its own outputs, as an instrument with relative error `noise` would record them. The
 * fluxes are exact: `mock` adds the noise.
 */
export function observeOutputs(project: Project, noise: number): Project {
  const run = simulate(project);
  const results = run.outputs();
  const origin = new Clock(project, run.parameters).origin;

  function observed(
    name: string,
    view: View,
    fluxes: number[],
    rowAt: (i: number) => Pick<Row, 'exposure' | 'nu'> & { time: number },
  ) {
    const { deabsorbed = false, frame = 'observer', crossing = project.model.crossing, ...part } = view;
    if (frame !== 'observer' || crossing !== project.model.crossing || Object.keys(part).length > 0) return [];
    const peak = fluxes.reduce((most, flux) => Math.max(most, flux), 0);
    if (!(peak > 0))
      throw new InputError(`the output "${name}" has no flux to observe`, 'Change its times or its band.');
    const rows = fluxes.map((flux, i): Row => {
      const { time, ...row } = rowAt(i);
      const error = noise * Math.hypot(flux, BACKGROUND * peak);
      return {
        mjd: (origin ?? DEFAULT_T0) + time / DAY,
        ...row,
        flux,
        errorLow: error,
        errorHigh: error,
        upperLimit: false,
      };
    });
    return [{ name, rows, deabsorbed, unit: { label: 'cgs', cgs: 1 } }];
  }

  const datasets: FittedDataset[] = [
    ...project.outputs.lightcurves.flatMap(({ name, view, channel, times, exposure }) =>
      observed(name, view, results.lightcurves[name].flux, (i) => ({ time: times[i], exposure })).map((dataset) => ({
        ...dataset,
        kind: 'lightcurve' as const,
        measure: channel,
      })),
    ),
    ...project.outputs.seds.flatMap(({ name, view, nu, time, exposure }) =>
      observed(name, view, results.seds[name].nuFnu, (i) => ({ time, exposure, nu: nu[i] })).map((dataset) => ({
        ...dataset,
        kind: 'sed' as const,
      })),
    ),
  ];
  if (datasets.length === 0) {
    const remedy =
      'Add "data" to copy their sampling, or "outputs" with no frame, zone, component or crossing of their own.';
    throw new InputError('the project has nothing that a telescope could observe', remedy, {
      file: project.origin?.path,
    });
  }
  return {
    ...project,
    datasets,
    parameters: origin === undefined ? { ...project.parameters, t0: DEFAULT_T0 } : project.parameters,
  };
}

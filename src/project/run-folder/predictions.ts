import { formatCsv, type OutputColumn } from '../../data/write.js';
import { lightCurveBand, sedBand } from '../../fit/predictive.js';
import type { Band, FitResult, SampleResult } from '../../fit/results.js';
import { safeStems } from '../file-names.js';
import { fluxUnit } from '../output-tables.js';
import type { Project } from '../project.js';

const table = (axis: OutputColumn, band: Band, unit: string) =>
  formatCsv([axis, ...Object.entries(band).map(([name, values]) => ({ name, unit, values }))]);

/** The median and the 68% and 95% bands of each of the project's outputs, by file name. */
export function predictionTables(project: Project, result: FitResult | SampleResult): Record<string, string> {
  const { seed } = result;
  const { lightcurves, seds } = project.outputs;
  const tables = [
    ...lightcurves.map(({ channel, times, exposure, view }) => {
      const band = lightCurveBand(project, result, channel, times, { exposure, view, seed });
      return table({ name: 'time', unit: 's', values: times }, band, fluxUnit(channel.quantity, view));
    }),
    ...seds.map(({ nu, time, exposure, view }) => {
      const band = sedBand(project, result, nu, time, { exposure, view, seed });
      return table({ name: 'nu', unit: 'Hz', values: nu }, band, fluxUnit('sed', view));
    }),
  ];
  const names = [...lightcurves.map(({ name }) => `lightcurve-${name}`), ...seds.map(({ name }) => `sed-${name}`)];
  return Object.fromEntries(safeStems(names).map((stem, i) => [`predictions/${stem}.csv`, tables[i]]));
}

import { highestFrequency } from '../../fit/highest-frequency.js';
import type { Simulation } from '../../model/simulation-types.js';
import type { Project } from '../../project/project.js';
import { VERSION } from '../../project/version.js';
import { numberLabel } from '../digits.js';
import { simulationFigures } from '../figures/simulation.js';
import { unitLabel } from '../plot/label.js';
import { figureSections, type Report, type Table, tableSections } from './page.js';
import { notesTable, valuesTable } from './tables.js';

export function simulationReport(project: Project, simulation: Simulation): Report {
  const figures = simulationFigures(project, simulation);
  const warnings = simulation.warnings(highestFrequency(project));
  const derived = [...simulation.scales(), ...simulation.energetics(highestFrequency(project))];
  const tables: Table[] = [
    valuesTable('Parameters', project, Object.entries(simulation.parameters)),
    {
      title: 'Derived quantities',
      header: ['Quantity', 'Value', 'Unit', 'Meaning'],
      rows: derived.map(({ name, value, unit, meaning }) => [name, numberLabel(value), unitLabel(unit), meaning]),
    },
    notesTable(project),
  ];
  const page: Report['page'] = {
    title: project.name,
    subtitle: `Simulation at ${simulation.accuracy} accuracy · flarefit ${VERSION}`,
    ...(warnings.length > 0 && {
      verdict: { state: 'bad', headline: 'The model is used outside its range', lines: [], warnings },
    }),
    sections: [...figureSections(figures), ...tableSections(tables)],
  };
  return { page, figures };
}

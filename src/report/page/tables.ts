import type { Prior } from '../../fit/problem.js';
import { infoOf, unitOf } from '../../project/file/names.js';
import type { Project } from '../../project/project.js';
import { numberLabel } from '../digits.js';
import { type Label, plain, unitLabel } from '../plot/label.js';
import type { Table } from './page.js';

export function priorLabel(prior: Prior): Label {
  const part = (words: string, value?: number) =>
    value === undefined ? [] : [...plain(words), ...numberLabel(value, 9)];
  if (prior.prior === 'normal' || prior.prior === 'log-normal') {
    const centre =
      prior.prior === 'normal' ? part('normal, mean ', prior.mean) : part('log-normal, median ', prior.median);
    return [...centre, ...part(', σ ', prior.sigma), ...part(', from ', prior.min), ...part(', up to ', prior.max)];
  }
  return [...part(`${prior.prior}, `, prior.min), ...part(' to ', prior.max)];
}

/** The values of these parameters, with their ties. */
export function valuesTable(title: string, project: Project, values: [string, number][]): Table {
  const rows = values.map(([name, value]) => {
    const definition = project.parameters[name];
    const tie = typeof definition === 'object' ? `= ${definition.text}` : '';
    const unit = unitOf(project, name);
    return [name, numberLabel(value, unit === 'MJD' ? 11 : 5), unitLabel(unit), tie, infoOf(name).meaning];
  });
  return { title, header: ['Parameter', 'Value', 'Unit', 'Tie', 'Meaning'], rows };
}

export function notesTable({ notes }: Project): Table {
  return { title: 'How the project was read', header: ['Note'], rows: notes.map((note) => [note]), folded: true };
}

import type { Command } from 'commander';
import type { Prior } from '../fit/problem.js';
import type { Derived } from '../model/simulation-types.js';
import { describeRange, infoOf } from '../project/file/names.js';
import { loadProject } from '../project/load.js';
import type { Project } from '../project/project.js';
import { simulate } from '../project/simulate.js';
import {
  addExamples,
  addSharedFlags,
  formatNumber,
  formatTable,
  note,
  print,
  printJson,
  type SharedFlags,
  warn,
} from './common.js';

/** Enough for an MJD to keep its seconds. */
const exact = (value: number) => formatNumber(value, 10);

function describePrior(prior: Prior): string {
  const bounds = `${exact(prior.min ?? (prior.prior === 'normal' ? -Infinity : 0))} to ${exact(prior.max ?? Infinity)}`;
  if (prior.prior === 'normal') return `normal ${exact(prior.mean)} ± ${exact(prior.sigma)}, ${bounds}`;
  if (prior.prior === 'log-normal') return `log-normal ${exact(prior.median)} × e^±${exact(prior.sigma)}, ${bounds}`;
  return `${prior.prior}, ${bounds}`;
}

function parametersOf(project: Project, values: Record<string, number>) {
  return Object.entries(project.parameters).map(([name, definition]) => {
    const info = infoOf(name);
    const prior = project.free.find((each) => each.name === name);
    const tie = typeof definition === 'number' ? undefined : definition.text;
    const dataset = project.datasets.find((each) => [`${each.name}.baseline`, `${each.name}.scatter`].includes(name));
    return {
      name,
      value: values[name],
      unit: dataset?.unit.label ?? info.unit,
      state: prior ? 'free' : tie ? 'tied' : project.origin?.paths[name] ? 'fixed' : 'default',
      rule: prior ? describePrior(prior) : tie ? `= ${tie}` : '',
      range: describeRange(info),
      meaning: info.meaning,
    };
  });
}

function processesOf({ model, flares, steady }: Project): Record<string, string> {
  const state = (on: boolean) => (on ? 'on' : 'off');
  const named = (value: string | object | undefined, otherwise: string) =>
    typeof value === 'object' ? otherwise : (value ?? 'none');
  const profile = (curve?: object) => (curve ? ', with a time profile' : '');
  const evolving = {
    flares: flares.join(', ') || '1',
    injection: named(model.injection, 'tabulated') + profile(model.injectionProfile),
    'initial population': named(model.initial, 'from a saved run'),
    accelerator: state(model.zones === 2) + profile(model.accelerationProfile),
    "accelerator's light": state(model.acceleratorLight),
    'synchrotron cooling': state(model.synchrotronCooling),
    'Compton cooling': state(model.comptonCooling),
    expansion: state(model.expansion),
    'adiabatic cooling': state(model.expansion && model.adiabaticCooling),
    'light crossing': model.crossing,
  };
  return {
    ...(flares.length > 0 ? evolving : {}),
    steady: steady.map(({ name }) => name).join(', ') || 'none',
    'Compton convention': model.compton,
    EBL: named(model.ebl, 'tabulated'),
  };
}

const derivedTable = (derived: Derived[]) =>
  formatTable(
    ['derived', 'value', 'unit', 'meaning'],
    derived.map(({ name, value, unit, meaning }) => [name, value, unit, meaning]),
  );

async function show(path: string, flags: SharedFlags): Promise<void> {
  const project = await loadProject(path);
  note(flags, ...project.notes);
  const run = simulate(project, { accuracy: flags.accuracy });
  const [parameters, processes, derived, warnings] = [
    parametersOf(project, run.parameters),
    processesOf(project),
    run.derived(),
    run.warnings(),
  ];
  const datasets = project.datasets.map(({ name, kind, rows }) => ({ name, kind, rows: rows.length }));

  if (flags.json) {
    const keyed = (items: { name: string }[]) => Object.fromEntries(items.map(({ name, ...item }) => [name, item]));
    printJson({
      name: project.name,
      processes,
      parameters: keyed(parameters),
      derived: keyed(derived),
      datasets: keyed(datasets),
      warnings,
    });
  } else {
    const rows = parameters.map(({ name, value, unit, range, state, rule }) => {
      return [name, unit === 'MJD' ? exact(value) : value, unit, range, `${state} ${rule}`];
    });
    const tables = [
      project.name,
      formatTable(['process', 'state'], Object.entries(processes)),
      formatTable(['parameter', 'value', 'unit', 'range', 'state'], rows),
      derivedTable(derived),
    ];
    if (datasets.length)
      tables.push(
        formatTable(
          ['dataset', 'kind', 'rows'],
          datasets.map((each) => Object.values(each)),
        ),
      );
    print(tables.join('\n\n'));
  }
  warn(...warnings);
}

export function define(command: Command): void {
  command.argument('<project>', 'the project file').action(show);
  addSharedFlags(command, 'json', 'accuracy', 'quiet');
  addExamples(command, 'flarefit show flare.yaml');
}

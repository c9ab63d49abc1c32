import type { Command } from 'commander';
import { kindOf } from '../data/dataset.js';
import type { Prior } from '../fit/problem.js';
import { withoutCoefficients } from '../model/histories/history.js';
import { SWITCHES } from '../model/processes/physics.js';
import { isSet } from '../model/processes/process.js';
import type { Derived } from '../model/simulation-types.js';
import type { Profile } from '../model/source.js';
import { describeRange, infoOf, unitOf } from '../project/file/names.js';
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
    return {
      name,
      value: values[name],
      unit: unitOf(project, name),
      state: prior ? 'free' : tie ? 'tied' : project.origin?.paths[name] ? 'fixed' : 'default',
      rule: prior ? describePrior(prior) : tie ? `= ${tie}` : '',
      range: describeRange(info),
      meaning: info.meaning,
    };
  });
}

/** Each under the project file's key for it, with its label and its state in words. */
function processesOf({ model, flares, steady }: Project): [key: string, label: string, state: string][] {
  const state = (on: boolean) => (on ? 'on' : 'off');
  const named = (value: string | object | undefined, otherwise: string) =>
    typeof value === 'object' ? otherwise : (value ?? 'none');
  const shaped = (profile?: Profile) => named(profile && 'shape' in profile ? profile.shape : profile, 'tabulated');
  const switches = SWITCHES.filter((one) => flares.length > 0 || !one.flaresOnly);
  const evolving: ReturnType<typeof processesOf> = [
    ['flares', 'flares', flares.join(', ') || '1'],
    ['zones', 'zones', String(model.zones)],
    ['injection', 'injection', named(model.injection, 'tabulated')],
    ['injection_profile', "injection's time profile", shaped(model.injectionProfile)],
    ['acceleration_profile', "acceleration's time profile", shaped(model.accelerationProfile)],
    ['initial', 'initial population', named(model.initial, 'from a saved simulation')],
    ['accelerator_light', "accelerator's light", state(model.acceleratorLight)],
    ['expansion', 'expansion', state(model.expansion)],
    ['crossing', 'light crossing', model.crossing],
  ];
  return [
    ['physics', 'physics', model.physics],
    ...(flares.length > 0 ? evolving : []),
    ['external', 'external fields', model.external?.join(', ') ?? 'none'],
    ...switches.map((one): [string, string, string] => [
      one.key,
      one.label,
      state(isSet(model, one) && (one.applies?.(model) ?? true)),
    ]),
    ['steady', 'steady', steady.map(({ name }) => name).join(', ') || 'none'],
    ['compton', 'Compton convention', model.compton],
    ['ebl', 'EBL', named(model.ebl, 'tabulated')],
  ];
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
  const datasets = project.datasets.map((set) => ({ name: set.name, kind: kindOf(set), rows: set.rows.length }));

  if (flags.json) {
    const keyed = (items: { name: string }[]) => Object.fromEntries(items.map(({ name, ...item }) => [name, item]));
    printJson({
      name: project.name,
      processes: Object.fromEntries(processes.map(([key, , state]) => [key, state])),
      parameters: keyed(parameters),
      derived: keyed(derived),
      datasets: keyed(datasets),
      warnings,
    });
  } else {
    const rows = withoutCoefficients(parameters).map(({ name, value, unit, range, state, rule }) => {
      return [name, unit === 'MJD' ? exact(value) : value, unit, range, `${state} ${rule}`];
    });
    const tables = [
      project.name,
      formatTable(
        ['process', 'state'],
        processes.map(([, label, state]) => [label, state]),
      ),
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

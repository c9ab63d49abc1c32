import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Clock } from '../model/observer/clock.js';
import type { ElectronSpectra, LightCurve, Sed, View } from '../model/simulation-types.js';
import { InputError } from '../numerics/input-error.js';
import { infoOf } from '../project/file/names.js';
import type { ElectronsRequest, LightCurveRequest, SedRequest, SedsRequest } from '../project/file/schema.js';
import { fluxUnit } from '../project/output-tables.js';
import type { Project } from '../project/project.js';
import { readSavedRun } from '../project/saved-run.js';
import { loadRun, type Run, type SimulateOptions, simulate } from '../project/simulate.js';
import { columnOf, columnsOf, inOneUnit, partsOf } from './columns.js';
import { cacheOf, type Reference } from './objects.js';
import { unitsOf } from './projects.js';

type Recipe = { project: string; options: SimulateOptions } | { path: string; digest: string };
type Call<Request = never> = { of: Reference<Recipe>; request: Request };

const digestOf = (path: string) => createHash('sha256').update(readFileSync(path)).digest('hex');

const simulationOf = cacheOf(
  async (recipe: Recipe): Promise<{ run: Run; outputs: Project['outputs']; project?: Project }> => {
    if ('project' in recipe) {
      const project = JSON.parse(recipe.project) as Project;
      return { run: simulate(project, recipe.options), outputs: project.outputs, project };
    }
    const run = await loadRun(recipe.path);
    if (digestOf(recipe.path) === recipe.digest) return { run, outputs: (await readSavedRun(recipe.path)).outputs };
    throw new InputError('this has changed since it was loaded', 'Load it again.', { file: recipe.path });
  },
);

/** A request gives a flux density with `at`, and otherwise what it names. */
export const lightCurveUnit = (request: LightCurveRequest): string =>
  fluxUnit(request.band ? (request.quantity ?? 'energy_flux') : 'flux_density', request);

const lightCurveColumns = (curve: LightCurve, unit: string) => ({
  ...columnsOf(curve, { time: 's', flux: unit }),
  ...inOneUnit(partsOf(curve), unit),
  ...columnsOf(curve, { R_blob: 'cm', R_H_blob: 'cm', t_blob: 's' }),
});

const sedColumns = (sed: Sed, view: View) => ({
  nu: columnOf(sed.nu, 'Hz'),
  ...inOneUnit({ nuFnu: sed.nuFnu, ...partsOf(sed) }, fluxUnit('sed', view)),
});

const electronColumns = (spectra: ElectronSpectra) => columnsOf(spectra, { time: 's', gamma: '', density: 'cm-3' });

export const SIMULATION_METHODS = {
  /** Tells a saved simulation from a later one in the same file. */
  async digest({ path }: { path: string }) {
    await readSavedRun(path);
    return digestOf(path);
  },

  async simulate({ of }: Call) {
    const { run, project } = await simulationOf(of);
    const { parameters } = run;
    const t0 = project ? new Clock(project, parameters).origin : parameters.t0;
    return { parameters, units: unitsOf(Object.keys(parameters), project?.datasets), t0: t0 ?? null };
  },

  lightcurve: async ({ of, request }: Call<LightCurveRequest>) =>
    lightCurveColumns((await simulationOf(of)).run.lightcurve(request), lightCurveUnit(request)),

  sed: async ({ of, request }: Call<SedRequest>) => sedColumns((await simulationOf(of)).run.sed(request), request),

  async seds({ of, request }: Call<SedsRequest & View>) {
    const seds = (await simulationOf(of)).run.seds(request);
    const parts = seds.map((sed): Record<string, number[]> => ({ nuFnu: sed.nuFnu, ...partsOf(sed) }));
    const stacked = Object.keys(parts[0]).map((name) => [name, parts.map((part) => part[name])] as const);
    const times = seds.map(({ time }) => time);
    return {
      time: columnOf(times, 's'),
      nu: columnOf(seds[0].nu, 'Hz'),
      ...inOneUnit(Object.fromEntries(stacked), fluxUnit('sed', request)),
    };
  },

  electrons: async ({ of, request }: Call<ElectronsRequest>) =>
    electronColumns((await simulationOf(of)).run.electrons(request)),

  async history({ of, request }: Call<ElectronsRequest>) {
    const history = (await simulationOf(of)).run.history(request);
    const varying = Object.entries(history.parameters).map(
      ([name, values]) => [name, columnOf(values, infoOf(name).unit)] as const,
    );
    return {
      ...columnsOf(history, { time: 's', injection: 'erg s-1', acceleration: '', R: 'cm', B: 'G' }),
      ...Object.fromEntries(varying),
    };
  },

  async timescales({ of, request }: Call<{ flare?: string }>) {
    const { gamma, times } = (await simulationOf(of)).run.timescales(request.flare);
    return { gamma: columnOf(gamma), ...inOneUnit(times, 's') };
  },

  async outputs({ of }: Call) {
    const { run, outputs } = await simulationOf(of);
    const { lightcurves, seds, electrons } = run.outputs();
    return {
      lightcurves: outputs.lightcurves.map(({ name, channel, view }) => [
        name,
        lightCurveColumns(lightcurves[name], fluxUnit(channel.quantity, view)),
      ]),
      seds: outputs.seds.map(({ name, view }) => [name, sedColumns(seds[name], view)]),
      electrons: outputs.electrons.map(({ name }) => [name, electronColumns(electrons[name])]),
    };
  },

  derived: async ({ of }: Call) => (await simulationOf(of)).run.derived(),
  warnings: async ({ of }: Call) => (await simulationOf(of)).run.warnings(),
  save: async ({ of, path }: Call & { path: string }) => (await simulationOf(of)).run.save(path),
};

import * as z from 'zod';
import { withOwn } from '../fit/derived/definitions.js';
import { channelsInUse, highestFrequency } from '../fit/highest-frequency.js';
import { Clock } from '../model/observer/clock.js';
import { createSimulation, restoreSimulation } from '../model/simulation.js';
import type {
  Derived,
  ElectronSpectra,
  History,
  LightCurve,
  Sed,
  Simulation,
  Timescales,
} from '../model/simulation-types.js';
import type { Accuracy } from '../model/source.js';
import { InputError, inFile } from '../numerics/input-error.js';
import { expandAxis } from './file/axis.js';
import { readElectrons, readLightCurve, readSpectrum } from './file/outputs.js';
import { Place } from './file/place.js';
import * as schema from './file/schema.js';
import { validate } from './file/validate.js';
import { lastNeeded } from './last-needed.js';
import type { ElectronsOutput, LightCurveOutput, Project, SedOutput } from './project.js';
import { damagedRun, readSavedRun, type SavedRun, writeSavedRun } from './saved-run.js';

/** What to use in place of the project's own values. */
export interface SimulateOptions {
  /** Values that replace the project's, by full name. Ties follow them. */
  parameters?: Record<string, number>;
  /** Default: the project's. */
  accuracy?: Accuracy;
}

/** What a project's `outputs` ask for, by name. */
export interface Outputs {
  lightcurves: Record<string, LightCurve>;
  seds: Record<string, Sed>;
  electrons: Record<string, ElectronSpectra>;
}

/**
 * One evolution of a project's model. Requests take the keys of the project file's `outputs`, and are answered
 * from its cached spectra. Only one for a time past its end evolves the model again.
 */
export interface Run {
  /** Every parameter's value, ties evaluated. */
  readonly parameters: Record<string, number>;
  outputs(): Outputs;
  lightcurve(request: schema.LightCurveRequest): LightCurve;
  sed(request: schema.SedRequest): Sed;
  seds(request: schema.SedsRequest): (Sed & { time: number })[];
  electrons(request: schema.ElectronsRequest): ElectronSpectra;
  /** Injection, acceleration, radius and field against comoving time. */
  history(request: Omit<schema.ElectronsRequest, 'zone'>): History;
  timescales(flare?: string): Timescales;
  /** Time scales, equilibrium Lorentz factors, energies and powers. */
  derived(): Derived[];
  /** Where the model is used outside its range, and what to change. */
  warnings(): string[];
  /** Writes the simulation with its cached spectra, for `loadRun` or a project's `initial`. */
  save(path: string): Promise<void>;
}

const optionsSchema = z
  .strictObject({ parameters: z.record(z.string(), z.number()), accuracy: schema.accuracy })
  .partial();

const byName = <Request extends { name: string }, Result>(requests: Request[], answer: (request: Request) => Result) =>
  Object.fromEntries(requests.map((request) => [request.name, answer(request)]));

function runOf(
  simulation: Simulation,
  { outputs, highestNu, inUse, derived }: Omit<SavedRun, 'populations' | 'state'>,
): Run {
  const { source, accuracy, parameters } = simulation;
  const clock = new Clock(source, parameters);
  const root = new Place();
  let longer: { until: number; simulation: Simulation } | undefined;

  function lasting(until: number, flares = source.flares): Simulation {
    if (flares.every((flare) => until <= clock.fromBlob(simulation.duration(flare), flare) * (1 + 1e-12)))
      return simulation;
    if (!longer || longer.until < until) {
      longer = { until, simulation: createSimulation(source, { accuracy, until }) };
    }
    return longer.simulation;
  }
  const lightcurve = ({ channel, times, exposure, view }: Omit<LightCurveOutput, 'name'>) =>
    lasting(clock.end(times, exposure, view.frame)).lightcurve(channel, times, exposure, view);
  const seds = ({ nu, exposure, view }: Omit<SedOutput, 'name' | 'time'>, times: number[]) =>
    lasting(clock.end(times, exposure, view.frame)).seds(nu, times, exposure, view);
  const evolved = (times: number[], flare: string) => lasting(clock.fromBlob(clock.end(times, 0), flare), [flare]);
  const electrons = ({ zone, times, flare }: Omit<ElectronsOutput, 'name'>) =>
    evolved(times, flare).electrons(zone, times, flare);

  return {
    parameters: { ...parameters },
    outputs: () => ({
      lightcurves: byName(outputs.lightcurves, lightcurve),
      seds: byName(outputs.seds, (request) => seds(request, [request.time])[0]),
      electrons: byName(outputs.electrons, electrons),
    }),
    lightcurve: (request) =>
      lightcurve(readLightCurve(validate(schema.lightcurveRequest, request, root), source, root)),
    sed: (request) => seds(readSpectrum(validate(schema.sedRequest, request, root), source, root), [request.time])[0],
    seds(request) {
      const spectrum = readSpectrum(validate(schema.sedsRequest, request, root), source, root);
      const times = expandAxis(request.times, root.at('times'));
      return seds(spectrum, times).map((sed, i) => ({ time: times[i], ...sed }));
    },
    electrons: (request) => electrons(readElectrons(validate(schema.electronsRequest, request, root), source, root)),
    history(request) {
      const { times, flare } = readElectrons(validate(schema.electronsRequest, request, root), source, root);
      return evolved(times, flare).history(times, flare);
    },
    timescales: (flare) => simulation.timescales(flare),
    derived: () => withOwn(derived, [...simulation.scales(), ...simulation.energetics(highestNu)], parameters),
    warnings: () => simulation.warnings(inUse ?? highestNu),
    save(path) {
      const populations = source.flares.map((flare) => simulation.finalPopulation(flare));
      return writeSavedRun(path, { outputs, highestNu, inUse, derived, populations, state: simulation.state() });
    },
  };
}

/** A run, and the simulation beneath it, from which the command draws its page. */
export function evolve(project: Project, options: SimulateOptions = {}): { run: Run; simulation: Simulation } {
  const { parameters, accuracy = project.accuracy } = validate(optionsSchema, options, new Place());
  const simulation = createSimulation(project, { parameters, accuracy, until: lastNeeded(project, parameters) });
  const uses = {
    outputs: project.outputs,
    highestNu: highestFrequency(project),
    inUse: channelsInUse(project),
    derived: project.derived,
  };
  return { run: runOf(simulation, uses), simulation };
}

/** Runs a project's model, with each free parameter at its start. */
export function simulate(project: Project, options?: SimulateOptions): Run {
  return evolve(project, options).run;
}

/** Reads a saved simulation back, with no new evolution. */
export async function loadRun(path: string): Promise<Run> {
  const { state, ...uses } = await readSavedRun(path);
  try {
    return runOf(restoreSimulation(state), uses);
  } catch (error) {
    throw error instanceof InputError ? inFile(error, path) : damagedRun(path);
  }
}

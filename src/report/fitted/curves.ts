import type { DatasetFit, FittedDataset, Problem } from '../../fit/problem.js';
import type { Band } from '../../fit/results.js';
import { Clock } from '../../model/observer/clock.js';
import { resolveParameters } from '../../model/resolve.js';
import { createSimulation } from '../../model/simulation.js';
import type { Simulation, View } from '../../model/simulation-types.js';
import type { Epoch, Plan } from './plan.js';

export type LightCurveSet = FittedDataset & { kind: 'lightcurve' };

/** A problem's model at one set of parameter values, evaluated where a plan says. */
export class Curves {
  readonly simulation: Simulation;
  private readonly clock: Clock;

  constructor(
    readonly problem: Problem,
    readonly plan: Plan,
    parameters: Record<string, number>,
  ) {
    this.clock = new Clock(problem, resolveParameters(problem, parameters));
    const until = this.clock.endOfRows([...plan.mjd.map((mjd) => ({ mjd, exposure: 0 })), ...plan.epochs]) + 1;
    this.simulation = createSimulation(problem, { parameters, accuracy: problem.accuracy, until });
  }

  /** The dataset measures scale × model + baseline. The baseline is given in cgs. */
  calibration({ name, unit }: FittedDataset): { scale: number; baseline: number } {
    const { parameters } = this.simulation;
    return { scale: parameters[`${name}.scale`] ?? 1, baseline: (parameters[`${name}.baseline`] ?? 0) * unit.cgs };
  }

  /** What the source or one of its components adds to a dataset at each of the plan's dates, in cgs. */
  sourceCurve(set: LightCurveSet, component?: string): number[] {
    const { scale } = this.calibration(set);
    const times = this.plan.mjd.map((mjd) => this.clock.fromDate(mjd));
    const { flux } = this.simulation.lightcurve(set.measure, times, 0, { component, deabsorbed: set.deabsorbed });
    return flux.map((value) => scale * value);
  }

  lightcurve(set: LightCurveSet): number[] {
    const { baseline } = this.calibration(set);
    return this.sourceCurve(set).map((value) => value + baseline);
  }

  seds(epochs: Epoch[], view?: View) {
    const times = epochs.map((epoch) => this.clock.fromDate(epoch.mjd));
    return this.simulation.seds(
      this.plan.nu,
      times,
      epochs.map((epoch) => epoch.exposure),
      view,
    );
  }
}

/** A model beside its data: all that the light-curve, SED and hardness figures draw. */
export interface Fitted {
  curves: Curves;
  /** In the order of the problem's datasets. */
  fits: DatasetFit[];
  /** By dataset name, and in the order of the plan's epochs. */
  bands?: { lightcurves: Map<string, Band>; seds: Band[] };
  /** What the legend calls the model. */
  label: string;
}

export const lightCurveSets = ({ datasets }: Problem): LightCurveSet[] =>
  datasets.filter((set): set is LightCurveSet => set.kind === 'lightcurve' && set.rows.some((row) => row.mjd !== null));

/** The dates at which the flares begin. */
export function onsets(problem: Problem, parameters: Record<string, number>): number[] {
  const clock = new Clock(problem, resolveParameters(problem, parameters));
  return problem.flares.flatMap((flare) => clock.onset(flare) ?? []);
}

/** The names of the flares and steady components, if there is more than one. */
export function componentNames({ flares, steady }: Problem): string[] {
  const names = [...flares, ...steady.map(({ name }) => name)];
  return names.length > 1 ? names : [];
}

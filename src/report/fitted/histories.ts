// How each flare was driven, against the date at which that is seen.
import { bandOf } from '../../fit/diagnostics/quantiles.js';
import { parameterDraws } from '../../fit/draws.js';
import type { Problem } from '../../fit/problem.js';
import type { Band } from '../../fit/results.js';
import { Clock } from '../../model/observer/clock.js';
import { resolveParameters } from '../../model/resolve.js';
import { createSimulation } from '../../model/simulation.js';
import type { History, Simulation } from '../../model/simulation-types.js';
import { InputError } from '../../numerics/input-error.js';
import { extent } from '../../numerics/lists.js';
import { linearGrid } from '../figures/axes.js';
import { DRAWS } from './bands.js';
import type { Curves } from './curves.js';
import { type Result, summarize } from './summary.js';

/** One flare's history for the best model, and for each draw. */
export interface Histories {
  flare: string;
  best: History;
  draws: History[];
}

/** A flare's comoving time at each date. Dates, since t0 and δ trade against comoving times from draw to draw. */
function historyAt(simulation: Simulation, flare: string, dates: number[]): History {
  const clock = new Clock(simulation.source, simulation.parameters);
  const start = clock.fromBlob(0, flare);
  const dilation = (clock.fromBlob(1e6, flare) - start) / 1e6;
  return simulation.history(
    dates.map((mjd) => (clock.fromDate(mjd) - start) / dilation),
    flare,
  );
}

/** From the first onset or datum to the last datum. Empty where nothing is dated. */
export function historyDates({ problem, plan, simulation }: Curves): number[] {
  const clock = new Clock(problem, simulation.parameters);
  const observed = extent([...plan.mjd, ...plan.epochs.map(({ mjd }) => mjd ?? Number.NaN)]);
  const [onset] = extent(problem.flares.map((flare) => clock.onset(flare) ?? Number.NaN));
  if (!(onset < observed[1])) return [];
  const first = Math.min(observed[0], onset - 0.04 * (observed[1] - onset));
  // The plan's dates crowd after each onset, where a short flare would slip between even ones.
  return [...new Set([...linearGrid(first, observed[1], 300), ...plan.mjd])].sort((a, b) => a - b);
}

/**
 * A fit's draws are used as they are, not to first order as for fluxes: a history follows from a few parameters
 * directly, and the date of a switch has no slope.
 */
function drawnRuns(problem: Problem, result: Result, last: number): Simulation[] {
  if (!summarize(problem, result).length) return [];
  // Only a cap on the energy makes a history depend on the electrons.
  const capped = Object.keys(problem.parameters).some((name) => name.endsWith('E_acc_max'));
  return parameterDraws(problem, result, { draws: DRAWS }).flatMap((parameters) => {
    try {
      const until = capped ? new Clock(problem, resolveParameters(problem, parameters)).fromDate(last) : 0;
      return [createSimulation(problem, { parameters, accuracy: 'fast', until })];
    } catch (error) {
      if (error instanceof InputError) return [];
      throw error;
    }
  });
}

export function recoveredHistories(curves: Curves, result: Result, dates: number[]): Histories[] {
  const runs = drawnRuns(curves.problem, result, dates[dates.length - 1]);
  return curves.problem.flares.map((flare) => ({
    flare,
    best: historyAt(curves.simulation, flare, dates),
    draws: runs.map((run) => historyAt(run, flare, dates)),
  }));
}

export function historyBand({ draws }: Histories, read: (history: History) => number[]): Band | undefined {
  const curves = draws.map(read).filter((curve) => curve.every(Number.isFinite));
  return curves.length ? bandOf(curves) : undefined;
}

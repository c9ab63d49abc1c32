// Stage 3: with the kernels frozen, draw until the chains agree.
import { clamp } from '../../../numerics/lists.js';
import type { Sampling } from '../state.js';
import { halveTrace, joinTraces, mixingByCoordinate, shortfall, stepsOf } from '../trace.js';
import { backToWarmUp } from './past.js';
import { type Step, spacingFor, walked, walkTasks, workIn, workLeft } from './round.js';

/** Draws that would have to grow by this factor are cheaper to replace, with a better kernel, than to dilute. */
const HOPELESS = 4;
/** A look that passes may be a lucky one, so the draws grow by this share and must pass again. */
const CONFIRMATION = 0.15;
/** The draws that are stored, for each effective one that is asked for: at first, and at most. */
const STORED = { first: 12, most: 40 };
/** The least work on the draft between two draws, each of which costs a value of the model itself. */
const DRAFTED = 3.5;

const storedFor = ({ settings }: Sampling, each: number) => each * Math.max(400, settings.ess);

/** The first round of kept draws, once warm-up has estimated the work that is `needed`. */
export function startDrawing(sampling: Sampling): Sampling {
  const needed = sampling.needed ?? 0;
  const spacing = spacingFor(sampling, needed, storedFor(sampling, STORED.first) / sampling.walkers.flat().length);
  return {
    ...sampling,
    stage: 'sampling',
    work: 0.5 * needed,
    spacing: Math.max(spacing, sampling.drafted ? DRAFTED : 0),
  };
}

/** Another round of kept draws, worth `work`. A long chain keeps every second step, so that its size stays in bounds. */
export function drawMore(sampling: Sampling, work: number): Sampling {
  const { traces, spacing } = sampling;
  const stored = traces[0].draws.length * traces.length + work / spacing;
  if (stored > storedFor(sampling, STORED.most) && stepsOf(traces[0]) >= 40)
    return drawMore({ ...sampling, traces: traces.map(halveTrace), spacing: 2 * spacing }, work);
  return { ...sampling, stage: 'sampling', work };
}

export const drawing: Step = {
  plan: walkTasks,
  merge(sampling, tasks, round) {
    const { settings, traceWork: before } = sampling;
    const { traces: added, walkers, drafted } = walked(sampling, tasks);
    const traces = before ? added.map((trace, c) => joinTraces(sampling.traces[c], trace)) : added;
    const traceWork = before + workIn(tasks);
    const factor = Math.max(...mixingByCoordinate(traces).map((mixing) => shortfall(mixing, settings.ess)));
    const next: Sampling = {
      ...sampling,
      walkers,
      drafted,
      traces,
      traceWork,
      passes: factor <= 1 ? sampling.passes + 1 : 0,
      // A tail that has passed its test only gains by more draws.
      tails: before ? sampling.tails.filter(({ outcome }) => outcome === 'passed') : [],
      missedMode: null,
      needed: Math.max(factor - 1, CONFIRMATION) * traceWork,
    };
    const left = workLeft(sampling, round);
    if (next.passes > 1 || left < 0.02 * settings.maxEvaluations) return { ...next, stage: 'checking' };
    // Only a second look can be hopeless: one long stay in a corner rules a short first round.
    if (before && factor > HOPELESS && left > 3 * traceWork) return backToWarmUp(next, 'slow mixing', round);
    return drawMore(next, Math.min(left, clamp(factor - 1, CONFIRMATION, 0.6) * traceWork));
  },
};

// Evaluates the target at many points.
import type { Accuracy } from '../../../model/source.js';
import type { Surface } from '../../surface.js';
import type { BaseTask } from '../state.js';
import type { Slice } from './slice-of-work.js';

export interface Reading {
  x: number[];
  /** Null where the target has no value. */
  logDensity: number | null;
  residuals?: number[];
}

export type Detail = 'value' | 'residuals';

export function read(surface: Surface, x: number[], detail: Detail): Reading {
  const { logDensity, residuals } = (detail !== 'value' && surface.squares?.both(x)) || {
    logDensity: surface.value(x),
  };
  if (!(logDensity > -Infinity)) return { x, logDensity: null };
  return { x, logDensity, ...(residuals && { residuals: Array.from(residuals) }) };
}

export interface ProbeTask extends BaseTask {
  kind: 'probe';
  /** What the readings are for: a walker's start, the mass at the mode of this index, or the solver's error. */
  purpose: 'survey' | number | 'accuracy';
  points: number[][];
  detail: Detail;
  accuracy?: Accuracy;
  readings: Reading[];
}

export function advanceProbe({ points, detail, accuracy, ...task }: ProbeTask, slice: Slice): Partial<ProbeTask> {
  const [surface, readings] = [slice.surfaceAt(accuracy), [...task.readings]];
  while (readings.length < points.length && slice.open()) readings.push(read(surface, points[readings.length], detail));
  return { readings, done: readings.length === points.length };
}

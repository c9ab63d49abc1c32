import type { Run } from '../../project/run-folder/run.js';
import type { FigureOptions } from '../figures/result.js';
import { calibrationReport } from './calibration-page.js';
import type { Report } from './page.js';
import { resultReport } from './result-page.js';

export function runReport(run: Run, options: FigureOptions = {}): Report {
  if (run.kind === 'calibrate') return calibrationReport(run.project.name, run.result);
  return resultReport(run.project, run.result, run.finished, options);
}

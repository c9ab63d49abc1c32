import type { Run } from '../../project/run-folder/run.js';
import { calibrationReport } from './calibration-page.js';
import type { Report } from './page.js';
import { type ReportOptions, resultReport } from './result-page.js';

export function runReport(run: Run, options: ReportOptions = {}): Report {
  if (run.kind === 'calibrate') return calibrationReport(run.project.name, run.result);
  return resultReport(run.project, run.result, run.finished, options);
}

import { join } from 'node:path';
import type { Simulation } from '../model/simulation-types.js';
import type { Project } from '../project/project.js';
import { writePage } from '../report/page/html.js';

// Each function imports what it needs, so that a simulation's page loads none of the statistics.

export async function writeSimulationPage(path: string, project: Project, simulation: Simulation): Promise<string> {
  const { simulationReport } = await import('../report/page/simulation-page.js');
  return writePage(path, 'report', simulationReport(project, simulation).page);
}

/** Writes report.html into the folder of a run, finished or not. */
export async function writeRunPage(folder: string): Promise<string> {
  const { readRunFolder } = await import('../project/run-folder/read-run.js');
  const { runReport } = await import('../report/page/run-page.js');
  return writePage(join(folder, 'report.html'), 'report', runReport(await readRunFolder(folder)).page);
}

export async function writeComparisonPage(path: string, folders: string[]): Promise<string> {
  const { readRunFolder } = await import('../project/run-folder/read-run.js');
  const { comparisonReport } = await import('../report/page/comparison-page.js');
  return writePage(
    path,
    'report',
    comparisonReport(await Promise.all(folders.map((folder) => readRunFolder(folder)))).page,
  );
}

import type { Simulation } from '../model/simulation-types.js';
import type { Project } from '../project/project.js';
import { writePage } from '../report/page/html.js';

// Each function imports what it needs, so that a simulation's page loads none of the statistics.

export async function writeSimulationPage(path: string, project: Project, simulation: Simulation): Promise<string> {
  const { simulationReport } = await import('../report/page/simulation-page.js');
  return writePage(path, 'report', simulationReport(project, simulation).page);
}

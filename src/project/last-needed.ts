import { Clock } from '../model/observer/clock.js';
import { resolveParameters } from '../model/resolve.js';
import type { Project } from './project.js';

/** The last observer time that a project's outputs and data ask for, if they ask for any. */
export function lastNeeded(project: Project, parameters?: Record<string, number>): number | undefined {
  const { lightcurves, seds, electrons } = project.outputs;
  const clock = new Clock(project, resolveParameters(project, parameters));
  const ends = [
    ...lightcurves.map(({ times, exposure, view }) => clock.end(times, exposure, view.frame)),
    ...seds.map(({ time, exposure, view }) => clock.end([time], exposure, view.frame)),
    ...electrons.map(({ times, flare }) => clock.fromBlob(clock.end(times, 0), flare)),
    ...project.datasets.map(({ rows }) => clock.endOfRows(rows)),
  ];
  return Math.max(0, ...ends) || undefined;
}

import { total } from '../../numerics/lists.js';
import type { Project } from '../project.js';
import type { RunKind } from '../run-folder/run.js';

/*
 * Megabytes, with room over what was measured (docs/clusters.md): a job that passes its request is killed.
 * A thread holds the solver's arrays. The process writes the report and, for a posterior, 1,000 draws of every point.
 */
const THREAD = { fixed: 300, perPoint: 0.004 };
const PROCESS = { fixed: 400, perPoint: { fit: 0.02, calibrate: 0.02, sample: 0.08 } };

/** Megabytes for a job that works on any one of these projects, in whole hundreds. */
export function memoryNeeded(projects: Pick<Project, 'datasets'>[], kind: RunKind, cores: number): number {
  const points = Math.max(...projects.map(({ datasets }) => total(datasets.map(({ rows }) => rows.length))));
  const megabytes = PROCESS.fixed + PROCESS.perPoint[kind] * points + cores * (THREAD.fixed + THREAD.perPoint * points);
  return 100 * Math.ceil(megabytes / 100);
}

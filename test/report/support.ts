import { spawnSync } from 'node:child_process';
import type { Figure, Mark } from '../../src/report/plot/figure.js';
import { plain } from '../../src/report/plot/label.js';

/** Whether a test must skip for want of a program. In CI nothing skips, so a missing program fails. */
export const lacks = (program: string) => process.env.CI !== 'true' && spawnSync('which', [program]).status !== 0;

export const HOSTILE = '<img src=x onerror="document.title=1"></script><b>&amp;';

export function figureOf(marks: Mark[], y = {}, x = {}): Figure {
  const panel = { name: 'panel', y: { name: plain('y'), ...y }, height: 12, marks };
  return { name: 'figure', title: 'Title', caption: '', stacks: [{ x: { name: plain('x'), ...x }, panels: [panel] }] };
}

export const marksOf = (figure: Figure) => figure.stacks.flatMap(({ panels }) => panels).flatMap(({ marks }) => marks);

export const panelOf = (figure, name: string) =>
  figure.stacks.flatMap(({ panels }) => panels).find((panel) => panel.name === name);
export const markOf = (figure, panel: string, name: string) =>
  panelOf(figure, panel).marks.find((mark) => mark.name === name);

export function valueAt({ x, y }, at: number) {
  const i = x.findIndex((each) => each >= at);
  return y[i - 1] + ((y[i] - y[i - 1]) * (at - x[i - 1])) / (x[i] - x[i - 1]);
}

/** A flare that leaves the broad-line region. */
export const quasarText = (more = '') => `model: { zones: 1, external: [blr, torus] }
accuracy: fast
parameters:
  { z_cosm: 0.5, beam_obj: 20, B_rad: 1, R: 5e15, R_H: 1e17, TStop_Inj: 3e5, duration: 1e6, t0: 60000, L_Disk: 3e45,
    gmin: 300, gmax: 2e4, p: 2.3, L_inj: { value: 1e42, prior: log-uniform, min: 1e40, max: 1e44 } }
${more}`;

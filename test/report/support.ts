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

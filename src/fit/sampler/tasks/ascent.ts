// The search for the modes of a target that is not a posterior, and so has no residuals for the minimizer.

import { along, dot, zeros } from '../../../numerics/lists.js';
import { cholesky, normalMatrix, principalAxes } from '../../matrices.js';
import { normals } from '../../random.js';
import { type Surface, workOf } from '../../surface.js';
import { type Component, coreOf, squaredDistance } from '../kernel/mixture.js';
import type { BaseTask } from '../state.js';
import type { Slice } from './slice-of-work.js';

export interface AscentTask extends BaseTask {
  kind: 'ascent';
  /** It ends after this much work, or this many more starts. */
  work: number;
  starts: number;
  found: Component[];
}

/** Starts are normal about the target's own, with widths from 1 to this. */
const WIDEST = 20;
const MOST_FOUND = 50;
const MEMORY = 20;

/** Limited-memory BFGS with a backtracking line search. Null if it reaches no top, or comes to a `known` one. */
function ascend(surface: Surface, from: number[], known: (x: number[]) => boolean): number[] | null {
  let [x, here] = [from, surface.gradient(from)];
  let pairs: { s: number[]; y: number[] }[] = [];
  for (let i = 0; i < 40 + 15 * x.length && here.value > -Infinity; i++) {
    const { gradient, value } = here;
    let direction = gradient;
    const weights = zeros(pairs.length);
    for (const [j, { s, y }] of pairs.entries()) {
      weights[j] = dot(s, direction) / dot(s, y);
      direction = along(direction, -weights[j], y);
    }
    const [last] = pairs;
    const size = last ? dot(last.s, last.y) / dot(last.y, last.y) : 1 / Math.sqrt(1 + dot(gradient, gradient));
    direction = pairs.reduceRight(
      (sum, { s, y }, j) => along(sum, weights[j] - dot(y, sum) / dot(s, y), s),
      direction.map((slope) => slope * size),
    );
    const promise = dot(gradient, direction);
    if (promise < 1e-7) return x;
    let length = 1;
    while (!(surface.value(along(x, length, direction)) > value + 1e-4 * length * promise)) {
      length /= 4;
      if (length < 1e-6) return promise < 1e-3 ? x : null;
    }
    x = along(x, length, direction);
    if (known(x)) return null;
    here = surface.gradient(x);
    const pair = { s: direction.map((slope) => slope * length), y: along(gradient, -1, here.gradient) };
    pairs = dot(pair.s, pair.y) > 0 ? [pair, ...pairs].slice(0, MEMORY) : [];
  }
  return null;
}

/** Laplace's approximation at x. Curvatures count by their size, so that there is one away from a mode too. */
export function laplaceAt(surface: Surface, x: number[]): Component[] {
  const { precision } = surface.curvature(x);
  if (!precision.flat().every(Number.isFinite)) return [];
  const { values, vectors } = principalAxes(precision);
  const roots = x.map((_, k) => vectors.map((vector, i) => vector[k] / Math.sqrt(Math.abs(values[i]) + 1e-3)));
  const lower = cholesky(normalMatrix(roots, zeros(x.length)));
  return lower ? [{ weight: 1, centre: x, lower }] : [];
}

export function advanceAscent(task: AscentTask, slice: Slice): Partial<AscentTask> {
  const [{ random }, surface, start] = [slice, slice.surfaceAt(), Array.from(slice.target.start)];
  const found = [...task.found];
  // Within a ninth of a core, so that a near neighbour is still told apart.
  const known = (x: number[]) => found.some((mode) => 9 * squaredDistance(mode, x) < coreOf(x.length));
  const spent = () => workOf(surface.evaluations);
  let { starts } = task;
  const going = () => starts > 0 && spent() < task.work && found.length < MOST_FOUND;
  for (; going() && slice.open(); starts--) {
    const width = spent() ? WIDEST ** random.uniform() : 0;
    const top = ascend(surface, along(start, width, normals(random, start.length)), known);
    if (top && !known(top)) found.push(...laplaceAt(surface, top));
  }
  return { starts, found, done: !going() };
}

// The coordinates in which a kernel moves. The parameters are put on straight axes u, sheared, turned and whitened into y,
// and straightened into v. The coefficients of random histories become the standard normal numbers w of their guide, so
// that no move need know of them.
import { median } from 'simple-statistics';
import { fetched, heap, reserve, scoped, stored } from '../../../numerics/arena.js';
import { along, clamp, column, dot, range, total, zeros } from '../../../numerics/lists.js';
import { cholesky, combination, moments, principalAxes } from '../../matrices.js';
import type { Target } from '../../target.js';
import { type Conditional, conditionalOf, type Guide, picked } from '../histories/guide.js';
import type { Walker } from '../trace.js';
import { type Axis, choicesOf, logStretch } from './axes.js';
import { type Bend, bending, fitBend, logTaper, noBend, straighten } from './bend.js';
import { fieldOf } from './field.js';
import { type Shear, sheared } from './shear.js';

export interface Chart {
  /** The indices of the parameters that v stands for, and which of its axes each is on. */
  outer: number[];
  picks: number[];
  shear?: Shear;
  /** Less the shear, u = centre + M y. These are M, its inverse and ln |det M|. */
  centre: number[];
  matrix: number[][];
  inverse: number[][];
  logDeterminant: number;
  bend: Bend;
}

/** A point in both sets of coordinates. `logVolume` is ln |∂x/∂(v, w)|. */
export interface Place {
  x: number[];
  v: number[];
  w: number[];
  logVolume: number;
  given: Conditional | null;
}
export type Placed = Walker & Place;

/** Another axis must make the points this much likelier, each. A change costs the emulator some of what it has learnt. */
const WORTHWHILE = 0.1;

/** The axes on which the points are likeliest under one normal density. */
function pickAxes(target: Target, old: Chart, points: readonly number[][]): number[] {
  const choices = old.outer.flatMap((index, k) =>
    choicesOf(target)[index].map((axis, pick) => {
      const cost = total(column(points, k).map((x) => logStretch(axis, x))) / points.length;
      return { k, pick, axis, cost: cost + WORTHWHILE * Number(pick !== old.picks[k]) };
    }),
  );
  const { covariance } = moments(points.map((x) => choices.map(({ k, axis }) => axis.to(x[k]))));
  const judged = (set: number[]) => {
    const lower = cholesky(set.map((i) => set.map((j) => covariance[i][j])));
    return { set, cost: lower ? total(set.map((i, k) => choices[i].cost + Math.log(lower[k][k]))) : Infinity };
  };
  // Two axes change at once, since a ridge between rates is no straighter with only one of them.
  const open = range(choices.length).filter((i) => choicesOf(target)[old.outer[choices[i].k]].length > 1);
  let best = judged(range(choices.length).filter((i) => choices[i].pick === old.picks[choices[i].k]));
  for (const i of open) {
    for (const j of open.filter((j) => j >= i && choices[j].pick === choices[i].pick)) {
      const other = judged(best.set.with(choices[i].k, i).with(choices[j].k, j));
      if (other.cost < best.cost) best = other;
    }
  }
  return best.set.map((i) => choices[i].pick);
}

/** The straight chart on these axes, with this shear, in which the points have no mean and unit variances. */
function whitening(target: Target, { outer, picks, shear }: Chart, points: readonly number[][]): Chart | null {
  const { axes, onAxes } = new Space(target, { ...plainChart(outer), picks });
  // Widths are compared in units of the priors'.
  const units = axes.map((axis, k) => Math.exp(-logStretch(axis, clamp(median(column(points, k)), -1, 1))));
  const { mean, covariance } = moments(
    sheared(shear, points.map(onAxes), -1).map((u) => u.map((own, k) => own / units[k])),
  );
  if (!cholesky(covariance)) return null;
  const { values, vectors } = principalAxes(covariance);
  const [widths, directions] = [values.toReversed().map(Math.sqrt), vectors.toReversed()];
  if (!widths.every((width) => width > 0)) return null;
  return {
    outer,
    picks,
    ...(shear && { shear }),
    centre: mean.map((middle, k) => middle * units[k]),
    matrix: units.map((unit, k) => directions.map((direction, i) => unit * direction[k] * widths[i])),
    inverse: directions.map((direction, i) => direction.map((part, k) => part / units[k] / widths[i])),
    logDeterminant: total([...units, ...widths].map(Math.log)),
    bend: noBend(outer.length),
  };
}

/** The straight chart in which the points, of the outer parameters alone, are nearest to standard normal. The old one if they span no volume. */
export const fitChart = (target: Target, old: Chart, points: readonly number[][]): Chart =>
  whitening(target, { ...old, picks: pickAxes(target, old, points) }, points) ?? old;

/** That chart with a shear, and with a bend that is fitted to the points. */
export function curved(
  target: Target,
  straight: Chart,
  points: readonly number[][],
  shear?: Shear,
  tapered = false,
): Chart {
  const linear = whitening(target, { ...straight, shear }, points);
  return linear ? { ...linear, bend: fitBend(points.map(new Space(target, linear).whiten), tapered) } : straight;
}

/**
 * A straight chart whose covariance is the geometric mean of this one's and the inverse of the slopes', as in the sampler
 * nutpie. Short chains have not yet spread along a ridge, and their slopes make up for that: for a Gaussian the mean is exact.
 */
export function balanced(chart: Chart, slopes: number[][]): Chart {
  const { values, vectors } = principalAxes(moments(slopes).covariance);
  // Between flat walls there is no slope at all.
  const widths = values.map((value) => (value + 0.01) ** -0.25);
  return {
    ...chart,
    matrix: chart.matrix.map((row) => vectors.map((vector, i) => dot(row, vector) * widths[i])),
    inverse: vectors.map((vector, i) => combination(chart.inverse, vector).map((one) => one / widths[i])),
    logDeterminant: chart.logDeterminant + total(widths.map(Math.log)),
  };
}

/** The priors' natural scales, as they are. */
export function plainChart(outer: number[]): Chart {
  const [none, matrix] = [zeros(outer.length), outer.map((_, k) => zeros(outer.length).with(k, 1))];
  return { outer, picks: none, centre: none, matrix, inverse: matrix, logDeterminant: 0, bend: noBend(outer.length) };
}

/** A chart at work. */
export class Space {
  readonly axes: Axis[];
  /** Of each u, less the shear. */
  readonly widths: number[];
  readonly logDeterminant: number;

  constructor(
    private readonly target: Target,
    readonly chart: Chart,
    readonly guide: Guide | null = null,
  ) {
    this.axes = chart.outer.map((index, k) => choicesOf(target)[index][chart.picks[k]]);
    this.widths = chart.matrix.map((row) => Math.sqrt(dot(row, row)));
    this.logDeterminant = chart.logDeterminant + total(chart.bend.widths.map(Math.log));
  }

  /** Moves a bound of the priors in, so that sign × x is at least `edge` in this parameter. */
  confine(index: number, sign: number, edge: number): void {
    const k = this.chart.outer.indexOf(index);
    if (k >= 0) this.axes[k] = { ...this.axes[k], [sign > 0 ? 'low' : 'high']: this.axes[k].to(sign * edge) };
  }

  get size(): number {
    return this.target.start.length;
  }

  outerOf = (x: readonly number[]): number[] => picked(x, this.chart.outer);

  /** u, from the outer parameters. */
  onAxes = (outer: readonly number[]): number[] => this.axes.map((axis, k) => axis.to(outer[k]));

  /** y, from the outer parameters. */
  whiten = (outer: readonly number[]): number[] => {
    const offsets = along(sheared(this.chart.shear, [this.onAxes(outer)], -1)[0], -1, this.chart.centre);
    return this.chart.inverse.map((row) => dot(row, offsets));
  };

  /** v, from the outer parameters. */
  flatten = (outer: readonly number[]): number[] => straighten(this.chart.bend, this.whiten(outer));

  /** u, from y. */
  unwhiten(y: readonly number[]): number[] {
    const { shear, matrix, centre } = this.chart;
    return sheared(shear, [matrix.map((row, k) => centre[k] + dot(row, y))], 1)[0];
  }

  private around(outer: number[], y: number[]) {
    const given = this.guide && conditionalOf(this.target, this.guide, outer);
    const stretch = total(this.axes.map((axis, k) => logStretch(axis, outer[k])));
    return { given, logVolume: this.logDeterminant + logTaper(this.chart.bend, y) + stretch + (given?.logVolume ?? 0) };
  }

  place({ x, logDensity }: Walker): Placed {
    const outer = this.outerOf(x);
    const y = this.whiten(outer);
    const here = this.around(outer, y);
    return { ...here, x, logDensity, v: straighten(this.chart.bend, y), w: here.given?.w(x) ?? [] };
  }

  /** Null outside the priors. */
  point(v: number[], w: number[]): Place | null {
    const y = scoped(() => {
      const at = reserve(v.length);
      bending(this.chart.bend).forward(at, stored(v));
      return fetched(at, v.length);
    });
    const outer = this.unwhiten(y).map((u, k) => this.axes[k].from(u));
    if (!outer.every(Number.isFinite)) return null;
    const here = this.around(outer, y);
    return { ...here, v, w, x: here.given?.x(w) ?? outer };
  }

  /** The gradient in v and w of the log density there, from its gradient in x. */
  slopesAt({ x, v, w, given }: Place, gradient: number[]): number[] {
    const pulled = given?.pull(w, gradient) ?? { outer: gradient, w };
    const inAxes = this.outerOf(x).map((own, k) => (pulled.outer[k] + own) * Math.exp(logStretch(this.axes[k], own)));
    const inV = scoped(() => {
      const field = fieldOf(this, (_, slopes) => {
        heap.set(inAxes, slopes >> 3);
        return 0;
      });
      field.at(stored(v));
      return fetched(field.slopes, v.length);
    });
    return [...inV, ...pulled.w];
  }
}

// The coordinates in which a kernel moves. The parameters are put on straight axes u, turned and whitened into y, and
// straightened into v. The coefficients of random histories become the standard normal numbers w of their guide, so that
// no move need know of them. The emulator reads y, which changes only linearly from one chart to the next.
import { median } from 'simple-statistics';
import { along, clamp, column, dot, range, total, zeros } from '../../../numerics/lists.js';
import { cholesky, combination, moments, principalAxes } from '../../matrices.js';
import type { Target } from '../../target.js';
import { type Conditional, conditionalOf, type Guide, picked } from '../histories/guide.js';
import type { Walker } from '../trace.js';
import { type Axis, choicesOf, logStretch } from './axes.js';
import { type Bend, bendAt, fitBend, logTaper, noBend, straighten } from './bend.js';

export interface Chart {
  /** The indices of the parameters that v stands for, and which of its axes each is on. */
  outer: number[];
  picks: number[];
  /** u = centre + M y. These are M, its inverse and ln |det M|. */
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

export interface Height {
  value: number;
  gradient: number[];
  /** Beyond a prior's bound, the direction across it. The value is then as if there were no bound. */
  wall?: number[];
}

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

type Shape = 'straight' | 'bent' | 'tapered';

/** The chart in which the points, of the outer parameters alone, are nearest to standard normal. The old one if they span no volume. */
export function fitChart(target: Target, old: Chart, points: readonly number[][], shape: Shape = 'bent'): Chart {
  const picks = pickAxes(target, old, points);
  const { axes } = new Space(target, { ...old, picks });
  // Widths are compared in units of the priors'.
  const units = axes.map((axis, k) => Math.exp(-logStretch(axis, clamp(median(column(points, k)), -1, 1))));
  const { mean, covariance } = moments(points.map((x) => axes.map((axis, k) => axis.to(x[k]) / units[k])));
  if (!cholesky(covariance)) return old;
  const { values, vectors } = principalAxes(covariance);
  const [widths, directions] = [values.toReversed().map(Math.sqrt), vectors.toReversed()];
  if (!widths.every((width) => width > 0)) return old;
  const linear = {
    ...old,
    picks,
    centre: mean.map((middle, k) => middle * units[k]),
    matrix: units.map((unit, k) => directions.map((direction, i) => unit * direction[k] * widths[i])),
    inverse: directions.map((direction, i) => direction.map((part, k) => part / units[k] / widths[i])),
    logDeterminant: total([...units, ...widths].map(Math.log)),
  };
  return {
    ...linear,
    bend:
      shape === 'straight'
        ? noBend(picks.length)
        : fitBend(points.map(new Space(target, linear).whiten), shape === 'tapered'),
  };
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
  /** Of each u. */
  readonly widths: number[];
  private readonly logDeterminant: number;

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

  /** y, from the outer parameters. */
  whiten = (outer: readonly number[]): number[] => {
    const offsets = this.axes.map((axis, k) => axis.to(outer[k]) - this.chart.centre[k]);
    return this.chart.inverse.map((row) => dot(row, offsets));
  };

  /** v, from the outer parameters. */
  flatten = (outer: readonly number[]): number[] => straighten(this.chart.bend, this.whiten(outer));

  onAxes = (y: readonly number[]) => this.chart.matrix.map((row, k) => this.chart.centre[k] + dot(row, y));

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
    const { y } = bendAt(this.chart.bend, v);
    const outer = this.onAxes(y).map((u, k) => this.axes[k].from(u));
    if (!outer.every(Number.isFinite)) return null;
    const here = this.around(outer, y);
    return { ...here, v, w, x: here.given?.x(w) ?? outer };
  }

  /** The gradient in v and w of the log density there, from its gradient in x. */
  slopesAt({ x, v, w, given }: Place, gradient: number[]): number[] {
    const pulled = given?.pull(w, gradient) ?? { outer: gradient, w };
    const inAxes = this.outerOf(x).map((own, k) => (pulled.outer[k] + own) * Math.exp(logStretch(this.axes[k], own)));
    return [
      ...this.density(v, () => ({ value: 0, gradient: combination(this.chart.matrix, inAxes) })).gradient,
      ...pulled.w,
    ];
  }

  /** The log density at v of the priors times a likelihood, which is given as a function of y, and its gradient in v. */
  density(v: readonly number[], likelihood: (y: number[]) => Height): Height {
    const { y, pull } = bendAt(this.chart.bend, v);
    const { value, gradient } = likelihood(y);
    const { matrix, centre } = this.chart;
    let [prior, across] = [this.logDeterminant + logTaper(this.chart.bend, y), undefined as number[] | undefined];
    for (let k = 0; k < y.length; k++) {
      const [axis, row] = [this.axes[k], matrix[k]];
      let u = centre[k];
      for (let i = 0; i < y.length; i++) u += row[i] * y[i];
      const within = clamp(u, axis.low, axis.high);
      prior += axis.logPrior(within);
      if (u !== within) across = along(across ?? zeros(y.length), (u - within) / this.widths[k] ** 2, row);
      const slope = u === within ? axis.priorSlope(u) : 0;
      for (let i = 0; slope && i < y.length; i++) gradient[i] += slope * row[i];
    }
    return { value: value + prior, gradient: pull(gradient), wall: across && pull(across) };
  }
}

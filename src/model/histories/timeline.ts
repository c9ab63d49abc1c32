// A blob's two clocks, and the way that it has come. While δ and Γ stay the same, all three are in proportion:
//
//   τ = (1 + z) ∫ dt / δ     the observed clock, on which histories run
//   r = ∫ Γβc dt             the distance down the jet
import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { locate } from '../../numerics/curve.js';
import { add, div, dot, inverse, max, min, mul, softMin, sqrt, square, sub } from '../../numerics/elementwise.js';
import { cumulative, pick } from '../../numerics/linear.js';
import { extent, range } from '../../numerics/lists.js';
import { gaussLegendre } from '../../numerics/polynomial.js';
import { SolverLimit } from '../../numerics/solver-limit.js';
import { column, detached, row, type Tensor, view, zeros } from '../../numerics/tensor.js';
import type { Scope } from '../resolve.js';
import type { TimeCurve } from './curves.js';

/** Without a bulk Lorentz factor, Γ = δ: a jet seen at the angle 1/Γ. */
export const bulkFactor = (scope: Scope): Tensor => scope.optional('BulkFactor') ?? max(scope.get('beam_obj'), 1);

/** Γβc: how far the blob travels in a second of its own, in cm. */
export const jetSpeed = (scope: Scope): Tensor =>
  mul(sqrt(max(sub(square(bulkFactor(scope)), 1), 1e-30)), SPEED_OF_LIGHT);

/** dt/dτ. */
export const dilation = (scope: Scope): Tensor => div(scope.get('beam_obj'), add(1, scope.get('z_cosm')));

const GAUSS = gaussLegendre(3);
/** Rows lie this share of the histories' shortest time scale apart, which leaves the cubics between them 1e-6 off. */
const SPACING = 0.2;
const MOST_ROWS = 2e5;

/** A function's values on the table's rows, and its slopes against τ. */
interface Column {
  values: Tensor;
  slopes: Tensor;
}

/** Hermite's cubics for y against x, and straight lines beyond the ends. */
function hermite(x: Column, y: Column, places: Float64Array, at: Tensor): Tensor {
  const left = range(at.size).map((i) => locate(places, at.get(i)));
  const right = left.map((i) => i + 1);
  const [[x0, x1], [y0, y1]] = [x.values, y.values].map((values) => [pick(values, left), pick(values, right)]);
  const [m0, m1] = [left, right].map((rows) => div(pick(y.slopes, rows), pick(x.slopes, rows)));
  const [width, past] = [sub(x1, x0), sub(view(at, at.size, 1), x0)];
  const u = min(max(div(past, width), 0), 1);
  const mean = div(sub(y1, y0), width);
  const bent = add(mul(sub(m0, mean), sub(1, u)), mul(sub(mean, m1), u));
  const inside = add(y0, mul(width, u, add(mean, mul(sub(1, u), bent))));
  return view(add(inside, mul(min(past, 0), m0), mul(max(sub(past, width), 0), m1)), at.rows, at.cols);
}

type Quantity = 'observed' | 'comoving' | 'travelled';

export class Timeline {
  /** Whether δ or Γ changes. */
  readonly swings: boolean;
  private table?: Record<Quantity, Column> & { places: Record<'observed' | 'comoving', Float64Array> };
  private closed = false;
  /** dt/dτ at τ = 0, and its inverse. */
  private readonly rate: Tensor;
  private readonly slowness: Tensor;

  /** `scope` has the values at τ = 0. */
  constructor(private readonly scope: Scope) {
    this.swings = scope.varies('beam_obj') || scope.varies('BulkFactor');
    this.rate = dilation(scope);
    this.slowness = inverse(this.rate);
  }

  private curves(): TimeCurve[] {
    return this.scope.curves('beam_obj', 'BulkFactor');
  }

  private tabulate(until: number): NonNullable<Timeline['table']> {
    const { scope } = this;
    const spacing = mul(
      this.curves()
        .map(({ scale }) => scale)
        .reduce(softMin),
      SPACING,
    );
    const count = Math.max(Math.ceil(until / spacing.value), 0) + 1;
    if (count > MOST_ROWS)
      throw new SolverLimit(
        'the beaming changes too quickly for so long a simulation',
        'Widen its history, or shorten the simulation.',
      );
    const observed = mul(column(range(count + 1)), spacing);
    const within = add(view(observed, count, 1), mul(row(GAUSS.nodes), spacing));
    const [atRows, between] = [observed, within].map((times) => scope.onClock(() => times));
    const integral = (rate: (at: Scope) => Tensor): Column => ({
      values: cumulative(mul(dot(add(rate(between), zeros(count, 1)), row(GAUSS.weights), 'cols'), spacing)),
      slopes: add(rate(atRows), zeros(count + 1, 1)),
    });
    const comoving = integral(dilation);
    return {
      observed: { values: observed, slopes: add(zeros(count + 1, 1), 1) },
      comoving,
      travelled: integral((at) => mul(jetSpeed(at), dilation(at))),
      places: { observed: detached(observed).toArray(), comoving: detached(comoving.values).toArray() },
    };
  }

  /**
   * Tabulates up to a time on either clock. What is tabulated in a time step is freed with it, so the solver calls this
   * first, and nothing else extends a table that `fixed` has closed.
   */
  cover(until: number, clock: 'observed' | 'comoving', fixed = false): void {
    if (!this.swings || this.closed) return;
    // Long after its last landmark a curve is level, and so are the straight lines beyond the table.
    const [first, last] = extent(this.curves().flatMap(({ landmarks }) => landmarks));
    const settled = last + 4 * (last - first);
    const reached = (on: typeof clock) => this.table?.places[on].at(-1) ?? -Infinity;
    let reach = clock === 'observed' ? until : until / this.rate.value;
    for (; reached(clock) < until && reached('observed') < settled; reach = 2 * Math.max(reach, reached('observed')))
      this.table = this.tabulate(Math.min(reach, settled));
    this.closed = fixed;
  }

  private convert(from: 'observed' | 'comoving', to: Quantity, times: Tensor): Tensor | undefined {
    if (this.swings) this.cover(times.range()[1], from);
    const { table } = this;
    return table && hermite(table[from], table[to], table.places[from], times);
  }

  /** τ at some comoving times. */
  observed(times: Tensor): Tensor {
    return this.convert('comoving', 'observed', times) ?? mul(times, this.slowness);
  }

  /** The comoving times at some τ. */
  comoving(observed: Tensor): Tensor {
    return this.convert('observed', 'comoving', observed) ?? mul(observed, this.rate);
  }

  /** The distance in cm by some comoving times. */
  travelled(times: Tensor): Tensor {
    return this.convert('comoving', 'travelled', times) ?? mul(times, jetSpeed(this.scope));
  }
}

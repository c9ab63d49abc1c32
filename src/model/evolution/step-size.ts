// Chooses each time step from an estimate of the error of the last.
//
// The estimate is the fourth difference in time of the electrons' light in bands, and of the photons. The errors of the
// steps, and of the interpolation between them, are of higher order and follow it. Only an unstable step is rejected.
// Otherwise the next is a smooth function of the last, and is differentiated with everything else. So ln L has no jumps
// where a usual controller would have changed its mind.
import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, div, max, mul, pow, square, sub, sum } from '../../numerics/elementwise.js';
import { type Block, errorNorm } from '../../numerics/error-norm.js';
import { formula } from '../../numerics/formula.js';
import { join } from '../../numerics/linear.js';
import type { Interpolation } from '../../numerics/mesh.js';
import { mix } from '../../numerics/mix.js';
import type { Ragged } from '../../numerics/ragged.js';
import { type Node, type ScalarTape, ZERO } from '../../numerics/scalar-tape.js';
import { detached, scalar, type Tensor, view } from '../../numerics/tensor.js';
import type { Flare } from '../electrons/flare.js';
import { once, type Times } from '../electrons/site.js';
import { bandsOn } from './bands.js';
import type { Phase } from './schedule.js';
import type { State } from './state.js';
import { urgencyAt } from './urgency.js';

/** A time on a phase's mesh, and the same in the variable in which polynomials are taken. */
export interface MeshTime {
  time: Tensor;
  warped: Tensor;
}

/** A step's end, with how fast the warped time grows in a second there, and the weights that extrapolate to it. */
export interface Arrival extends MeshTime {
  rate: Tensor;
  /** A row, for the last `ORDER` nodes or as many as there are. */
  ahead: Tensor;
}

/** What is kept at each node for the choice of steps. */
export interface Watched {
  /** The bands of each zone, the photons and any parameters that show, and the highest squares of those so far. */
  signal: Tensor;
  peaks: Tensor;
  /** The sum of the radiator's peaks. */
  brightest: Tensor;
  /** The step that follows, on the mesh. */
  step: Tensor;
}

export const ORDER = 4;
/** In the warped time, a step is at most this many times the last, and at least this share of it. */
const [LONGER, SHORTER] = [1.3, 0.4];
/** An error this many times the light itself is no step's truncation: a cascade of pairs has made it unstable. */
const RUINED = 1e3;
/** What the accelerator's light and the photons do reaches the telescope blurred, so they count for less. */
const ACCELERATOR = { floor: 10, weight: 0.4 };
const PHOTONS = { floor: 0.01, weight: 1 };
/** While electrons are accelerated, errors are amplified and not forgotten, so they count this many times. */
const CLIMBING = 1.7;
/** Light crossing smooths away what is quicker than this many R/c. */
const BLUR = 0.1;
/** Pairs feed themselves within a photon's life. Steps stay below R/c over this many times the square of their share in it. */
const CASCADE = 10;

/** Parameters whose histories show in the light even where the electrons do not feel them, and about how steeply. */
const SHOWING = Object.entries({ beam_obj: 5, B_rad: 2, B_acc: 2, u_ext: 1 });

export class StepSize {
  readonly interpolation: Interpolation;
  readonly first: Watched;
  /** Whether electrons are being accelerated. */
  readonly climbing: boolean;
  private readonly bands: Ragged;
  private readonly blocks: Block[];
  private readonly showing: typeof SHOWING;
  /** R/c in seconds, and the phase's end on the mesh. */
  private readonly crossing: Tensor;
  private readonly end: Tensor;
  /** The limit, as `after` counts them, that keeps steps from growing by more than the resolution's `growth`. */
  private readonly loosest: number;

  /** `unit` is the mesh's, in comoving seconds. */
  constructor(
    private readonly flare: Flare,
    private readonly phase: Phase,
    private readonly unit: Tensor,
    state: State,
  ) {
    const { scope, grid, resolution, drives } = flare;
    this.climbing = phase.accelerating || drives.acceleration.quiet !== undefined;
    // A steep rise is best interpolated from the nodes behind it.
    this.interpolation = { plateau: 0, growth: resolution.growth, behind: this.climbing ? 3 : 2 };
    this.loosest = (resolution.growth / Math.log1p(resolution.growth)) ** 8 * (1 - LONGER ** -8);
    this.bands = bandsOn(grid);
    const size = this.bands.matrix.rows;
    this.showing = scope.curves().length ? SHOWING.filter(([name]) => scope.varies(name)) : [];
    this.blocks = [
      { size, floor: resolution.faintest, weight: 1 },
      ...(state.accelerator ? [{ ...ACCELERATOR, size, floor: ACCELERATOR.floor * resolution.faintest }] : []),
      ...(state.photons ? [{ ...PHOTONS, size: state.photons.size }] : []),
      ...this.showing.map(() => ({ size: 1, floor: resolution.faintest, weight: 5 })),
    ];
    this.crossing = div(scope.get('R_rad_start'), SPEED_OF_LIGHT);
    this.end = div(sub(phase.stop, phase.start), unit);
    const signal = this.signalOf(state, () => phase.start);
    this.first = this.watched(signal, state.peaks ?? 0, scalar(1));
  }

  private watched(signal: Tensor, before: Tensor | number, step: Tensor): Watched {
    const peaks = max(before, square(signal));
    return { signal, peaks, brightest: sum(view(peaks, 1, this.blocks[0].size)), step };
  }

  private signalOf({ radiator, accelerator, photons }: State, time: Times): Tensor {
    const parts = [this.bands.times(radiator)];
    if (accelerator) parts.push(this.bands.times(accelerator));
    if (photons) parts.push(photons);
    for (const [name, power] of this.showing) parts.push(pow(this.flare.scope.at(time).get(name), power));
    return join(parts, 'beside');
  }

  /**
   * While the light still grows, and has time to go on, what is faint now will be fainter yet beside its peak. This is
   * the square of the share of today's brightest that will then be `faintest`, up to a limit.
   */
  private allowance([, earlier, , last]: (Watched & MeshTime)[], time: Tensor): Tensor {
    const { faintest, foresight } = this.flare.resolution;
    return formula((on) => {
      const brightest = (node: Watched) => on.shift(on.input(node.brightest), 1e-100);
      const left = on.clamp(on.add(on.input(this.end), on.input(time), -1), 0, Infinity);
      const ahead = on.div(left, on.add(on.input(last.time), on.input(earlier.time), -1));
      const growth = on.clamp(on.mul(on.log(on.div(brightest(last), brightest(earlier))), ahead), -Infinity, 100);
      const share = on.scale(on.shift(on.exp(growth), -1), faintest * faintest);
      return on.softMin(on.shift(share, 1e-30), on.node(foresight * foresight));
    });
  }

  /** The squared norm of what a cubic through these nodes misses at the new one. */
  private error(known: (Watched & MeshTime)[], signal: Tensor, { time, ahead }: Arrival): Tensor {
    const expected = mix(
      ahead,
      known.map((node) => node.signal),
    );
    const centre = known[ORDER / 2];
    return errorNorm(sub(signal, expected), centre.signal, centre.peaks, this.blocks, this.allowance(known, time));
  }

  /** The inverse of the eighth power of the warped step that would meet the tolerance, after this error. */
  private wanted(on: ScalarTape, known: (Watched & MeshTime)[], warped: Node, error: Tensor): Node {
    const { tolerance, blurred } = this.flare.resolution;
    // On even steps of h the defect is the fourth difference, and the product of the four gaps is 24 h⁴.
    let allowed = on.node(tolerance / 24 / (this.climbing ? CLIMBING : 1));
    for (const node of known) allowed = on.mul(allowed, on.add(warped, on.input(node.warped), -1));
    if (blurred && !this.climbing) {
      const seconds = on.mul(on.input(known[ORDER - 1].step), on.input(this.unit));
      allowed = on.addProduct(allowed, allowed, on.div(on.input(this.crossing), seconds), BLUR);
    }
    return on.shift(on.div(on.input(error), on.power(allowed, 2)), 1e-200);
  }

  /**
   * What to keep at a new node after these. Undefined if the step to it must be taken again.
   * `conversion` is the rate at which the photons become pairs there.
   */
  after(nodes: (Watched & MeshTime)[], state: State, now: Arrival, conversion?: Tensor): Watched | undefined {
    const { flare, phase, unit } = this;
    const { growth, heldSteps } = flare.resolution;
    const [known, last] = [nodes.slice(-ORDER), nodes[nodes.length - 1]];
    const time = once(() => add(phase.start, mul(now.time, unit)));
    const signal = this.signalOf(state, time);
    const urgency = urgencyAt(flare, phase, time);
    const error = known.length === ORDER ? this.error(known, signal, now) : undefined;
    if (error && !(error.value < RUINED ** 2)) return undefined;

    const step = formula((on) => {
      // Each limit on the next warped step enters as the inverse of its eighth power, which makes a smooth minimum.
      const warped = on.input(now.warped);
      const taken = on.power(on.add(warped, on.input(last.warped), -1), -8);
      let limits = on.shift(on.scale(taken, LONGER ** -8), this.loosest);
      let rate = urgency ? on.input(urgency) : ZERO;
      if (conversion) rate = on.addProduct(rate, on.power(on.input(conversion), 2), on.input(this.crossing), CASCADE);
      limits = on.add(limits, on.power(on.div(rate, on.input(now.rate)), 8));
      if (error)
        limits = on.add(limits, on.softMin(this.wanted(on, known, warped, error), on.scale(taken, SHORTER ** -8)));
      const next = on.power(on.sqrt(on.sqrt(on.sqrt(limits))), -1);
      return on.mul(on.shift(on.exp(on.scale(next, growth)), -1), on.shift(on.input(now.time), 1 / growth));
    });
    return step.value > 0 ? this.watched(signal, last.peaks, heldSteps ? detached(step) : step) : undefined;
  }
}

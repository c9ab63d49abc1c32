// Chooses each phase's time steps: a fixed pattern, in a unit that follows the parameters smoothly.
// The constants were set with bench/sweep.mjs, which is their test.
import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, div, exp, inverse, log, mul, sqrt, square, sub } from '../../numerics/elementwise.js';
import { clamp } from '../../numerics/lists.js';
import { type Mesh, meshOf } from '../../numerics/mesh.js';
import { row, scalar, type Tensor, view } from '../../numerics/tensor.js';
import { jetSpeed, placeAt } from '../external/jet.js';
import type { Stretch } from '../profiles/profile.js';
import { indexOfLargest } from '../radiation/humps.js';
import { blobAt, expansionSpeed } from './blob.js';
import { type Flare, travels } from './flare.js';
import { CLIMB, type Front, frontOf, softMin } from './front.js';
import { lossRates, siteOf } from './losses.js';
import { RADIATIVE } from './rates.js';
import type { Phase } from './schedule.js';
import { highestOf } from './spectrum.js';

const MOST_STEPS = 400;
/** Where between the lowest and the highest ln γ losses are read: past the Klein-Nishina limit, they peak in between. */
const PROBES = [0, 0.4, 0.7, 1];
/**
 * Light crossing smooths away a change that is BLUR / growth times quicker than both itself and the flare's own pace.
 * At half this, the sweep's errors begin to grow.
 */
const BLUR = 3;
/** A plateau that no phase outlasts. */
const EVEN = 1e9;

const hypot = (a: Tensor, b: Tensor) => sqrt(add(square(a), square(b)));
const shorter = (a: Tensor, b: Tensor) => inverse(hypot(inverse(a), inverse(b)));

export interface Pace {
  mesh: Mesh;
  /** Comoving seconds. */
  unit: Tensor;
  /** If set, the phase is to be cut at this time, after which longer steps will do. */
  cut?: Tensor;
}

/** A front is followed by `plateau` even steps of `unit`. */
interface Climb {
  unit: Tensor;
  plateau: number;
}

/** A change that climbs through the accelerator until some time, and the step that follows it. */
interface Wake {
  until: Tensor;
  step: Tensor;
}

/** Give it a flare's phases in order: it remembers what the earlier ones have set off. */
export class Pacer {
  private readonly growth: number;
  private readonly lowest: Tensor;
  private readonly given: Tensor;
  /** While the acceleration's pulse is on, and while only its quiet level is. */
  private readonly fronts: { flaring?: Front; quiet?: Front };
  private accelerated: boolean;
  /** Steps that were needed at earlier times. Later ones may only grow from them gradually. */
  private readonly marks: { time: number; step: number }[] = [];
  private wake?: Wake;
  private lastStep?: Tensor;

  constructor(private readonly flare: Flare) {
    const { model, physics, resolution, sources, drives } = flare;
    // A field that decays, or light that fades, changes the rates themselves within a step.
    this.growth = resolution.growth * (travels(physics) ? 0.5 : model.expansion || physics.feedback.length ? 0.76 : 1);
    this.lowest = sources[0]?.gmin ?? scalar(1);
    // Light beyond an edge fades several times faster than the edge cools.
    this.given = mul(add(1, ...sources.map(highestOf)), 3);
    const { strength, pulse, quiet } = drives.acceleration;
    this.fronts = {
      flaring: pulse && frontOf(flare, strength, this.lowest, this.given),
      quiet: quiet && frontOf(flare, quiet, this.lowest, this.given),
    };
    this.accelerated = drives.acceleration.quiet !== undefined;
  }

  /** The rate at which the blob's size or its surroundings change, if they do. */
  private drift(time: Tensor, expanding: boolean): Tensor | undefined {
    const { scope, model, physics } = this.flare;
    const swelling = expanding ? div(mul(expansionSpeed(scope), 5), blobAt(scope, time).radius) : undefined;
    if (!travels(physics)) return swelling;
    // Well inside its radius, a field is the same everywhere.
    const radii = physics.fields.flatMap((field) => field.units(scope).radius ?? []);
    const scale = add(
      placeAt(scope, model, () => time),
      mul(radii.reduce(softMin), 0.3),
    );
    return add(div(mul(jetSpeed(scope), 1.3), scale), swelling ?? 0);
  }

  /** The rate of the quickest change that a switch can set off. Finer than 1e-5 R/c, nothing is resolved. */
  private quickest(phase: Phase, highest: Tensor, photons?: Tensor): Tensor {
    const { scope, model, physics, drives, resolution } = this.flare;
    const lnGamma = add(log(this.lowest), mul(log(div(highest, this.lowest)), row(PROBES)));
    const energies = { lnGamma, gamma: exp(lnGamma) };
    const sites = (model.zones === 2 ? (['radiator', 'accelerator'] as const) : (['radiator'] as const)).map((zone) =>
      siteOf(scope, zone, () => phase.start, phase.expanding),
    );
    const crossing = div(SPEED_OF_LIGHT, sites[0].blob.radius);
    const drift = this.drift(phase.start, phase.expanding) ?? 0;
    let total = add(mul(crossing, 0.2), drift);
    if (photons) total = add(total, mul(photons, highest, RADIATIVE));
    for (const site of sites)
      for (const { rate } of lossRates(physics, site, energies))
        total = add(total, view(rate, 1, 1, indexOfLargest(rate)));
    // What injection builds up grows as a power of time, which needs steps well short of the window.
    if (phase.injecting && drives.injection.pulse) total = add(total, div(2, drives.injection.pulse.length));
    total = softMin(total, mul(crossing, 1e5));
    // Electrons that are there from the start may give all their light in an instant.
    if (!resolution.blurred || model.initial) return total;
    const pulses = [drives.injection, drives.acceleration].map(({ pulse }) => (pulse ? inverse(pulse.length) : 0));
    return softMin(
      total,
      mul(add(crossing, drift, this.fronts.flaring?.rate ?? 0, ...pulses), BLUR / resolution.growth),
    );
  }

  private climbing(front: Front, { start, expanding }: Phase): Climb {
    // The front's own light stops it abruptly.
    const advance = this.flare.resolution.advance * (this.flare.physics.feedback.length ? 0.8 : 1);
    const drift = travels(this.flare.physics) ? this.drift(start, expanding) : undefined;
    const unit = div(advance, drift ? hypot(front.rate, mul(drift, advance / this.growth)) : front.rate);
    const usual = Math.ceil(CLIMB / advance);
    // Steps may grow only past the nodes that interpolate the climb's end.
    const level = Math.min(front.climb / unit.value + 4, MOST_STEPS);
    return { unit, plateau: usual * 2 ** Math.max(Math.ceil(Math.log2(level / usual)), 0) };
  }

  /** `photons` is the energy density of the light on which the radiator's electrons cool at the phase's start. */
  next(phase: Phase, photons?: () => Tensor): Pace {
    const { resolution } = this.flare;
    const { growth, given, fronts } = this;
    const front = phase.accelerating ? fronts.flaring : fronts.quiet;
    // Injection may outlast acceleration by an instant, and then only the slope of the first step counts.
    const onset = phase.empty ? resolution.onset : Number(this.accelerated && phase.injecting && !front);
    const highest =
      this.accelerated && (!front || fronts.quiet) ? ((fronts.flaring ?? fronts.quiet)?.reached ?? given) : given;
    this.accelerated ||= phase.accelerating;
    const firstStep = () => {
      const rate = this.quickest(phase, highest, photons?.());
      return front
        ? div((1.15 * resolution.advance) / 2 ** onset, add(rate, front.initialSpeed))
        : div(growth / 2 ** onset, rate);
    };

    if (phase.stretches.injection ?? phase.stretches.acceleration) {
      if (phase.abrupt) this.marks.push({ time: phase.start.value, step: firstStep().value });
      return this.following(phase, front);
    }
    if (!front) return { unit: firstStep(), mesh: meshOf({ halvings: 0, plateau: 0, growth, behind: 2 }) };
    const { unit, plateau } = this.climbing(front, phase);
    const halvings = clamp(Math.ceil(Math.log2(unit.value / firstStep().value)), onset, 40);
    return { unit, mesh: meshOf({ halvings, plateau, growth, behind: 3 }) };
  }

  /** Steps that follow a profile. */
  private following(phase: Phase, front?: Front): Pace {
    const { start, expanding } = phase;
    const { injection, acceleration } = phase.stretches;
    // The flux is exponentially sensitive to the acceleration.
    const growth = acceleration ? this.growth / 2 : this.growth;
    const climbing = front && this.climbing(front, phase);
    const stretches = [injection, acceleration].filter((stretch) => stretch !== undefined);
    const stepIn = (stretch: Stretch) => {
      const step = stretch.until ? stretch.step : add(stretch.step, mul(sub(start, stretch.from), growth));
      const own = stretch === acceleration && climbing ? shorter(step, hypot(climbing.unit, div(step, 10))) : step;
      const drift = this.drift(stretch.until ?? start, expanding);
      return drift ? shorter(own, div(this.growth, add(drift, 1e-30))) : own;
    };
    let unit = stretches.map(stepIn).reduce(shorter);
    const fading = stretches.every(({ until }) => !until);
    const wake = climbing && this.wakeIn(phase, climbing, unit, fading);
    if (wake) unit = shorter(unit, wake.step);
    // What the pulse injected is still on its way up while it fades.
    else if (fading && climbing && !acceleration) unit = hypot(unit, climbing.unit);
    const even = wake !== undefined || !fading;
    const cut = wake && wake.until.value < phase.stop.value ? wake.until : undefined;

    for (const { from, step, firstStep } of stretches)
      if (from === start) this.marks.push({ time: start.value, step: firstStep ?? step.value });
    const drift = this.drift(start, expanding);
    if (drift) this.marks.push({ time: start.value, step: this.growth / drift.value });
    const first = Math.min(...this.marks.map(({ time, step }) => step + growth * (start.value - time)));
    const halvings = clamp(Math.ceil(Math.log2(unit.value / first) - 0.6), 0, 40);
    if (even) this.marks.push({ time: (cut ?? phase.stop).value, step: unit.value });
    this.lastStep = even ? unit : undefined;
    const plateau = even ? EVEN : (climbing?.plateau ?? 0);
    return { unit, cut, mesh: meshOf({ halvings, plateau, growth, behind: wake ? 3 : 2 }) };
  }

  /** The change, if any, that is climbing through the accelerator in this phase and needs shorter steps than `unit`. */
  private wakeIn({ start, abrupt, empty }: Phase, climbing: Climb, unit: Tensor, fading: boolean): Wake | undefined {
    const current = () => (this.wake && start.value < this.wake.until.value ? this.wake : undefined);
    const smooth = !current() && !fading && this.wake?.until !== start;
    const step = abrupt || empty ? climbing.unit : smooth && this.lastStep && hypot(this.lastStep, climbing.unit);
    if (step && 1.5 * step.value < unit.value)
      this.wake = { until: add(start, mul(climbing.unit, climbing.plateau)), step };
    return current();
  }
}

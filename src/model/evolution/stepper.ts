// Takes the electrons and the photons through one phase, a step at a time.
//
// The electrons' equations are linear once the light is known, and take a Runge-Kutta step. The light within a step is
// a polynomial through its last values and a guess at the next, which `settle` corrects. The photons' own equation
// needs only the step's end: it takes a backward difference formula.
import { add, mul, sub } from '../../numerics/elementwise.js';
import { implicitStep } from '../../numerics/implicit-step.js';
import { lagrange } from '../../numerics/lagrange.js';
import { join, product } from '../../numerics/linear.js';
import { type Interpolation, warp, warpRate } from '../../numerics/mesh.js';
import { mix } from '../../numerics/mix.js';
import { STAGE_SHARES, STAGE_TIMES, STAGES } from '../../numerics/scheme.js';
import { SolverLimit } from '../../numerics/solver-limit.js';
import { step } from '../../numerics/step.js';
import { detached, ONE, retaining, rowsOf, scalar, type Tensor, table, view } from '../../numerics/tensor.js';
import type { Flare } from '../electrons/flare.js';
import { once, type Times } from '../electrons/site.js';
import type { Memory, Moment } from '../photons/moment.js';
import type { Radiation } from '../photons/radiation.js';
import { meanGain } from './energy-cap.js';
import type { Equation, Equations, System } from './equations.js';
import { type Earlier, firstStep } from './first-step.js';
import type { Phase } from './schedule.js';
import { fadingIn, type Loop, settle } from './settle.js';
import type { Electrons, State } from './state.js';
import { type Arrival, type MeshTime, ORDER, StepSize, type Watched } from './step-size.js';

export interface Problem {
  flare: Flare;
  equations: Equations;
  radiation?: Radiation;
  phase: Phase;
}

/** The state at one time on the phase's mesh. */
export interface Node extends Omit<State, 'peaks'>, MeshTime, Watched {
  /** The photons and what they do to the electrons, as `Radiation` lays them out. */
  light?: Tensor;
}

/** How many earlier nodes the photons' difference formula reads. */
const REMEMBERED = 5;
/** The mean weight over a step of the value at its end, in a polynomial through 1 to 4 earlier nodes. */
const FELT = [1 / 2, 5 / 12, 3 / 8, 251 / 720];
/** A node this long before the start, on the mesh, stands for the photons' slope there. */
const INSTANT = 1e-3;
const MOST_TRIES = 6;

const atEnd = (rows: Tensor) => (rows.rows > 1 ? rowsOf(rows, STAGES) : rows);
const sumOf = (a?: Tensor, b?: Tensor) => (a && b ? add(a, b) : (a ?? b));

export class Stepper {
  readonly nodes: Node[];
  /** Comoving seconds in the mesh's unit, which is the first step. */
  readonly unit: Tensor;
  readonly interpolation: Interpolation;
  private readonly systemAt: (times: Times) => System;
  private readonly momentAt?: (times: Times) => Moment;
  private readonly size: StepSize;
  private readonly stageTimes = table(STAGES + 1, 1, STAGE_TIMES);
  private readonly before: Pick<Node, 'warped' | 'photons'>[] = [];

  constructor(
    readonly problem: Problem,
    state: State,
    earlier: Earlier,
  ) {
    const { flare, equations, radiation, phase } = problem;
    const now = () => phase.start;
    this.systemAt = equations.during(phase);
    this.momentAt = radiation?.during(phase.start, phase.expanding);
    const moment = this.momentAt?.(now);
    const opening = moment?.opening(state);
    const photons = opening && radiation?.photons(opening.light);
    const cooling = opening && moment?.cooling(radiation?.part(opening.light, 'boost'));
    const unit = firstStep(flare, phase, state, cooling, earlier);
    this.unit = flare.resolution.heldSteps ? detached(unit) : unit;
    this.size = new StepSize(flare, phase, this.unit, { ...state, photons });
    this.interpolation = this.size.interpolation;
    this.nodes = [{ ...state, photons, light: opening?.light, time: scalar(0), warped: scalar(0), ...this.size.first }];
    if (photons && opening?.slope)
      this.before.push({
        warped: scalar(-INSTANT),
        photons: sub(photons, mul(opening.slope, mul(this.unit, INSTANT))),
      });
  }

  advance(): void {
    const last = this.nodes[this.nodes.length - 1];
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const node = retaining<Node | Record<never, undefined>>(() => this.next() ?? {});
      if ('step' in node) {
        this.nodes.push(node);
        return;
      }
      last.step = mul(last.step, 0.3);
    }
    throw new SolverLimit('the photons and the pairs run away', 'Lower the power, or raise the radius.');
  }

  private next(): Node | undefined {
    const { flare, equations, radiation, phase } = this.problem;
    const last = this.nodes[this.nodes.length - 1];
    const time = add(last.time, last.step);
    const warped = warp(time, this.interpolation);
    const remembered = [...this.before, ...this.nodes.slice(-REMEMBERED)].slice(-REMEMBERED);
    const recent = join([...remembered.map((node) => node.warped), warped], 'beside');
    const count = Math.min(this.nodes.length, ORDER);
    const ahead = lagrange(view(recent, 1, count, remembered.length - count), warped);
    const now = { time, warped, ahead, rate: warpRate(time, this.interpolation, this.unit) };
    const seconds = mul(last.step, this.unit);
    const stages = once(() => add(last.time, mul(this.stageTimes, last.step)));
    const times = once(() => add(phase.start, mul(stages(), this.unit)));
    const system = this.systemAt(times);
    let spent = last.spent;

    /** The electrons after the step, given their cooling on the photons and the pairs at each stage. */
    const after = (cooling?: Tensor, pairs?: Tensor): Electrons => {
      let [arriving, accelerator] = [system.injected, last.accelerator];
      if (system.accelerator && accelerator) {
        const operator = equations.whole(system.accelerator, radiation?.shared ? cooling : undefined);
        const found = step(accelerator, operator, arriving, seconds);
        [arriving, accelerator] = [mul(found, system.accelerator.escape), atEnd(found)];
        if (last.spent && system.push && flare.acceleration)
          spent = add(last.spent, mul(meanGain(flare.acceleration(times), flare.grid, found, system.push), seconds));
      }
      const found = step(last.radiator, equations.whole(system.radiator, cooling), sumOf(arriving, pairs), seconds);
      return { radiator: atEnd(found), accelerator };
    };

    const [electrons, light] =
      radiation && this.momentAt
        ? this.settled(radiation, this.momentAt, { now, remembered, recent, seconds, stages, times, system, after })
        : [after(), undefined];
    const { radiator, accelerator } = electrons;
    const photons = light && radiation?.photons(light);
    const watched = this.size.after(
      this.nodes,
      { radiator, accelerator, photons },
      now,
      light && radiation?.conversion(light),
    );
    if (!watched) return undefined;
    return {
      radiator,
      accelerator,
      photons,
      spent,
      light,
      time,
      warped,
      signal: watched.signal,
      peaks: watched.peaks,
      brightest: watched.brightest,
      step: watched.step,
    };
  }

  /** The photons' rate of change at a new node is `rate` × their energy there, plus `past`. */
  private memory({ now, remembered, recent }: Span): Memory {
    const weights = mul(lagrange(recent, now.warped, 'slopes'), now.rate);
    const earlier = remembered.map(({ photons }) => photons ?? ONE);
    return { rate: view(weights, 1, 1, earlier.length), past: mix(view(weights, 1, earlier.length), earlier) };
  }

  /** How far the cooling on the photons varies within a step, and the weight of its later passes. Each is undefined at 1. */
  private shortcuts(feedback?: Tensor): { varying?: Tensor; weight?: Tensor } {
    if (!feedback) return {};
    const { slight, weak } = this.problem.flare.resolution;
    // Acceleration amplifies what either shortcut leaves.
    const share = this.size.climbing ? 0.5 : 1;
    return { varying: fadingIn(feedback, share * slight), weight: fadingIn(feedback, share * weak) };
  }

  private settled(radiation: Radiation, momentAt: (times: Times) => Moment, span: Span): [Electrons, Tensor] {
    const { flare, equations } = this.problem;
    const { passes, wholePasses } = flare.resolution;
    const { now, recent, seconds, stages, times, system, after } = span;
    const lights = this.nodes.slice(-ORDER).map(({ light }) => light ?? ONE);
    const nodes = view(recent, 1, lights.length + 1, recent.size - lights.length - 1);
    const guess = mix(now.ahead, lights);
    const moment = momentAt(once(() => atEnd(times())));
    const before = moment.cooling(radiation.part(guess, 'boost'));
    const { varying, weight } = this.shortcuts(before && moment.feedback(before, seconds));
    const toStages = lagrange(nodes, warp(stages(), this.interpolation));
    const mean = varying && product(table(1, STAGES + 1, STAGE_SHARES), toStages);
    const toCooling = mean ? (varying.value === 0 ? mean : add(mean, mul(sub(toStages, mean), varying))) : toStages;
    const within = (light: Tensor, name: 'boost' | 'leptons') => {
      const place = radiation.places[name];
      return place && mix(name === 'boost' ? toCooling : toStages, [...lights, light], place);
    };
    const memory = radiation.shared ? this.memory(span) : undefined;

    const felt = mul(seconds, FELT[lights.length - 1]);
    // Right both for electrons that cool within the step and for those that barely do.
    const shift: Loop['shift'] = (electrons, from, to) => {
      const cooling = moment.cooling(radiation.part(to, 'boost'));
      const earlier = from === guess ? before : moment.cooling(radiation.part(from, 'boost'));
      const [fewer, more] = [from, to].map((light) => radiation.part(light, 'leptons'));
      const extra = cooling && earlier && sub(cooling, earlier);
      const moved = (equation: Equation, present: Tensor, source?: Tensor) => {
        const drift = extra && { stencil: equations.fall, flow: mul(extra, present) };
        return implicitStep(equations.whole(equation, cooling, atEnd), { drift, source }, felt);
      };
      const shifts = radiation.shared && extra && system.accelerator;
      const accelerator =
        electrons.accelerator && (shifts ? moved(shifts, electrons.accelerator) : mul(electrons.accelerator, 0));
      const arriving = shifts && accelerator ? mul(accelerator, atEnd(shifts.escape)) : undefined;
      return {
        accelerator,
        radiator: moved(system.radiator, electrons.radiator, sumOf(arriving, more && fewer && sub(more, fewer))),
      };
    };
    const loop: Loop = {
      electrons: (light) => after(moment.cooling(within(light, 'boost'), times), within(light, 'leptons')),
      paired: (source) => implicitStep(equations.whole(system.radiator, before, atEnd), { source }, felt),
      light: (electrons, light) => moment.light(electrons, light, memory),
      shift: wholePasses ? undefined : shift,
      revised: wholePasses ? undefined : (electrons, found) => moment.revised(electrons, found, memory),
    };
    return settle(radiation, loop, guess, weight?.value === 0 ? 1 : passes, weight);
  }
}

/** One step, with times on the mesh but for `seconds` and `times`. */
interface Span {
  now: Arrival;
  /** The nodes that the photons remember, and a row of their warped times and the new one. */
  remembered: Pick<Node, 'photons'>[];
  recent: Tensor;
  seconds: Tensor;
  stages: Times;
  times: Times;
  system: System;
  after: (cooling?: Tensor, pairs?: Tensor) => Electrons;
}

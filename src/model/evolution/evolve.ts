import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, addScaled, div, exp, log, mul, square, sub } from '../../numerics/elementwise.js';
import { join, product, transpose } from '../../numerics/linear.js';
import { Mesh, POINTS, served } from '../../numerics/mesh.js';
import { SolverLimit } from '../../numerics/solver-limit.js';
import { scalar, type Tensor, zeros } from '../../numerics/tensor.js';
import { startsQuiet } from '../electrons/drive.js';
import type { Flare } from '../electrons/flare.js';
import { layoutOf } from '../photons/layout.js';
import { Radiation } from '../photons/radiation.js';
import type { Photons } from '../radiation/sphere.js';
import { timeOfCap } from './energy-cap.js';
import { Equations } from './equations.js';
import { equilibrium } from './equilibrium.js';
import type { Earlier } from './first-step.js';
import { QUIET, schedule } from './schedule.js';
import type { Segment } from './segment.js';
import { combined, type State } from './state.js';
import { Stepper } from './stepper.js';

/** Electrons in each zone, as weights with a row for each γ and a column for each time node of each segment. */
export interface Evolution {
  segments: Segment[];
  radiator: Tensor;
  accelerator?: Tensor;
  /** The blob's photons likewise, unless they follow from the electrons of each moment. */
  photons?: Photons;
  /** When the energy cap ended the acceleration, if it did. */
  cappedAt?: number;
}

/** The last steps go past the horizon, but not this many times as far. */
const OVERRUN = 3;
const MOST_STEPS = 20000;
/** A draft gives up as soon as the pace of so many steps shows that it would need more than that. */
const PACED = 100;
/** A quiet state that has to be run in takes this many times the life of an electron and a photon. */
const RUN_IN = 10;

function stepsForeseen({ problem, nodes }: Stepper, reached: number, end: number): number {
  if (!problem.flare.resolution.draft || reached <= 3 * PACED) return reached;
  const [now, then] = [nodes[reached].time.value, nodes[reached - PACED].time.value];
  return reached + (PACED * (end - now)) / (now - then);
}

/** Steps through one phase, or until the energy cap cuts it short. */
function march(stepper: Stepper, limit?: Tensor): { segment: Segment; capped: boolean } {
  const { start, stop, expanding } = stepper.problem.phase;
  const { nodes, unit, interpolation } = stepper;
  let end = div(sub(stop, start), unit);
  if (!(end.value < 1e15))
    throw new SolverLimit('the simulation is over 1e15 times longer than its quickest process', 'Shorten it.');
  const exhausted = (node: number) => limit !== undefined && (nodes[node].spent?.value ?? 0) > limit.value;
  // The first node that is at or past the end, once there are enough after it to interpolate up to there.
  let reached = 1;
  for (; ; reached++) {
    while (served(nodes.length, interpolation) < reached) stepper.advance();
    if (nodes[reached].time.value >= end.value || exhausted(reached)) break;
    if (stepsForeseen(stepper, reached, end.value) > MOST_STEPS)
      throw new SolverLimit(
        `the flare needs over ${MOST_STEPS} time steps`,
        'Shorten the simulation, or lower the power.',
      );
  }
  const row = (read: (node: (typeof nodes)[number]) => Tensor | undefined) =>
    join(
      nodes.flatMap((node) => read(node) ?? []),
      'beside',
    );
  const mesh = new Mesh(
    row(({ time }) => time),
    interpolation,
  );
  const cap =
    limit &&
    exhausted(reached) &&
    timeOfCap(
      mesh,
      row(({ spent }) => spent),
      limit,
      reached - 1,
    );
  const capped = Boolean(cap && cap.value < end.value);
  if (cap && capped) end = cap;
  return { segment: { start, unit, end, mesh, expanding }, capped };
}

/** Solves the kinetic equations of the electrons and their photons up to `horizon` comoving seconds. */
export function evolve(flare: Flare, horizon: Tensor): Evolution {
  const { scope, model, physics, grid, drives, injection } = flare;
  if (scope.curves().length) scope.timeline().cover(OVERRUN * horizon.value, 'comoving', true);
  const equations = new Equations(flare, horizon.value);
  const full = model.physics === 'full';
  const felt = physics.couplings.some(({ gives }) => gives === 'cooling' || gives === 'electrons');
  const radiation = full || felt ? new Radiation(layoutOf(flare, horizon.value)) : undefined;
  const phases = schedule(flare, horizon);
  const segments: Segment[] = [];
  const states: State[] = [];

  const none = zeros(1, grid.size);
  let state: State = { radiator: none, accelerator: model.zones === 2 ? none : undefined };
  if (injection && startsQuiet(drives)) {
    const zero = scalar(0);
    const past = { ...QUIET, injecting: drives.injection.ageless === true, start: zero };
    const system = equations.during(past)(() => zero);
    const empty = state;
    state = equilibrium(equations, system, radiation, () => {
      const stop = scalar(
        RUN_IN * (1 / system.radiator.escape.range()[0] + scope.get('R_rad_start').value / SPEED_OF_LIGHT),
      );
      const phase = { ...past, stop, empty: true, abrupt: true };
      const stepper = new Stepper({ flare, equations, radiation, phase }, empty, { jump: zero });
      march(stepper);
      return stepper.nodes.at(-1)?.light;
    });
    const start = phases[0]?.start ?? scalar(Math.max(horizon.value, 1));
    const mesh = new Mesh(zero, { plateau: 0, growth: 1, behind: 2 });
    segments.push({ start, unit: scalar(1), end: zero, mesh, expanding: false });
    states.push(state);
  }
  const limit = flare.acceleration && scope.optional('E_acc_max');
  state = { ...state, radiator: add(state.radiator, flare.initial ?? 0), spent: limit && scalar(0) };

  let cappedAt: number | undefined;
  const earlier: Earlier = {};
  for (let i = 0; i < phases.length; i++) {
    let phase = phases[i];
    if (cappedAt !== undefined)
      phase = { ...phase, accelerating: false, stretches: { injection: phase.stretches.injection } };
    if (phase.abrupt || phase.empty) earlier.jump = phase.start;
    const stepper = new Stepper({ flare, equations, radiation, phase }, state, earlier);
    const { segment, capped } = march(stepper, phase.accelerating ? limit : undefined);
    segments.push(segment);
    states.push(...stepper.nodes);
    if (capped) {
      const start = add(segment.start, mul(segment.end, segment.unit));
      phases.splice(i + 1, 0, { ...phase, start, abrupt: true, empty: false });
      cappedAt = start.value;
    }
    if (i + 1 === phases.length) break;
    const { first, weights } = segment.mesh.around(segment.end);
    const around = stepper.nodes.slice(first, first + POINTS);
    const atEnd = (parts: Tensor[]) => product(weights, join(parts, 'below'));
    state = combined(around, atEnd);
    const step = mul(exp(atEnd(around.map((node) => log(node.step)))), segment.unit);
    // A phase of no length passes on the step that it was given, as it would if it had been left out.
    const passed = exp(mul(square(segment.end), -1));
    earlier.step = earlier.step ? addScaled(step, passed, sub(earlier.step, step)) : step;
  }

  const kept = states.map(({ radiator, accelerator, photons }) => ({
    radiator,
    accelerator,
    photons: full ? photons : undefined,
  }));
  const { radiator, accelerator, photons } = combined(kept, (parts) => transpose(join(parts, 'below')));
  const nodes = radiation?.layout.optics.seeds;
  return { segments, radiator, accelerator, photons: nodes && photons && { nodes, energy: photons }, cappedAt };
}

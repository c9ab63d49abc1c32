import { add, div, mul, sub } from '../../numerics/elementwise.js';
import { join, product, transpose } from '../../numerics/linear.js';
import { march } from '../../numerics/march.js';
import { meshOf } from '../../numerics/mesh.js';
import { STAGES } from '../../numerics/scheme.js';
import { SolverLimit } from '../../numerics/solver-limit.js';
import { asColumn, asRow, scalar, type Tensor, zeros } from '../../numerics/tensor.js';
import type { Stretch } from '../profiles/profile.js';
import type { Drive } from './drive.js';
import { EnergyCap } from './energy-cap.js';
import { equilibrium } from './equilibrium.js';
import { SelfCooling } from './feedback.js';
import type { Flare } from './flare.js';
import { siteOf } from './losses.js';
import { Operators } from './operators.js';
import { Pacer } from './pace.js';
import { schedule } from './schedule.js';
import { type Segment, stageTimes } from './segment.js';

/** Electrons in each zone, as weights with a row for each γ and a column for each time node of each segment. */
export interface Evolution {
  segments: Segment[];
  radiator: Tensor;
  accelerator?: Tensor;
  /** When the energy cap ended the acceleration, if it did. */
  cappedAt?: number;
}

/** A drive at each stage of a segment, times its unit: the pulse alone, and with the quiet level. */
function driven({ quiet, pulse }: Drive, on: boolean, stretch: Stretch | undefined, segment: Segment) {
  const { unit } = segment;
  const factor = stretch?.continued ?? pulse?.profile?.factor;
  const flaring = on && pulse ? mul(mul(pulse.amplitude, unit), factor ? factor(stageTimes(segment)) : 1) : undefined;
  return { flaring, total: quiet ? add(mul(quiet, unit), flaring ?? 0) : flaring };
}

const quietUntil = (start: Tensor): Segment => ({
  start,
  unit: scalar(1),
  end: scalar(0),
  mesh: meshOf({ halvings: 0, plateau: 0, growth: 1, behind: 2 }),
  nodes: 1,
  expanding: false,
});

/** Solves the kinetic equations of both zones up to `horizon` comoving seconds. */
export function evolve(flare: Flare, horizon: number, withAccelerator = false): Evolution {
  const { scope, model, physics, grid, drives, injection } = flare;
  const operators = new Operators(flare);
  const pacer = new Pacer(flare);
  const selfCooling = physics.feedback.length ? new SelfCooling(flare, operators, horizon) : undefined;
  const limit = flare.acceleration && scope.optional('E_acc_max');
  const cap = limit && flare.acceleration && new EnergyCap(limit, flare.acceleration, grid);
  const phases = schedule(flare, horizon);

  const segments: Segment[] = [];
  const radiatorNodes: Tensor[] = [];
  const acceleratorNodes: Tensor[] = [];
  let inRadiator = flare.initial ?? zeros(1, grid.size);
  let inAccelerator = zeros(1, grid.size);
  let cappedAt: number | undefined;
  if (injection && drives.injection.quiet) {
    const quiet = equilibrium(flare, operators, mul(injection, drives.injection.quiet), selfCooling);
    inRadiator = add(inRadiator, quiet.radiator);
    inAccelerator = quiet.accelerator ?? inAccelerator;
    segments.push(quietUntil(phases[0]?.start ?? scalar(Math.max(horizon, 1))));
    radiatorNodes.push(asColumn(quiet.radiator));
    acceleratorNodes.push(asColumn(inAccelerator));
  }

  for (let i = 0; i < phases.length; i++) {
    let phase = phases[i];
    if (cappedAt !== undefined)
      phase = { ...phase, accelerating: false, stretches: { injection: phase.stretches.injection } };
    const { start, expanding, stretches } = phase;
    const cutAt = (time: Tensor, abrupt: boolean) =>
      phases.splice(i + 1, 0, { ...phase, start: time, abrupt, empty: false });
    const { mesh, unit, cut } = pacer.next(
      phase,
      selfCooling && (() => selfCooling.expectedPhotons(inRadiator, phase)),
    );
    if (cut) {
      cutAt(cut, false);
      phase = { ...phase, stop: cut };
    }
    const end = div(sub(phase.stop, start), unit);
    if (!(end.value < 1e15))
      throw new SolverLimit('the run is over 1e15 times longer than its quickest process', 'Shorten the run.');
    const segment: Segment = { start, unit, end, mesh, nodes: mesh.nodesFor(end.value), expanding };
    const steps = mesh.steps(segment.nodes);
    const times = () => stageTimes(segment);
    const power = driven(drives.injection, phase.injecting, stretches.injection, segment).total;
    let source = injection && power && mul(injection, power);

    if (model.zones === 2) {
      const push = driven(drives.acceleration, phase.accelerating, stretches.acceleration, segment);
      const equation = operators.equation(siteOf(scope, 'accelerator', times, false), unit, push.total);
      const stages = march(inAccelerator, operators.whole(equation), source, steps);
      source = mul(stages, equation.escape);
      acceleratorNodes.push(transpose(stages, STAGES));
      const spent = push.flaring && cap?.spend(segment, stages, push.flaring);
      if (spent) {
        segment.end = spent;
        cutAt(add(start, mul(spent, unit)), true);
        cappedAt = phases[i + 1].start.value;
      }
    }

    const site = siteOf(scope, 'radiator', times, expanding);
    const equation = operators.equation(site, unit);
    radiatorNodes.push(
      selfCooling
        ? selfCooling.march(segment, inRadiator, equation, site.blob, source)
        : transpose(march(inRadiator, operators.whole(equation), source, steps), STAGES),
    );
    segments.push(segment);

    if (i + 1 < phases.length) {
      const atEnd = mesh.weightsAt(segment.end, segment.nodes);
      inRadiator = asRow(product(radiatorNodes[segments.length - 1], atEnd));
      if (model.zones === 2) inAccelerator = asRow(product(acceleratorNodes[segments.length - 1], atEnd));
    }
  }
  return {
    segments,
    radiator: join(radiatorNodes, 'beside'),
    accelerator: model.zones === 2 && withAccelerator ? join(acceleratorNodes, 'beside') : undefined,
    cappedAt,
  };
}

import { polyline } from '../../numerics/curve.js';
import { add, div, min, mul, sub } from '../../numerics/elementwise.js';
import { join, product, transpose } from '../../numerics/linear.js';
import { march, type Term } from '../../numerics/march.js';
import type { Mesh } from '../../numerics/mesh.js';
import { STAGES } from '../../numerics/scheme.js';
import { SolverLimit } from '../../numerics/solver-limit.js';
import { DIAGONALS, stencils } from '../../numerics/stencils.js';
import { asRow, column, type Tensor, table, zeros } from '../../numerics/tensor.js';
import type { Curve } from '../source.js';
import { blobAt, expansionSpeed } from './blob.js';
import { ComptonCooling } from './compton-cooling.js';
import { EnergyCap } from './energy-cap.js';
import type { Flare } from './flare.js';
import { createPacer } from './pace.js';
import { adiabaticLoss, fieldEnergyDensity, radiativeLoss, radiatorEscape } from './rates.js';
import { type Phase, schedule } from './schedule.js';

/** One phase's time nodes: node k is at start + unit × mesh.times[k]. The phase lasts until `end` on the mesh. */
export interface Segment {
  start: Tensor;
  unit: Tensor;
  end: Tensor;
  mesh: Mesh;
  nodes: number;
  expanding: boolean;
}

/** Electrons in each zone, as weights with a row for each γ and a column for each time node of each segment. */
export interface Evolution {
  segments: Segment[];
  radiator: Tensor;
  accelerator?: Tensor;
  /** When the energy cap ended the acceleration, if it did. */
  cappedAt?: number;
}

/** The radiator's rates in one segment, per unit of its mesh, with a row for each stage where they change. */
export interface RadiatorRates {
  /** The radiative drift in the magnetic field alone, whether or not synchrotron cooling is on. */
  magnetic: Tensor;
  adiabatic?: Tensor;
  leak?: Tensor;
}

export type Bands = Record<keyof ReturnType<typeof stencils>, Tensor>;

export function terms(...pairs: [stencil: Tensor, rate: Tensor | undefined][]): Term[] {
  return pairs
    .filter((pair): pair is [Tensor, Tensor] => pair[1] !== undefined)
    .map((pair) => ({ stencil: pair[0], rate: pair[1] }));
}

const stageTimes = ({ start, unit, mesh, nodes }: Segment) => add(start, mul(unit, column(mesh.stageTimes(nodes))));

/** The mesh's unit, times a profile's factor at each stage. Stages past the phase's end see its last value. */
function throttle(segment: Segment, phase: Phase, profile?: Curve): Tensor {
  if (!profile) return segment.unit;
  return mul(segment.unit, polyline(profile.x, profile.y, min(stageTimes(segment), phase.stop)));
}

/** Solves the kinetic equations of both zones from t = 0 to `horizon` comoving seconds. */
export function evolve(flare: Flare, horizon: number, withAccelerator = false): Evolution {
  const { scope, model, grid, accelerator, injection } = flare;
  const { rise, fall, spread, vanish } = stencils(grid.size, grid.spacing);
  const load = (band: Float64Array) => table(DIAGONALS, grid.size, band);
  const bands: Bands = { rise: load(rise), fall: load(fall), spread: load(spread), vanish: load(vanish) };
  const pace = createPacer(flare);
  const compton = model.comptonCooling ? new ComptonCooling(flare, bands, horizon) : undefined;
  const limit = accelerator?.acceleration && scope.optional('E_acc_max');
  const cap = limit && accelerator.acceleration && new EnergyCap(limit, accelerator.acceleration, grid);
  const perEnergyDensity = radiativeLoss(grid.gamma);
  const radiatorLeak = radiatorEscape(grid.lnGamma, scope);

  function radiatorRates(segment: Segment): RadiatorRates {
    const { unit, expanding } = segment;
    const { radius, field } = blobAt(scope, expanding ? stageTimes(segment) : segment.start, expanding);
    const cools = expanding && model.adiabaticCooling;
    return {
      magnetic: mul(perEnergyDensity, mul(fieldEnergyDensity(field), unit)),
      adiabatic: cools ? mul(adiabaticLoss(grid.gamma), div(mul(expansionSpeed(scope), unit), radius)) : undefined,
      leak: radiatorLeak && mul(radiatorLeak, expanding ? div(mul(unit, scope.get('R_rad_start')), radius) : unit),
    };
  }

  const segments: Segment[] = [];
  const radiatorNodes: Tensor[] = [];
  const acceleratorNodes: Tensor[] = [];
  let inRadiator = flare.initial ?? zeros(1, grid.size);
  let inAccelerator = zeros(1, grid.size);
  let accelerated = false;
  let cappedAt: number | undefined;

  const phases = schedule(scope, model, accelerator?.acceleration !== undefined, horizon);
  for (let i = 0; i < phases.length; i++) {
    const phase = { ...phases[i], accelerating: phases[i].accelerating && cappedAt === undefined };
    const { start, expanding } = phase;
    const { mesh, unit } = pace(phase, accelerated, compton?.expectedPhotons(inRadiator, phase));
    const end = div(sub(phase.stop, start), unit);
    if (!(end.value < 1e15))
      throw new SolverLimit('the run is over 1e15 times longer than its quickest process', 'Shorten the run.');
    const segment: Segment = { start, unit, end, mesh, nodes: mesh.nodesFor(end.value), expanding };
    const steps = mesh.steps(segment.nodes);
    let source =
      phase.injecting && injection ? mul(injection, throttle(segment, phase, model.injectionProfile)) : undefined;

    if (accelerator) {
      const rates = phase.accelerating ? accelerator.acceleration : undefined;
      const push = rates ? throttle(segment, phase, model.accelerationProfile) : unit;
      const leak = mul(accelerator.leak, unit);
      const operator = terms(
        [bands.rise, rates && mul(rates.gain, push)],
        [bands.spread, rates?.diffusion && mul(rates.diffusion, push)],
        [bands.fall, accelerator.loss && mul(accelerator.loss, unit)],
        [bands.vanish, leak],
      );
      const stages = march(inAccelerator, operator, source, steps);
      source = mul(stages, leak);
      acceleratorNodes.push(transpose(stages, STAGES));
      const spent = rates && cap?.spend(segment, stages, push);
      if (spent) {
        segment.end = spent;
        phases.splice(i + 1, 0, { ...phase, empty: false, start: add(start, mul(spent, unit)) });
        cappedAt = phases[i + 1].start.value;
      }
      accelerated ||= phase.accelerating;
    }

    const rates = radiatorRates(segment);
    const operator = terms(
      [bands.fall, model.synchrotronCooling ? rates.magnetic : undefined],
      [bands.fall, rates.adiabatic],
      [bands.vanish, rates.leak ?? zeros(1, grid.size)],
    );
    radiatorNodes.push(
      compton
        ? compton.march(segment, inRadiator, operator, rates.magnetic, source)
        : transpose(march(inRadiator, operator, source, steps), STAGES),
    );
    segments.push(segment);

    if (i + 1 < phases.length) {
      const atEnd = mesh.weightsAt(segment.end, segment.nodes);
      inRadiator = asRow(product(radiatorNodes[i], atEnd));
      if (accelerator) inAccelerator = asRow(product(acceleratorNodes[i], atEnd));
    }
  }
  return {
    segments,
    radiator: join(radiatorNodes, 'beside'),
    accelerator: accelerator && withAccelerator ? join(acceleratorNodes, 'beside') : undefined,
    cappedAt,
  };
}

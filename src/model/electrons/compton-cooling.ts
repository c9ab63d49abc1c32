import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, div, exp, log, max, mul, sqrt, square, sub, sum } from '../../numerics/elementwise.js';
import { join, product, transpose } from '../../numerics/linear.js';
import { march, type Term } from '../../numerics/march.js';
import { horner, lagrangePolynomials } from '../../numerics/polynomial.js';
import { STAGE_TIMES, STAGES } from '../../numerics/scheme.js';
import { asColumn, asRow, matrix, rowsOf, scalar, type Tensor } from '../../numerics/tensor.js';
import { kleinNishinaWeights } from '../radiation/compton.js';
import { Emitter, Optics } from '../radiation/emitter.js';
import { type Blob, blobAt } from './blob.js';
import type { Bands, Segment } from './evolve.js';
import type { Flare } from './flare.js';
import { fieldEnergyDensity } from './rates.js';
import type { Phase } from './schedule.js';

/**
 * How far each pass moves toward the photon density it finds. More cooling means less light: the feedback runs
 * from 0 to −1, where plain iteration stalls. With this share a pass leaves at most a third of the error.
 */
const RELAXATION = 2 / 3;

/** Weights that take values at `nodes` to each of `times`. */
function interpolation(nodes: number[], times: number[]): Tensor {
  const basis = lagrangePolynomials(nodes);
  return matrix(
    times.length,
    nodes.length,
    times.flatMap((time) => basis.map((polynomial) => horner(polynomial, time))),
  );
}

/** Advances the radiator while its electrons cool on their own synchrotron light. */
export class ComptonCooling {
  private readonly optics: Optics;
  private readonly efficiency: Tensor;

  constructor(
    private readonly flare: Flare,
    private readonly bands: Bands,
    horizon: number,
  ) {
    const { scope, model, grid } = flare;
    const weakest = blobAt(scope, scalar(2 * horizon), model.expansion).field.value;
    this.optics = new Optics(grid, [weakest, scope.get('B_rad').value]);
    this.efficiency = kleinNishinaWeights(this.optics.seeds, grid);
  }

  private seeds(electrons: Tensor, blob: Blob): Tensor {
    return new Emitter(this.optics, asColumn(electrons), blob).seeds;
  }

  /** The photons' energy density at a phase's start, plus the most that injection alone can sustain. */
  expectedPhotons(electrons: Tensor, { start, expanding, injecting }: Phase): Tensor {
    const { scope, accelerator } = this.flare;
    const blob = blobAt(scope, start, expanding);
    const present = max(mul(sum(this.seeds(electrons, blob)), this.optics.seeds.spacing), 0);
    if (!injecting || accelerator) return present;
    const radiated = div(add(scope.get('L_inj'), 1), mul(square(blob.radius), 4 * SPEED_OF_LIGHT));
    return add(present, sqrt(mul(radiated, fieldEnergyDensity(blob.field))));
  }

  /** ln(1 + U_KN / U_B) at each γ: smooth in time even while the light grows by decades. */
  private boost(electrons: Tensor, blob: Blob): Tensor {
    const photons = asRow(product(this.efficiency, this.seeds(electrons, blob)));
    return log(add(1, div(max(photons, 0), fieldEnergyDensity(blob.field))));
  }

  /** The radiator at the segment's nodes. `operator` has all other processes, and `magnetic` the drift for U_B. */
  march(segment: Segment, start: Tensor, operator: Term[], magnetic: Tensor, source: Tensor | undefined): Tensor {
    const { scope, resolution, model } = this.flare;
    const { mesh, nodes, expanding } = segment;
    const blob = (k: number) => blobAt(scope, add(segment.start, mul(segment.unit, mesh.times[k])), expanding);
    const states = [start];
    const boosts = [this.boost(start, blob(0))];
    for (const [k, step] of mesh.steps(nodes).entries()) {
      const during = (rows: Tensor) => (rows.rows > 1 ? rowsOf(rows, STAGES * k, STAGES + 1) : rows);
      const others = operator.map(({ stencil, rate }) => ({ stencil, rate: during(rate) }));
      const first = Math.max(k - 2, 0);
      const past = mesh.times.slice(first, k + 1).map((time) => (time - mesh.times[k]) / step);
      const known = join(boosts.slice(first), 'below');
      const toStages = interpolation([...past, 1], [0, ...STAGE_TIMES]);
      const after = blob(k + 1);

      let boost = product(interpolation(past, [1]), known);
      let state = states[k];
      for (let pass = 0; pass < resolution.passes; pass++) {
        const excess = sub(exp(product(toStages, join([known, boost], 'below'))), 1);
        // Without synchrotron cooling to outweigh it, an interpolated excess below zero would heat.
        const rate = mul(model.synchrotronCooling ? excess : max(excess, 0), during(magnetic));
        const stages = march(states[k], [...others, { stencil: this.bands.fall, rate }], source && during(source), [
          step,
        ]);
        state = rowsOf(stages, STAGES);
        boost = add(mul(boost, 1 - RELAXATION), mul(this.boost(state, after), RELAXATION));
      }
      states.push(state);
      boosts.push(boost);
    }
    return transpose(join(states, 'below'));
  }
}

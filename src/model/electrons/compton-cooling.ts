import { SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, div, exp, inverse, map, max, mul, sqrt, square, sub, sum } from '../../numerics/elementwise.js';
import { join, product, transpose } from '../../numerics/linear.js';
import { march, type Term } from '../../numerics/march.js';
import { memo } from '../../numerics/memo.js';
import { horner, lagrangePolynomials } from '../../numerics/polynomial.js';
import { STAGE_TIMES, STAGES } from '../../numerics/scheme.js';
import { asColumn, asRow, matrix, row, rowsOf, scalar, type Tensor } from '../../numerics/tensor.js';
import { kleinNishinaWeights } from '../radiation/compton.js';
import { Optics, type Response } from '../radiation/emitter.js';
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

/** For a step of 1 after steps of these lengths (0 for none): weights that extrapolate to its end, and that interpolate to its stages. */
const stepWeights = memo((last: number, earlier: number) => {
  const past = earlier ? [-last - earlier, -last, 0] : last ? [-last, 0] : [0];
  const weights = (nodes: number[], times: number[]) =>
    times.flatMap((time) => lagrangePolynomials(nodes).map((basis) => horner(basis, time)));
  return { ahead: weights(past, [1]), within: weights([...past, 1], [0, ...STAGE_TIMES]) };
}, 1024);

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

  private seeds(blob: Blob): Response {
    return this.optics.energyDensity(this.optics.seedLnNu, blob);
  }

  /** The photons' energy density at a phase's start, plus the most that injection alone can sustain. */
  expectedPhotons(electrons: Tensor, { start, expanding, injecting }: Phase): Tensor {
    const { scope, accelerator } = this.flare;
    const blob = blobAt(scope, start, expanding);
    const present = max(mul(sum(this.seeds(blob)(asColumn(electrons))), this.optics.seeds.spacing), 0);
    if (!injecting || accelerator) return present;
    const radiated = div(add(scope.get('L_inj'), 1), mul(square(blob.radius), 4 * SPEED_OF_LIGHT));
    return add(present, sqrt(mul(radiated, fieldEnergyDensity(blob.field))));
  }

  /** ln(1 + U_KN / U_B) at each γ: smooth in time even while the light grows by decades. */
  private boostIn(blob: Blob): Response {
    const [seeds, perMagnetic] = [this.seeds(blob), inverse(fieldEnergyDensity(blob.field))];
    return (electrons) => {
      const ratio = mul(product(this.efficiency, seeds(asColumn(electrons))), perMagnetic);
      return asRow(
        map(
          ratio,
          (x) => Math.log1p(Math.max(x, 0)),
          (x) => (x > 0 ? 1 / (1 + x) : 0),
        ),
      );
    };
  }

  /** The radiator at the segment's nodes. `operator` has all other processes, and `magnetic` the drift for U_B. */
  march(segment: Segment, start: Tensor, operator: Term[], magnetic: Tensor, source: Tensor | undefined): Tensor {
    const { scope, resolution, model } = this.flare;
    const { mesh, nodes, expanding } = segment;
    const boostAt = (k: number) =>
      this.boostIn(blobAt(scope, add(segment.start, mul(segment.unit, mesh.times[k])), expanding));
    let boostOf = boostAt(0);
    const states = [start];
    const boosts = [boostOf(start)];
    const steps = mesh.steps(nodes);
    for (const [k, step] of steps.entries()) {
      const during = (rows: Tensor) => (rows.rows > 1 ? rowsOf(rows, STAGES * k, STAGES + 1) : rows);
      const others = operator.map(({ stencil, rate }) => ({ stencil, rate: during(rate) }));
      const known = join(boosts.slice(-3), 'below');
      const { ahead, within } = stepWeights((steps[k - 1] ?? 0) / step, (steps[k - 2] ?? 0) / step);
      const toStages = matrix(STAGES + 1, known.rows + 1, within);
      if (expanding) boostOf = boostAt(k + 1);

      let boost = product(row(ahead), known);
      let state = states[k];
      for (let pass = 0; pass < resolution.passes; pass++) {
        const excess = sub(exp(product(toStages, join([known, boost], 'below'))), 1);
        // Without synchrotron cooling to outweigh it, an interpolated excess below zero would heat.
        const rate = mul(model.synchrotronCooling ? excess : max(excess, 0), during(magnetic));
        const stages = march(states[k], [...others, { stencil: this.bands.fall, rate }], source && during(source), [
          step,
        ]);
        state = rowsOf(stages, STAGES);
        boost = add(mul(boost, 1 - RELAXATION), mul(boostOf(state), RELAXATION));
      }
      states.push(state);
      boosts.push(boost);
    }
    return transpose(join(states, 'below'));
  }
}

import { PLANCK, REST_ENERGY, SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { div, dot, exp, inverse, log, mul, sphereTransmission, square, sub } from '../../numerics/elementwise.js';
import { join, product } from '../../numerics/linear.js';
import { REACH, resample } from '../../numerics/resample.js';
import { column, detached, rowsOf, type Tensor, table } from '../../numerics/tensor.js';
import type { Blob } from '../electrons/blob.js';
import type { Grid } from '../electrons/grid.js';
import { type SeedGrid, seedStride } from './compton.js';
import { ABSORPTION, EMISSION, GYRO, synchrotronMatrix, thinAbove } from './synchrotron.js';

/** ln of the frequency, in Hz, of a photon of energy mc². */
export const LN_REST_FREQUENCY = Math.log(REST_ENERGY / PLANCK);

/** The seed nodes' ln ν, as a column. */
export function seedFrequencies({ spacing, first, count }: SeedGrid): Tensor {
  const lnNu: number[] = [];
  for (let s = first; s < first + count; s++) lnNu.push(s * spacing + LN_REST_FREQUENCY);
  return column(lnNu);
}

/** 9 / 16πR²c: the mean energy density in a uniform sphere, for each erg/s that it emits (Gould 1979, A&A 76, 306). */
export const meanEnergyDensity = (radius: Tensor): Tensor => div(9 / (16 * Math.PI * SPEED_OF_LIGHT), square(radius));

/** A synchrotron kernel whose row m is at ln(ν/ν_B) = (first + m) × spacing. */
interface Kernel {
  matrix: Tensor;
  first: number;
  spacing: number;
}

/** From electrons, with a row for each γ node and a column for each moment, to light with a row for each frequency. */
export type Response = (electrons: Tensor) => Tensor;

/** The tables and frequency grids that serve one γ grid over a range of magnetic fields. */
export class Optics {
  readonly seeds: SeedGrid;
  readonly seedLnNu: Tensor;
  /** There is no synchrotron light above this ln ν. */
  readonly synchrotronLimit: number;
  private readonly emission: Kernel;
  private readonly absorption: Kernel;
  private readonly steady: boolean;
  /** Kernels already summed over some electrons. */
  private readonly summed = new Map<Kernel, { electrons: Tensor; table: Tensor }>();

  /** `lowestLnNu` is the lowest comoving frequency that will be asked for, if any but the seeds. Those are `stride` γ spacings apart. */
  constructor(
    readonly grid: Grid,
    [weakest, strongest]: [number, number],
    lowestLnNu = Infinity,
    stride = seedStride(grid.spacing),
  ) {
    const { spacing, size } = grid;
    this.steady = weakest === strongest;
    const seedSpacing = spacing * stride;
    const lnGyro = Math.log(GYRO * strongest);
    // Near ν_B a blob is opaque or dark, the more so the higher its electrons reach.
    const first = Math.floor(
      (Math.log(GYRO * Math.max(weakest, 1e-9 * strongest)) + 0.13 * grid.bright - LN_REST_FREQUENCY) / seedSpacing,
    );
    const last = Math.ceil((lnGyro + 2 * grid.bright + 4.4 - LN_REST_FREQUENCY) / seedSpacing);
    this.seeds = { spacing: seedSpacing, first, count: last - first };
    this.seedLnNu = seedFrequencies(this.seeds);

    const lowest = Math.max(Math.min(lowestLnNu, this.seedLnNu.value) - lnGyro, -40);
    const load = (kernel: 'emission' | 'absorption', step: number): Kernel => {
      const row = 4 * Math.floor((lowest / (step * spacing) - REACH + 1) / 4);
      const { rows, values } = synchrotronMatrix(kernel, spacing, size, step, row);
      return { matrix: table(rows, size, values), first: row, spacing: step * spacing };
    };
    // A cutoff in the emission needs the closer rows. Absorption, and seeds alone, are smooth enough without.
    this.emission = load('emission', lowestLnNu < Infinity ? 1 : 2);
    this.absorption = load('absorption', 2);
    this.synchrotronLimit = lnGyro + this.emission.spacing * (this.emission.first + this.emission.matrix.rows);
  }

  /** In one field the kernel is interpolated to the frequencies. In a field that changes, its sums are. */
  private reader(kernel: Kernel, lnRatio: Tensor): Response {
    const rows = sub(div(lnRatio, kernel.spacing), kernel.first);
    if (this.steady && rows.cols === 1) {
      const atFrequencies = resample(kernel.matrix, rows);
      return (electrons) => product(atFrequencies, electrons);
    }
    return (electrons) => {
      let known = this.summed.get(kernel);
      if (known?.electrons !== electrons) known = { electrons, table: product(kernel.matrix, electrons) };
      this.summed.set(kernel, known);
      return resample(known.table, rows);
    };
  }

  /**
   * A sphere's synchrotron νL_ν in erg/s, times `factor`. Its radius and field are single values or rows. Frequencies
   * rise, and from the ln ν `thin` on, nothing is absorbed.
   */
  synchrotron(lnNu: Tensor, { radius, field }: Blob, thin: number, factor: Tensor | number = 1): Response {
    const nu = exp(lnNu);
    const lnRatio = sub(lnNu, log(mul(field, GYRO)));
    const emitted = this.reader(this.emission, lnRatio);
    const brightness = mul(nu, mul(field, EMISSION, factor));
    const thick = lnNu.countBelow(thin);
    if (thick === 0) return (electrons) => mul(emitted(electrons), brightness);
    const absorbed = this.reader(this.absorption, rowsOf(lnRatio, 0, thick));
    const thickness = mul(inverse(square(rowsOf(nu, 0, thick))), div(mul(field, ABSORPTION), square(radius)));
    return (electrons) => {
      const light = mul(emitted(electrons), brightness);
      const dimmed = mul(rowsOf(light, 0, thick), sphereTransmission(mul(absorbed(electrons), thickness)));
      return thick < light.rows ? join([dimmed, rowsOf(light, thick, light.rows - thick)], 'below') : dimmed;
    };
  }

  /** That light's mean over the sphere, in erg/cm³ per unit ln ν. */
  energyDensity(lnNu: Tensor, blob: Blob, thin = Infinity): Response {
    return this.synchrotron(lnNu, blob, thin, meanEnergyDensity(blob.radius));
  }
}

/** A uniform sphere of electrons at one or more moments, and its synchrotron light in its own frame. */
export class Emitter {
  /** The light's energy density, with a row for each seed frequency. */
  readonly seeds: Tensor;
  private readonly thin: number;

  constructor(
    readonly optics: Optics,
    readonly electrons: Tensor,
    private readonly blob: Blob,
  ) {
    const [, most] = dot(detached(electrons), 1, 'rows').range();
    this.thin = thinAbove(most, blob.field.range()[1], blob.radius.range()[0]);
    this.seeds = optics.energyDensity(optics.seedLnNu, blob, this.thin)(electrons);
  }

  synchrotron(lnNu: Tensor): Tensor {
    return this.optics.synchrotron(lnNu, this.blob, this.thin)(this.electrons);
  }
}

import { PLANCK, REST_ENERGY, SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, div, exp, inverse, log, mul, sphereTransmission, square, sub } from '../../numerics/elementwise.js';
import { product } from '../../numerics/linear.js';
import { REACH, resample } from '../../numerics/resample.js';
import { column, matrix, type Tensor } from '../../numerics/tensor.js';
import type { Blob } from '../electrons/blob.js';
import type { Grid } from '../electrons/grid.js';
import { type SeedGrid, seedStride } from './compton.js';
import { ABSORPTION, EMISSION, GYRO, ROW_STEP, synchrotronMatrices } from './synchrotron.js';

/** ln of the frequency, in Hz, of a photon of energy mc². */
export const LN_REST_FREQUENCY = Math.log(REST_ENERGY / PLANCK);

/** The tables and frequency grids that serve one γ grid over a range of magnetic fields. */
export class Optics {
  readonly seeds: SeedGrid;
  readonly seedLnNu: Tensor;
  readonly emission: Tensor;
  readonly absorption: Tensor;
  /** The synchrotron matrices' first row, in steps of ROW_STEP × spacing from ν_B. */
  readonly firstRow: number;
  /** There is no synchrotron light above this ln ν. */
  readonly synchrotronLimit: number;

  /** `lowestLnNu` is the lowest comoving frequency that will be asked for. */
  constructor(
    readonly grid: Grid,
    [weakest, strongest]: [number, number],
    lowestLnNu = Infinity,
  ) {
    const { spacing, size } = grid;
    const seedSpacing = spacing * seedStride(spacing);
    const lnGyro = Math.log(GYRO * strongest);
    // Below ν_B a blob is opaque or dark, and above γ² ν_B of the grid's empty top it is dark.
    const first = Math.floor((Math.log(GYRO * Math.max(weakest, 1e-9 * strongest)) - LN_REST_FREQUENCY) / seedSpacing);
    const last = Math.ceil((lnGyro + 2 * spacing * (size - 7) + 3.5 - LN_REST_FREQUENCY) / seedSpacing);
    this.seeds = { spacing: seedSpacing, first, count: last - first };
    const lnNu: number[] = [];
    for (let s = first; s < last; s++) lnNu.push(s * seedSpacing + LN_REST_FREQUENCY);
    this.seedLnNu = column(lnNu);

    const lowest = Math.max(Math.min(lowestLnNu, lnNu[0]) - lnGyro, -40);
    this.firstRow = 2 * Math.floor((lowest / (ROW_STEP * spacing) - REACH + 1) / 2);
    const { rows, emission, absorption } = synchrotronMatrices(spacing, size, this.firstRow);
    this.emission = matrix(rows, size, emission);
    this.absorption = matrix(rows, size, absorption);
    this.synchrotronLimit = lnGyro + ROW_STEP * spacing * (this.firstRow + rows + REACH);
  }
}

/**
 * The light of a uniform sphere, in its own frame. `electrons` has a row for each γ node and a column for each
 * moment; the blob's radius and field are single values or rows. Luminosities are νL_ν, in erg/s.
 */
export class Emitter {
  private readonly emitted: Tensor;
  private readonly absorbed: Tensor;
  private readonly rowOffset: Tensor;
  private readonly brightness: Tensor;
  private readonly thickness: Tensor;
  private readonly dilution: Tensor;
  /** The energy density, with a row for each seed frequency. */
  readonly seeds: Tensor;

  constructor(
    readonly optics: Optics,
    readonly electrons: Tensor,
    { radius, field }: Blob,
  ) {
    const perArea = inverse(square(radius));
    this.emitted = product(optics.emission, electrons);
    this.absorbed = product(optics.absorption, electrons);
    this.rowOffset = add(div(log(mul(field, GYRO)), ROW_STEP * optics.grid.spacing), optics.firstRow);
    this.brightness = mul(field, EMISSION);
    this.thickness = mul(field, ABSORPTION, perArea);
    this.dilution = mul(perArea, 9 / (16 * Math.PI * SPEED_OF_LIGHT));
    this.seeds = this.energyDensity(optics.seedLnNu);
  }

  /** The synchrotron light's mean over the sphere, in erg/cm³ per unit ln ν. */
  energyDensity(lnNu: Tensor): Tensor {
    return this.synchrotron(lnNu, this.dilution);
  }

  /** With a row for each of a column of frequencies, and times `factor`. */
  synchrotron(lnNu: Tensor, factor?: Tensor): Tensor {
    const nu = exp(lnNu);
    const rows = sub(div(lnNu, ROW_STEP * this.optics.grid.spacing), this.rowOffset);
    // Emission and depth are interpolated apart: each is close to a power law where the turnover is not.
    const depth = mul(resample(this.absorbed, rows), div(this.thickness, square(nu)));
    const scale = mul(nu, factor ? mul(this.brightness, factor) : this.brightness);
    return mul(resample(this.emitted, rows), scale, sphereTransmission(depth));
  }
}

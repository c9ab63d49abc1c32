import { PLANCK, REST_ENERGY } from '../../numerics/constants.js';
import { div, exp, inverse, log, mul, square, sub } from '../../numerics/elementwise.js';
import { InputError } from '../../numerics/input-error.js';
import { product } from '../../numerics/linear.js';
import { inGroups, Ragged } from '../../numerics/ragged.js';
import { REACH, resample } from '../../numerics/resample.js';
import { asColumn, asRow, column, type Tensor, table } from '../../numerics/tensor.js';
import type { Blob } from '../electrons/blob.js';
import type { Grid } from '../electrons/grid.js';
import { type SeedGrid, seedStride } from './compton.js';
import { ABSORPTION, EMISSION, GYRO, synchrotronMatrix } from './synchrotron.js';

/** ln of the frequency, in Hz, of a photon of energy mc². */
export const LN_REST_FREQUENCY = Math.log(REST_ENERGY / PLANCK);

/** m²c³/eħ, in gauss: the field in which an electron's gyration has the energy mc². */
const CRITICAL_FIELD = 4.414e13;

/** The seed nodes' ln ν, as a column. */
function seedFrequencies({ spacing, first, count }: SeedGrid): Tensor {
  const lnNu: number[] = [];
  for (let s = first; s < first + count; s++) lnNu.push(s * spacing + LN_REST_FREQUENCY);
  return column(lnNu);
}

/** A synchrotron kernel whose row m is at ln(ν/ν_B) = (first + m) × spacing. */
interface Kernel {
  matrix: Tensor;
  first: number;
  spacing: number;
}

/** Electrons, with a row for each γ node and a column for each moment, and their magnetic field: one value or a row. */
export interface Magnetised {
  electrons: Tensor;
  field: Tensor;
}

/** From a row of electrons to a row on the seed nodes, of which only so many may be wanted. */
export type Response = (electrons: Tensor, nodes?: number) => Tensor;

const rowsFor = ({ spacing, first }: Kernel, lnNu: Tensor, field: Tensor) =>
  sub(div(sub(lnNu, log(mul(field, GYRO))), spacing), first);

const brightness = (lnNu: Tensor, field: Tensor) => mul(exp(lnNu), mul(field, EMISSION));

const thickness = (lnNu: Tensor, field: Tensor, radius: Tensor) =>
  mul(inverse(square(exp(lnNu))), div(mul(field, ABSORPTION), square(radius)));

/** The synchrotron tables and the frequency grids that serve one γ grid over a range of magnetic fields. */
export class Optics {
  readonly seeds: SeedGrid;
  readonly seedLnNu: Tensor;
  /** There is no synchrotron light above this ln ν. */
  readonly synchrotronLimit: number;
  private readonly emission: Kernel;
  private readonly absorption: Kernel;
  /** Kernels already summed over some electrons. */
  private readonly summed = new Map<Kernel, Map<Tensor, Tensor>>();

  /**
   * `lowestLnNu` is the lowest comoving frequency that will be asked for, if any but the seeds. Those are `stride` γ
   * spacings apart, and cover the synchrotron light, or with `scattered` all that the electrons can make.
   */
  constructor(
    readonly grid: Grid,
    [weakest, strongest]: [number, number],
    lowestLnNu = Infinity,
    { stride = seedStride(grid.spacing), scattered = false } = {},
  ) {
    if (strongest > CRITICAL_FIELD) {
      throw new InputError(
        `The magnetic field is ${strongest.toPrecision(2)} G, where synchrotron light is no longer classical.`,
        `Give it in gauss, and under ${CRITICAL_FIELD.toPrecision(2)}.`,
      );
    }
    const { spacing, size } = grid;
    const seedSpacing = spacing * stride;
    const lnGyro = Math.log(GYRO * strongest);
    // Near ν_B a blob is opaque or dark, the more so the higher its electrons reach.
    const first = Math.floor(
      (Math.log(GYRO * Math.max(weakest, 1e-9 * strongest)) + 0.13 * grid.bright - LN_REST_FREQUENCY) / seedSpacing,
    );
    const highest = Math.max(
      lnGyro + 2 * grid.bright + 4.4 - LN_REST_FREQUENCY,
      scattered ? spacing * size : -Infinity,
    );
    this.seeds = { spacing: seedSpacing, first, count: inGroups(Math.ceil(highest / seedSpacing) - first) };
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
  private read(kernel: Kernel, lnNu: Tensor, { electrons, field }: Magnetised): Tensor {
    const rows = rowsFor(kernel, lnNu, field);
    if (rows.cols === 1) return product(resample(kernel.matrix, rows), electrons);
    const known = this.summed.get(kernel) ?? new Map<Tensor, Tensor>();
    const sums = known.get(electrons) ?? product(kernel.matrix, electrons);
    this.summed.set(kernel, known.set(electrons, sums));
    return resample(sums, rows);
  }

  /** νL_ν in erg/s before any absorption, with a row for each ln ν. */
  emitted(lnNu: Tensor, population: Magnetised): Tensor {
    return mul(this.read(this.emission, lnNu, population), brightness(lnNu, population.field));
  }

  /** The optical depth to self-absorption across a sphere, likewise. */
  depth(lnNu: Tensor, population: Magnetised, radius: Tensor): Tensor {
    return mul(this.read(this.absorption, lnNu, population), thickness(lnNu, population.field, radius));
  }

  /** Either of those on the seed nodes, for one moment after another. */
  onSeeds(kind: 'emission' | 'absorption'): (blob: Blob) => Response {
    const [kernel, lnNu] = [this[kind], this.seedLnNu];
    let whole: Ragged | undefined;
    let steady: { field: Tensor; radius: Tensor; matrix: Ragged }[] = [];
    const factorsIn = ({ field, radius }: Blob) =>
      kind === 'emission' ? brightness(lnNu, field) : thickness(lnNu, field, radius);
    return (blob) => {
      const { field, radius } = blob;
      if (blob.changing) {
        const [sums, rows, factors] = [
          (whole ??= new Ragged(kernel.matrix)),
          rowsFor(kernel, lnNu, field),
          factorsIn(blob),
        ];
        return (electrons) => asRow(mul(resample(asColumn(sums.times(electrons)), rows), factors));
      }
      const matrix =
        steady.find((one) => one.field === field && one.radius === radius)?.matrix ??
        new Ragged(mul(resample(kernel.matrix, rowsFor(kernel, lnNu, field)), factorsIn(blob)));
      steady = [...steady.slice(-1), { field, radius, matrix }];
      return (electrons, nodes) => matrix.times(electrons, nodes);
    };
  }
}

import { copy, heap, scoped } from '../../numerics/arena.js';
import { div, dot, mul, square, sub } from '../../numerics/elementwise.js';
import { product, transpose } from '../../numerics/linear.js';
import { deposit, REACH, resample } from '../../numerics/resample.js';
import { loadSkew, type Skew } from '../../numerics/skew.js';
import { asColumn, column, rowsOf, type Tensor, zeros } from '../../numerics/tensor.js';
import type { Grid } from '../electrons/grid.js';
import type { ModelOptions } from '../source.js';
import { comptonTable } from './compton.js';
import { type Emitter, LN_REST_FREQUENCY } from './emitter.js';

/** The nodes of the Compton spectrum around a rising column of frequencies, and the frequencies' places among them. */
export function comptonOutputs({ spacing, size }: Grid, lnNu: Tensor) {
  const node = (value: number) => Math.floor((value - LN_REST_FREQUENCY) / spacing);
  const first = node(lnNu.value) - REACH + 1;
  const count = Math.max(Math.min(node(lnNu.get(lnNu.size - 1)) + REACH, size + REACH) + 1 - first, 1);
  return { first, count, positions: sub(div(lnNu, spacing), LN_REST_FREQUENCY / spacing + first) };
}

/** An emitter's self-Compton light. Either contraction costs about as much as one frequency at every moment. */
export class Scatterer {
  private readonly table: Skew;
  private readonly targets: Tensor;
  private readonly grid: Grid;
  private readonly seeds: Tensor;
  private seedsByMoment?: Tensor;

  constructor({ optics, electrons, seeds }: Emitter, convention: ModelOptions['compton'], leastGain: number) {
    const { grid } = optics;
    const table = comptonTable(grid.spacing, leastGain, convention);
    this.table = loadSkew(table, grid.size, optics.seeds.first, optics.seeds.count);
    this.targets = mul(electrons, asColumn(square(grid.gamma)));
    this.grid = grid;
    this.seeds = seeds;
  }

  /** Σ over frequencies of `weights` × νL_ν: a row with every moment. */
  curve(lnNu: Tensor, weights: Tensor): Tensor {
    const { first, count, positions } = comptonOutputs(this.grid, lnNu);
    const response = this.table.spread(deposit(weights, positions, count), first);
    return dot(product(response, this.seeds), this.targets, 'rows');
  }

  /** Σ over moments of `weights` (a row) × νL_ν: a column with every frequency. */
  spectrum(lnNu: Tensor, weights: Tensor): Tensor {
    const { first, count, positions } = comptonOutputs(this.grid, lnNu);
    const wanted = zeros(count, 1);
    for (let i = 0; i < positions.size; i++) {
      const from = Math.min(Math.max(Math.floor(positions.get(i)) - REACH + 1, 0), count);
      heap.fill(1, (wanted.at >> 3) + from, (wanted.at >> 3) + Math.min(from + 2 * REACH, count));
    }
    this.seedsByMoment ??= transpose(this.seeds);
    const pairs = product(mul(this.targets, weights), this.seedsByMoment);
    return resample(this.table.gather(pairs, wanted, first), positions);
  }

  /** νL_ν on `count` nodes from `first`, with a column for every moment. */
  nodes(first: number, count: number): Tensor {
    const wanted = column(new Float64Array(count).fill(1));
    const [targets, seeds] = [transpose(this.targets), transpose(this.seeds)];
    const out = zeros(targets.rows, count);
    for (let k = 0; k < targets.rows; k++) {
      scoped(() => {
        const pairs = mul(asColumn(rowsOf(targets, k)), rowsOf(seeds, k));
        copy(rowsOf(out, k).at, this.table.gather(pairs, wanted, first).at, count);
      });
    }
    return transpose(out);
  }
}

import { clear } from './arena.js';
import { accumulate } from './elementwise.js';
import { type Address, kernels } from './kernels.js';
import { DIAGONALS } from './stencils.js';
import { touch } from './tape.js';
import { rowsOf, type Tensor, unfilled } from './tensor.js';

/** A constant band, each of its rows scaled by a rate. The rate has one row, or one for each row of the result. */
export interface Term {
  stencil: Tensor;
  rate: Tensor;
}

/** The operator L = Σ rate × stencil at one row of a march, and its derivative in either direction. */
export class Operator {
  readonly varies: boolean;
  readonly band: Tensor;

  /** The terms that do not vary, summed. */
  private readonly fixed: Tensor;

  constructor(readonly terms: readonly Term[]) {
    this.varies = terms.some(({ rate }) => rate.rows > 1);
    this.band = unfilled(DIAGONALS, terms[0].stencil.cols);
    this.fixed = unfilled(DIAGONALS, this.band.cols);
  }

  /** Returns a function that assembles the band at a row, from the rates' values or tangents: whichever `locate` finds. */
  assembler(locate: (rate: Tensor) => Address): (index: number) => Address {
    const { fixed, band, terms } = this;
    const n = band.cols;
    const present = terms.filter(({ rate }) => locate(rate));
    clear(fixed.at, fixed.size);
    for (const { stencil, rate } of present)
      if (rate.rows === 1) kernels.bandAssemble(n, fixed.at, fixed.at, stencil.at, locate(rate));
    const varying = present.filter(({ rate }) => rate.rows > 1);
    return (index) => {
      let sum = fixed.at;
      for (const { stencil, rate } of varying) {
        kernels.bandAssemble(n, band.at, sum, stencil.at, locate(rate) + 8 * n * index);
        sum = band.at;
      }
      return sum;
    };
  }

  /** Adds to the rates' adjoints from the band's, which `band` holds. */
  distribute(index: number): void {
    for (const { stencil, rate } of this.terms) {
      const here = rowsOf(rate, rate.rows > 1 ? index : 0);
      if (rate.active) accumulate(touch(here), here, stencil.at, stencil, this.band.at, this.band);
    }
  }
}

/** How many numbers the factors of a band of this size take. */
export const factorsOf = (n: number): number => DIAGONALS * n + 136;

// One dataset's share of −2 ln L, given the model's flux at each of its rows.

import { USUAL_CONFIDENCE } from '../data/dataset.js';
import type { Values } from '../model/resolve.js';
import { link } from '../numerics/broadcast.js';
import { add, div, dot, log, mul, sqrt, square, sub } from '../numerics/elementwise.js';
import { InputError } from '../numerics/input-error.js';
import { LOG_SQRT_2PI, logGamma, logNormalCdf, logNormalPdf, normalQuantile } from '../numerics/special.js';
import { column, detached, type Tensor } from '../numerics/tensor.js';
import type { FittedDataset } from './problem.js';

export const NOISE_TERMS = ['systematic', 'scatter'];
const WHITE_TERMS = ['scale', 'baseline', ...NOISE_TERMS];
export const DATASET_TERMS = [...WHITE_TERMS, 'flicker_amplitude', 'flicker_timescale'];

/** A dataset's rows against the model, as if they did not flicker. */
export interface Comparison {
  prediction: Tensor;
  sigma: Tensor;
  /** (data − prediction) / σ. */
  pull: Tensor;
  /** Their squares are the points' terms. */
  residuals: Tensor;
  /** What widening the errors adds to −2 ln L through the normalisation. Never negative. */
  widening?: Tensor;
  /** ln of the factor by which each row's errors are widened. That of a limit does not count. */
  widenings?: Tensor;
  /** The variance that systematic and scatter add: one for each row, or one for all. */
  extra?: Tensor;
}

/**
 * A limit U says that a measurement with error σ came out below U, which has the probability Φ((U − model) / σ).
 * Returns the root of −2 ln of that, negative like the residual of a model that is too high, and its slope.
 */
export function censored(pull: number): [value: number, slope: number] {
  const lnChance = logNormalCdf(pull);
  const root = Math.sqrt(-2 * lnChance);
  return [-root, root > 0 ? Math.exp(logNormalPdf(pull) - lnChance) / root : 0];
}

/** The signed root of Student's term, (ν + 1) ln(1 + pull²/ν), and its slope. */
function heavyTailed(pull: number, freedom: number): [value: number, slope: number] {
  const ratio = (pull * pull) / freedom;
  const scale = Math.sqrt(((freedom + 1) / freedom) * (ratio > 1e-12 ? Math.log1p(ratio) / ratio : 1));
  return [pull * scale, (freedom + 1) / (freedom * (1 + ratio) * scale)];
}

/** ln of the density at the centre of an error of 1: Gaussian, or Student's with these degrees of freedom. */
export const logPeak = (studentT?: number): number =>
  studentT ? logGamma((studentT + 1) / 2) - logGamma(studentT / 2) - 0.5 * Math.log(Math.PI * studentT) : -LOG_SQRT_2PI;

export class DatasetTerms {
  /** The part of ln L that no parameter changes, and each row's share of it. */
  readonly constant: number;
  readonly constants: Float64Array;
  private readonly flux: Float64Array;
  /** The file's errors. A limit's are those of the measurement that it stands for. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** 1 for a measurement and 0 for a limit. */
  private readonly measured: Float64Array;
  /** low + high: twice the width that normalises a two-sided Gaussian. */
  private readonly span: Float64Array;
  /** Its parameters' full names. */
  private readonly names: string[];
  private readonly plain: boolean;
  private readonly symmetric: boolean;

  constructor(
    readonly dataset: FittedDataset,
    widened: boolean,
  ) {
    const { rows, studentT, name, unit } = dataset;
    const errors = (side: 'errorLow' | 'errorHigh') =>
      Float64Array.from(rows, (row, i) => {
        // A limit from a null result lies z σ above zero, where z belongs to its confidence level.
        const error = row.upperLimit
          ? Math.abs(row.flux) / normalQuantile(row.confidence ?? USUAL_CONFIDENCE)
          : row[side];
        if (error > 0) return error;
        if (widened) return 1e-9 * (Math.abs(row.flux) || unit.cgs);
        throw new InputError(
          `point ${i + 1} of ${name} has no error`,
          'Give the dataset a "systematic" or a "scatter".',
        );
      });
    this.names = WHITE_TERMS.map((term) => `${name}.${term}`);
    this.flux = Float64Array.from(rows, ({ flux }) => flux);
    this.low = errors('errorLow');
    this.high = errors('errorHigh');
    this.span = this.low.map((low, i) => low + this.high[i]);
    this.measured = Float64Array.from(rows, ({ upperLimit }) => (upperLimit ? 0 : 1));
    this.symmetric = this.low.every((low, i) => low === this.high[i]);
    this.plain = !studentT && !rows.some(({ upperLimit }) => upperLimit);
    const peak = logPeak(studentT);
    this.constants = this.span.map((span, i) => this.measured[i] * (peak - Math.log(span / 2)));
    this.constant = this.constants.reduce((total, constant) => total + constant, 0);
  }

  /** A point's residual and its slope, from its pull. */
  private shape(pull: number, index: number): [value: number, slope: number] {
    const { studentT } = this.dataset;
    if (!this.measured[index]) return censored(pull);
    return studentT ? heavyTailed(pull, studentT) : [pull, 1];
  }

  compare(model: Tensor, values: Values): Comparison {
    const { unit } = this.dataset;
    const [scale, baseline, systematic, scatter] = this.names.map((name) => values.find(name));
    let prediction = scale ? mul(model, scale) : model;
    if (baseline) prediction = add(prediction, mul(baseline, unit.cgs));
    const flux = column(this.flux);
    const shortfall = sub(flux, prediction);
    // The error on the model's side of the point applies. Both give 0 where the side changes, so χ² stays smooth.
    let sigma = column(
      this.symmetric ? this.low : this.low.map((low, i) => (shortfall.get(i) > 0 ? low : this.high[i])),
    );
    let [widening, widenings, extra]: (Tensor | undefined)[] = [];
    if (systematic || scatter) {
      const added = add(systematic ? square(mul(flux, systematic)) : 0, scatter ? square(mul(scatter, unit.cgs)) : 0);
      const widen = (errors: Tensor) => sqrt(add(square(errors), added));
      const span = add(widen(column(this.low)), widen(column(this.high)));
      widenings = log(div(span, column(this.span)));
      widening = mul(dot(widenings, column(this.measured)), 2);
      extra = added;
      sigma = widen(sigma);
    }
    const pull = div(shortfall, sigma);
    if (this.plain) return { prediction, sigma, pull, residuals: pull, widening, widenings, extra };
    const shaped = Array.from(detached(pull).toArray(), (value, i) => this.shape(value, i));
    const residuals = column(shaped.map(([value]) => value));
    if (pull.active) link(residuals, pull, column(shaped.map(([, slope]) => slope)));
    return { prediction, sigma, pull, residuals, widening, widenings, extra };
  }
}

import type { Values } from '../model/resolve.js';
import { inverseLogNormalCdf } from '../numerics/special.js';
import type { Conditioned, FlickerProcess, Whitened } from './flicker/process.js';
import { logStudentTail } from './flicker/student.js';
import type { Comparison, DatasetTerms } from './likelihood-terms.js';
import type { DatasetFit, Deviates, FlickerEstimate } from './problem.js';

/** The data against the model at one set of parameters, row by row. It lasts as long as its tensors do. */
export class Evaluation {
  constructor(
    private readonly terms: readonly DatasetTerms[],
    private readonly processes: readonly FlickerProcess[],
    readonly comparisons: readonly Comparison[],
    private readonly values: Values,
  ) {}

  /** What each process gives for its members, by the index of the dataset. One that does not flicker has nothing. */
  private gather<T>(of: (process: FlickerProcess) => T[]): (T | undefined)[] {
    const found: T[] = [];
    for (const process of this.processes)
      for (const [k, each] of of(process).entries()) found[process.members[k]] = each;
    return found;
  }

  whitened(): (Whitened | undefined)[] {
    return this.gather((process) => process.whiten(this.terms, this.comparisons, this.values));
  }

  private conditioned(ignored?: (dataset: number, row: number) => boolean): (Conditioned[] | undefined)[] {
    return this.gather((process) => process.condition(this.terms, this.comparisons, this.values, ignored));
  }

  private amplitudeOf(name: string): number {
    return this.values.require(`${name}.flicker_amplitude`).value;
  }

  fits(): DatasetFit[] {
    const whitened = this.whitened();
    const conditioned = this.conditioned();
    return this.terms.map(({ dataset: { name, rows } }, d) => {
      const { pull, residuals } = whitened[d] ?? this.comparisons[d];
      const residual = rows.map(({ upperLimit }, i) => (upperLimit ? residuals : pull).get(i));
      const model = [...this.comparisons[d].prediction.toArray()];
      const sigma = [...this.comparisons[d].sigma.toArray()];
      const fit = { name, model, residual, sigma, chi2: residual.reduce((total, value) => total + value * value, 0) };
      const walks = conditioned[d]?.map(({ walk }) => walk);
      if (!walks) return fit;
      const rms = model.map((flux) => flux * this.amplitudeOf(name));
      const mean = walks.map((walk, i) => rms[i] * walk.mean);
      return { ...fit, flicker: { mean, sd: walks.map((walk, i) => Math.abs(rms[i]) * Math.sqrt(walk.variance)) } };
    });
  }

  pointwise(): Float64Array {
    const conditioned = this.conditioned();
    return Float64Array.from(
      this.terms.flatMap(({ constants, dataset }, d) => {
        const { residuals, widenings } = this.comparisons[d];
        const widening = (i: number) => (widenings && !dataset.rows[i].upperLimit ? 2 * widenings.get(i) : 0);
        const cost = (i: number) => conditioned[d]?.[i].cost() ?? residuals.get(i) ** 2 + widening(i);
        return Array.from(constants, (constant, i) => constant - cost(i) / 2);
      }),
    );
  }

  deviates({ given, ignored }: Deviates): number[][] {
    const conditioned = this.conditioned(ignored);
    return this.terms.map(({ dataset: { rows, studentT } }, d) =>
      rows.map(({ upperLimit }, i) => {
        const flickering = conditioned[d];
        if (flickering) return flickering[i].deviate(given);
        const pull = this.comparisons[d].pull.get(i);
        if (upperLimit || !studentT) return pull;
        return -Math.sign(pull) * inverseLogNormalCdf(logStudentTail(pull, 0, 1, studentT) - Math.LN2);
      }),
    );
  }

  flicker(name: string, mjds: readonly number[]): FlickerEstimate | undefined {
    const d = this.terms.findIndex(({ dataset }) => dataset.name === name);
    const walks = this.processes
      .find(({ members }) => members.includes(d))
      ?.at(this.terms, this.comparisons, this.values, mjds);
    if (!walks) return undefined;
    const amplitude = this.amplitudeOf(name);
    return {
      mean: walks.map(({ mean }) => amplitude * mean),
      sd: walks.map(({ variance }) => Math.abs(amplitude) * Math.sqrt(variance)),
    };
  }
}

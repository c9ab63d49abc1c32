import { InputError, type InputLocation } from '../../numerics/input-error.js';

export type Path = readonly PropertyKey[];

/** A spot in a project, such as `data[1].band`. It knows its file and line, so that any check can name them. */
export class Place {
  constructor(
    private readonly locate: (path: Path) => InputLocation = () => ({}),
    readonly path: Path = [],
  ) {}

  at(...steps: Path): Place {
    return new Place(this.locate, [...this.path, ...steps]);
  }

  toString(): string {
    const steps = this.path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`));
    return steps.join('').replace(/^\./, '');
  }

  error(problem: string, remedy: string): InputError {
    return new InputError(
      this.path.length ? `${this.toString()}: ${problem}` : problem,
      remedy,
      this.locate(this.path),
    );
  }

  /** Gives this place to an InputError that has no line of its own. */
  claim(error: unknown): unknown {
    if (!(error instanceof InputError) || error.line !== undefined) return error;
    return this.error(error.file ? `${error.file}: ${error.problem}` : error.problem, error.remedy);
  }

  guard<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw this.claim(error);
    }
  }
}

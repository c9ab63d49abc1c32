export interface InputLocation {
  file?: string;
  /** Counted from 1. */
  line?: number;
}

/** A fault in what the user gave us. The command prints it without a stack and exits with 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly file?: string;
  readonly line?: number;

  constructor(
    readonly problem: string,
    readonly remedy: string,
    { file, line }: InputLocation = {},
  ) {
    const place = [file, line].filter((part) => part !== undefined).join(':');
    super(`${place ? `${place}: ` : ''}${problem}\n  ${remedy}`);
    this.file = file;
    this.line = line;
  }
}

/** Gives a file to an InputError from code that knows none. Any other error passes as it is. */
export function inFile(error: unknown, file: string): unknown {
  return error instanceof InputError && !error.file ? new InputError(error.problem, error.remedy, { file }) : error;
}

import { heap, pin, reserve, reserveZeros, scoped } from './arena.js';
import type { Address } from './kernels.js';
import { detached, row, scalar, type Tensor } from './tensor.js';

/**
 * The derivative of one operation, as a linear map and its transpose. `push` adds to the output's tangent, at
 * `into`, from those of the inputs. `pull` adds to the inputs' adjoints from the output's, at `from`.
 */
export interface Rule {
  push(into: Address): void;
  pull(from: Address): void;
}

/** One operation on the tape. `forward` finds its output's tangent, if the sweep has reached an input. */
export interface Entry {
  readonly out: Tensor;
  forward(): void;
  pull(from: Address): void;
}

class Ruled implements Entry {
  constructor(
    readonly out: Tensor,
    private readonly rule: Rule,
    private readonly inputs: readonly Tensor[],
  ) {}

  forward(): void {
    if (reached(this.inputs)) this.rule.push(touch(this.out));
  }

  pull(from: Address): void {
    this.rule.pull(from);
  }
}

const tape: Entry[] = [];
let sweep = 0;

/** Call only when an input is active. */
export function append(entry: Entry): void {
  entry.out.active = true;
  pin(true);
  tape.push(entry);
}

export function record(out: Tensor, rule: Rule, ...inputs: Tensor[]): void {
  append(new Ruled(out, rule, inputs));
}

/** Where x's tangent or adjoint is, or 0 while it is zero: a sweep skips whatever its seed does not reach. */
export function shadow(x: Tensor): Address {
  const owner = x.base ?? x;
  return owner.sweep === sweep ? owner.shadow + (x.at - owner.at) : 0;
}

/** The same, allocated if need be. */
export function touch(x: Tensor): Address {
  const owner = x.base ?? x;
  if (owner.sweep !== sweep) {
    owner.shadow = reserveZeros(owner.size);
    owner.sweep = sweep;
  }
  return owner.shadow + (x.at - owner.at);
}

/** Room for the tangent of a whole tensor that has none yet, which the caller must fill. */
export function claim(x: Tensor): Address {
  x.shadow = reserve(x.size);
  x.sweep = sweep;
  return x.shadow;
}

function readShadow(x: Tensor): Float64Array {
  const first = shadow(x) >> 3;
  return first ? heap.slice(first, first + x.size) : new Float64Array(x.size);
}

function reached(inputs: readonly Tensor[]): boolean {
  for (let i = 0; i < inputs.length; i++) if (inputs[i].active && shadow(inputs[i])) return true;
  return false;
}

function seed(x: Tensor): void {
  sweep++;
  const at = touch(x);
  heap[at >> 3] = 1;
}

function scalars(x: ArrayLike<number>): Tensor[] {
  const tensors: Tensor[] = [];
  for (let i = 0; i < x.length; i++) tensors.push(scalar(x[i]));
  return tensors;
}

type Program = (inputs: Tensor[]) => Tensor;

function traced<T>(load: () => Tensor[], program: Program, read: (inputs: Tensor[], output: Tensor) => T): T {
  return scoped(() => {
    try {
      const inputs = load();
      for (const input of inputs) input.active = true;
      pin(true);
      return read(inputs, program(inputs));
    } finally {
      tape.length = 0;
      pin(false);
    }
  });
}

export function evaluate(x: ArrayLike<number>, program: Program): Float64Array {
  return scoped(() => program(scalars(x)).toArray());
}

function pullBack(output: Tensor): void {
  seed(output);
  for (let i = tape.length - 1; i >= 0; i--) {
    const from = shadow(tape[i].out);
    if (from) tape[i].pull(from);
  }
}

/** Reverse mode, for a program with one output: one sweep, however many inputs. */
export function gradientOf(x: ArrayLike<number>, program: Program): { value: number; gradient: Float64Array } {
  return traced(
    () => scalars(x),
    program,
    (inputs, output) => {
      pullBack(output);
      return { value: output.value, gradient: Float64Array.from(inputs, (input) => readShadow(input)[0]) };
    },
  );
}

/** The same for a program that takes its many inputs as one row. */
export function gradientOfRow(x: ArrayLike<number>, program: (input: Tensor) => Tensor): Float64Array {
  return traced(
    () => [row(x)],
    ([input]) => program(input),
    ([input], output) => {
      pullBack(output);
      return readShadow(input);
    },
  );
}

/** Forward mode: the program runs once, and each input then takes one sweep through the recorded linear maps. */
export function jacobianOf(x: ArrayLike<number>, program: Program): { values: Float64Array; columns: Float64Array[] } {
  return traced(
    () => scalars(x),
    program,
    (inputs, output) => ({
      values: detached(output).toArray(),
      columns: inputs.map((input) =>
        scoped(() => {
          seed(input);
          for (let i = 0; i < tape.length; i++) tape[i].forward();
          return readShadow(output);
        }),
      ),
    }),
  );
}

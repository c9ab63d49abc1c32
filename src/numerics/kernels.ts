import { WASM_BINARY } from './wasm-binary.js';

/** A byte offset into the kernels' memory. */
export type Address = number;
/** A distance between addresses. A stride of 0 repeats one value. */
type Stride = number;
type Flag = 0 | 1;

/** The exports of assembly/. Matrices are row-major, and outputs are added to unless a comment says otherwise. */
// biome-ignore format: one kernel to a line
interface Kernels {
  memory: WebAssembly.Memory;
  /** out += a × b, element by element. An output that repeats becomes a sum. Column strides are 0 or 8. */
  multiplyAdd(rows: number, cols: number, out: Address, outRow: Stride, outCol: Stride, a: Address, aRow: Stride, aCol: Stride, b: Address, bRow: Stride, bCol: Stride): void;
  /** out = a × b, likewise, for an output of the full size. */
  multiply(rows: number, cols: number, out: Address, a: Address, aRow: Stride, aCol: Stride, b: Address, bRow: Stride, bCol: Stride): void;
  /** out = p × a + q × b, rounding the count up to even. The strides are 0 or 8. */
  combine(count: number, out: Address, p: Address, pStep: Stride, a: Address, q: Address, qStep: Stride, b: Address): void;
  /** Overwrites `out`, rounding the count up to even. */
  exponential(count: number, out: Address, x: Address): void;
  /** out[r][c] += a[c][r]. */
  transposeAdd(rows: number, cols: number, out: Address, outRow: Stride, a: Address, aRow: Stride): void;
  /** out += a b. Runs of zeros at the ends of a's rows are skipped. */
  productAdd(rows: number, cols: number, depth: number, out: Address, a: Address, aRow: Stride, aCol: Stride, b: Address): void;
  /** out += a x, for a column x. */
  vectorProductAdd(rows: number, depth: number, out: Address, a: Address, x: Address): void;
  /** Overwrites `out` with `weights` times the `count` rows a to e, or adds that. A row at 0 is zero, but one must not be. */
  mix(rows: number, cols: number, count: number, out: Address, weights: Address, adding: Flag, a: Address, b: Address, c: Address, d: Address, e: Address): void;
  /** Carries that product's adjoint to one of those rows and to its column of weights, unless their adjoints are at 0. */
  mixBack(rows: number, cols: number, count: number, adjoint: Address, weights: Address, part: Address, toWeights: Address, toPart: Address): void;
  /** Eight-point interpolation between a table's rows, or its slope, or with `deposit` the transpose of either. */
  resampleAdd(rows: number, cols: number, samples: Address, table: Address, nodes: number, positions: Address, perElement: Flag, slope: Flag, deposit: Flag): void;
  /** Overwrites `out`, and `slopes` unless it is 0. */
  transmission(count: number, out: Address, slopes: Address, depths: Address): void;
  leak(count: number, out: Address, slopes: Address, depths: Address): void;
  /** Likewise, rounding the count up to even. */
  sixteenthRoot(count: number, out: Address, slopes: Address, x: Address): void;
  sixteenthPower(count: number, out: Address, slopes: Address, x: Address): void;
  /** out = base + stencil, with each of the stencil's rows scaled by its rate. `out` may be `base`. */
  bandAssemble(n: number, out: Address, base: Address, stencil: Address, rate: Address): void;
  /** out += scale Lᵀ y, for each row y. */
  bandApply(n: number, rows: number, out: Address, scale: number, band: Address, y: Address): void;
  /** out += L y, likewise. */
  bandApplyBack(n: number, rows: number, out: Address, band: Address, y: Address): void;
  /** Overwrites y with (I − step Lᵀ)⁻¹ y, or with `back` (I − step L)⁻¹ y. */
  bandSolve(n: number, y: Address, factors: Address, back: Flag): void;
  /** band += the band of y adjointᵀ, summed over rows. */
  bandOuter(n: number, rows: number, band: Address, y: Address, adjoint: Address): void;
  /** Overwrites 9 n + 136 numbers with the factors of I − step L, where L is what `bandAssemble` would give. A rate at 0 adds nothing. */
  bandFactor(n: number, out: Address, base: Address, stencil: Address, rate: Address, step: number): void;
  /** Overwrites the six rows after y with one step's stages. */
  stepForward(n: number, y: Address, source: Address, sourceRow: Stride, band: Address, factors: Address, factorRow: Stride, step: number, scheme: Address): void;
  /** The transpose of that step: carries the adjoints of six stages into y's and the source's. */
  stepBackward(n: number, y: Address, source: Address, band: Address, factors: Address, factorRow: Stride, step: number, scheme: Address): void;
  skewSpread(layout: Address, table: Address, index: Address, lowest: number, highest: number, padded: Address, matrix: Address, vector: Address): void;
  skewGather(layout: Address, table: Address, index: Address, lowest: number, highest: number, padded: Address, matrix: Address, vector: Address, wanted: Address): void;
  skewMatrix(layout: Address, table: Address, index: Address, lowest: number, highest: number, wanted: Address, matrix: Address, vector: Address, back: Flag): void;
  skewMoments(layout: Address, table: Address, index: Address, lowest: number, highest: number, wanted: Address, pitch: Stride, light: Address, byRow: Address, byCol: Address, rowAdjoint: Address, colAdjoint: Address): void;
  /** Six weights for each of a window's intervals. `partials`, unless 0, takes five times as many: see smear.ts. */
  smear(windows: number, shapes: Address, starts: Address, intervals: Address, out: Address, partials: Address, times: Address, polynomials: Address, radii: Address, end: number, lowest: number): void;
  /** For a matrix whose rows are zero outside `spans`: y += a x, or x += aᵀ y, or a += y xᵀ. */
  raggedProduct(rows: number, cols: number, spans: Address, y: Address, a: Address, x: Address): void;
  raggedTransposed(rows: number, cols: number, spans: Address, y: Address, a: Address, x: Address): void;
  raggedOuter(rows: number, cols: number, spans: Address, y: Address, a: Address, x: Address): void;
  /** One of the three derivatives of the form in convolution.ts, added to the array that `written` counts to. */
  convolve(written: 0 | 1 | 2, index: Address, table: Address, runs: number, sources: number, nodes: number, out: Address, factors: Address, signal: Address): void;
  /** Overwrites y with a triangular polynomial of v, and gives the changing part of its ln |∂y/∂v|: see bend.ts. */
  bendForward(size: number, y: Address, v: Address, table: Address, work: Address): number;
  /** Then replaces a gradient in y by the one in v, with the gradient of that logarithm added. */
  bendBack(size: number, gradient: Address, y: Address, v: Address, work: Address, terms: number): void;

  // These are in single precision, overwrite their outputs, and take a multiple of eight columns.
  singleProduct(rows: number, cols: number, depth: number, out: Address, a: Address, aRow: Stride, aCol: Stride, b: Address, bRow: Stride): void;
  singleTranspose(rows: number, cols: number, out: Address, a: Address): void;
  /** out = kept × out + a. */
  singleAdd(count: number, out: Address, kept: number, a: Address): void;
  /** The outputs of `cols` gated neurons, from twice as many sums, which become their slopes. */
  activate(rows: number, cols: number, out: Address, outRow: Stride, sums: Address): void;
  /** Multiplies those slopes by the outputs' adjoints. */
  activateBack(rows: number, cols: number, slopes: Address, adjoints: Address, adjointRow: Stride): void;
  /** Brings the running means of the slopes and their squares up to date, and replaces the slopes by Adam's step. */
  adamStep(count: number, slopes: Address, drifts: Address, noises: Address, pace: number): void;
}

const bytes = Uint8Array.from(atob(WASM_BINARY), (character) => character.charCodeAt(0));

export const kernels = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as Kernels;

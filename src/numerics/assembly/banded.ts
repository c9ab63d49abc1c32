// A band holds nine diagonals of a matrix L, one after another: band[k][j] = L[j][j + k − 4].
// The state evolves under its transpose, y′ = Lᵀ y + q, in rows of an even length n.
import { addPairTo, axpy, both, madd, pair, times, twice } from './lanes';
import { solve, solveTransposed } from './twisted';

const LONGEST: i32 = 2048;
const STAGES: usize = 6;
/** Added to every right-hand side, so that the empty tail of the grid never holds denormal numbers. */
const FLOOR: f64 = 1e-120;

const PADDED: usize = memory.data((LONGEST + 8) * 8, 16);
const SLOPE: usize = memory.data(LONGEST * 8, 16);

/** A copy of y with four zeros at either end. */
@inline function pad(y: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) v128.store(PADDED + i, pair(y + i), 32);
  v128.store(PADDED + bytes, twice(0), 32);
  v128.store(PADDED + bytes, twice(0), 48);
}

/** out += scale × Σₖ band[first + k × stride + i] × y[i + k − 4]. */
function diagonals(bytes: usize, out: usize, scale: f64, first: usize, stride: usize, y: usize): void {
  pad(y, bytes);
  const s = twice(scale);
  for (let i: usize = 0; i < bytes; i += 16) {
    const p = PADDED + i;
    let d = first + i;
    let even = times(pair(d), pair(p));
    let odd = times(pair((d += stride)), v128.load(p, 8));
    even = madd(even, pair((d += stride)), v128.load(p, 16));
    odd = madd(odd, pair((d += stride)), v128.load(p, 24));
    even = madd(even, pair((d += stride)), v128.load(p, 32));
    odd = madd(odd, pair((d += stride)), v128.load(p, 40));
    even = madd(even, pair((d += stride)), v128.load(p, 48));
    odd = madd(odd, pair((d += stride)), v128.load(p, 56));
    even = madd(even, pair((d += stride)), v128.load(p, 64));
    addPairTo(out + i, times(s, f64x2.add(even, odd)));
  }
}

export function bandApply(n: i32, rows: i32, out: usize, scale: f64, band: usize, y: usize): void {
  const bytes = (<usize>n) << 3;
  // Column i of L meets the diagonals in reverse. Reads that stray into the next diagonal meet the zero padding.
  for (let r = 0; r < rows; r++, out += bytes, y += bytes) diagonals(bytes, out, scale, band + 8 * bytes - 32, 8 - bytes, y);
}

export function bandApplyBack(n: i32, rows: i32, out: usize, band: usize, y: usize): void {
  const bytes = (<usize>n) << 3;
  for (let r = 0; r < rows; r++, out += bytes, y += bytes) diagonals(bytes, out, 1, band, bytes, y);
}

export function bandSolve(n: i32, y: usize, factors: usize, back: bool): void {
  if (back) solveTransposed((<usize>n) << 3, y, factors, FLOOR);
  else solve((<usize>n) << 3, y, factors);
}

export function bandAssemble(n: i32, out: usize, base: usize, stencil: usize, rate: usize): void {
  const bytes = (<usize>n) << 3;
  for (let i: usize = 0; i < bytes; i += 16) {
    const r = pair(rate + i);
    for (let at = i; at < 9 * bytes; at += bytes) {
      v128.store(out + at, madd(pair(base + at), r, pair(stencil + at))); at += bytes;
      v128.store(out + at, madd(pair(base + at), r, pair(stencil + at))); at += bytes;
      v128.store(out + at, madd(pair(base + at), r, pair(stencil + at)));
    }
  }
}

export function bandOuter(n: i32, rows: i32, band: usize, y: usize, adjoint: usize): void {
  const bytes = (<usize>n) << 3;
  for (let r = 0; r < rows; r++, y += bytes, adjoint += bytes) {
    pad(adjoint, bytes);
    for (let i: usize = 0; i < bytes; i += 16) {
      const p = PADDED + i, x = pair(y + i);
      let d = band + i;
      addPairTo(d, times(x, pair(p)));
      addPairTo((d += bytes), times(x, v128.load(p, 8)));
      addPairTo((d += bytes), times(x, v128.load(p, 16)));
      addPairTo((d += bytes), times(x, v128.load(p, 24)));
      addPairTo((d += bytes), times(x, v128.load(p, 32)));
      addPairTo((d += bytes), times(x, v128.load(p, 40)));
      addPairTo((d += bytes), times(x, v128.load(p, 48)));
      addPairTo((d += bytes), times(x, v128.load(p, 56)));
      addPairTo((d += bytes), times(x, v128.load(p, 64)));
    }
  }
}

// `scheme` has eight numbers for each stage: its weights on the six rows before it, on the slope and on the source.

/** The right-hand side of a stage. It is inlined once for each, so that the loop has no branches. */
@inline function rightSide(stage: usize, bytes: usize, y: usize, q: usize, step: f64, scheme: usize): void {
  const onSlope = twice(step * load<f64>(scheme, 48)), onSource = twice(step * load<f64>(scheme, 56));
  const w0 = both(scheme), w1 = both(scheme + 8), w2 = both(scheme + 16);
  const w3 = both(scheme + 24), w4 = both(scheme + 32), w5 = both(scheme + 40), floor = twice(FLOOR);
  const row = y + stage * bytes;
  for (let i: usize = 0; i < bytes; i += 16) {
    let p = y + i;
    let sum = madd(madd(madd(floor, onSlope, pair(SLOPE + i)), onSource, pair(q + i)), w0, pair(p));
    if (stage > 1) sum = madd(sum, w1, pair((p += bytes)));
    if (stage > 2) sum = madd(sum, w2, pair((p += bytes)));
    if (stage > 3) sum = madd(sum, w3, pair((p += bytes)));
    if (stage > 4) sum = madd(sum, w4, pair((p += bytes)));
    if (stage > 5) sum = madd(sum, w5, pair(p + bytes));
    v128.store(row + i, sum);
  }
}

export function stepForward(
  n: i32, y: usize, source: usize, sourceRow: usize,
  band: usize, factors: usize, factorRow: usize, step: f64, scheme: usize,
): void {
  const bytes = (<usize>n) << 3;
  for (let i: usize = 0; i < bytes; i += 16) v128.store(SLOPE + i, pair(source + i));
  bandApply(n, 1, SLOPE, 1, band, y);
  for (let stage: usize = 1; stage <= STAGES; stage++, scheme += 64, factors += factorRow) {
    const q = source + stage * sourceRow;
    if (stage == 1) rightSide(1, bytes, y, q, step, scheme);
    else if (stage == 2) rightSide(2, bytes, y, q, step, scheme);
    else if (stage == 3) rightSide(3, bytes, y, q, step, scheme);
    else if (stage == 4) rightSide(4, bytes, y, q, step, scheme);
    else if (stage == 5) rightSide(5, bytes, y, q, step, scheme);
    else rightSide(6, bytes, y, q, step, scheme);
    solve(bytes, y + stage * bytes, factors);
  }
}

export function stepBackward(
  n: i32, y: usize, source: usize,
  band: usize, factors: usize, factorRow: usize, step: f64, scheme: usize,
): void {
  const bytes = (<usize>n) << 3;
  memory.fill(SLOPE, 0, bytes);
  for (let stage = STAGES; stage >= 1; stage--) {
    const row = y + stage * bytes, weights = scheme + (stage - 1) * 64, q = source + stage * bytes;
    solveTransposed(bytes, row, factors + (stage - 1) * factorRow, FLOOR);
    const onSlope = twice(step * load<f64>(weights, 48)), onSource = twice(step * load<f64>(weights, 56));
    const w0 = both(weights), w1 = both(weights + 8), w2 = both(weights + 16);
    const w3 = both(weights + 24), w4 = both(weights + 32), w5 = both(weights + 40);
    for (let i: usize = 0; i < bytes; i += 16) {
      const x = pair(row + i);
      let p = y + i;
      addPairTo(SLOPE + i, times(onSlope, x));
      addPairTo(q + i, times(onSource, x));
      addPairTo(p, times(w0, x));
      if (stage > 1) addPairTo((p += bytes), times(w1, x));
      if (stage > 2) addPairTo((p += bytes), times(w2, x));
      if (stage > 3) addPairTo((p += bytes), times(w3, x));
      if (stage > 4) addPairTo((p += bytes), times(w4, x));
      if (stage > 5) addPairTo(p + bytes, times(w5, x));
    }
  }
  axpy(source, 1, SLOPE, bytes);
  diagonals(bytes, y, 1, band, bytes, SLOPE);
}

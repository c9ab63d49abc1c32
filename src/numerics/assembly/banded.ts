// A band holds nine diagonals of a matrix L, one after another: band[k][j] = L[j][j + k − 4].
// The state evolves under its transpose, y′ = Lᵀ y + q, in rows of an even length n.
import { addPairTo, axpy, both, get, madd, pair, times, twice } from './lanes';

const LONGEST: i32 = 2048;
const STAGES: usize = 6;
/** Bytes of one row of factors: four of L (over the pivot), the pivot's inverse, four of U. */
const FACTOR: usize = 72;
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

/** Crout's method without pivoting, which upwind and diffusion stencils do not need. */
export function bandFactor(n: i32, out: usize, band: usize, step: f64): void {
  const bytes = (<usize>n) << 3;
  memory.fill(out, 0, 4 * FACTOR);
  for (let i: usize = 0; i < bytes; i += 8, out += FACTOR) {
    let d = band + i;
    const m0 = -step * get(d);
    const m1 = -step * get((d += bytes)) - m0 * load<f64>(out, 40);
    const m2 = -step * get((d += bytes)) - m0 * load<f64>(out, 48) - m1 * load<f64>(out, 112);
    const m3 = -step * get((d += bytes)) - m0 * load<f64>(out, 56) - m1 * load<f64>(out, 120) - m2 * load<f64>(out, 184);
    const pivot = 1 - step * get((d += bytes)) - m0 * load<f64>(out, 64) - m1 * load<f64>(out, 128) - m2 * load<f64>(out, 192) - m3 * load<f64>(out, 256);
    const m5 = -step * get((d += bytes)) - m1 * load<f64>(out, 136) - m2 * load<f64>(out, 200) - m3 * load<f64>(out, 264);
    const m6 = -step * get((d += bytes)) - m2 * load<f64>(out, 208) - m3 * load<f64>(out, 272);
    const m7 = -step * get((d += bytes)) - m3 * load<f64>(out, 280);
    const m8 = -step * get(d + bytes);
    const inverse = 1 / pivot;
    store<f64>(out, m0 * inverse, 288); store<f64>(out, m1 * inverse, 296);
    store<f64>(out, m2 * inverse, 304); store<f64>(out, m3 * inverse, 312);
    store<f64>(out, inverse, 320);
    store<f64>(out, m5 * inverse, 328); store<f64>(out, m6 * inverse, 336);
    store<f64>(out, m7 * inverse, 344); store<f64>(out, m8 * inverse, 352);
  }
}

/** y ← (I − step Lᵀ)⁻¹ y. Four pending rows roll through registers; those past either end are never stored. */
function solve(bytes: usize, y: usize, factors: usize): void {
  let f = factors + 4 * FACTOR;
  const end = y + bytes;
  let r0 = get(y), r1 = load<f64>(y, 8), r2 = load<f64>(y, 16), r3 = load<f64>(y, 24);
  for (let p = y; p < end; p += 8, f += FACTOR) {
    const z = r0;
    store<f64>(p, z);
    r0 = r1 - z * load<f64>(f, 40);
    r1 = r2 - z * load<f64>(f, 48);
    r2 = r3 - z * load<f64>(f, 56);
    r3 = load<f64>(p, 32) - z * load<f64>(f, 64);
  }
  r0 = get(end - 8); r1 = get(end - 16); r2 = get(end - 24); r3 = get(end - 32);
  for (let p = end - 40; p >= y - 32; p -= 8) {
    f -= FACTOR;
    const z = r0;
    store<f64>(p, z * load<f64>(f, 32), 32);
    r0 = r1 - z * load<f64>(f, 24);
    r1 = r2 - z * load<f64>(f, 16);
    r2 = r3 - z * load<f64>(f, 8);
    r3 = get(p) - z * get(f);
  }
}

/** y ← (I − step L)⁻¹ y. */
function solveTransposed(bytes: usize, y: usize, factors: usize): void {
  let f = factors + 4 * FACTOR;
  const end = y + bytes;
  let z1 = 0.0, z2 = 0.0, z3 = 0.0, z4 = 0.0;
  for (let p = y; p < end; p += 8, f += FACTOR) {
    const z = (get(p) + FLOOR) * load<f64>(f, 32) - z4 * get(f) - z3 * load<f64>(f, 8) - z2 * load<f64>(f, 16) - z1 * load<f64>(f, 24);
    store<f64>(p, z);
    z4 = z3; z3 = z2; z2 = z1; z1 = z;
  }
  z1 = 0; z2 = 0; z3 = 0; z4 = 0;
  for (let p = end - 8; p >= y; p -= 8) {
    f -= FACTOR;
    const z = get(p) - z4 * load<f64>(f, 64) - z3 * load<f64>(f, 56) - z2 * load<f64>(f, 48) - z1 * load<f64>(f, 40);
    store<f64>(p, z);
    z4 = z3; z3 = z2; z2 = z1; z1 = z;
  }
}

// `scheme` has eight numbers for each stage: its weights on the six rows before it, on the slope and on the source.

export function stepForward(
  n: i32, y: usize, source: usize, sourceRow: usize,
  band: usize, factors: usize, factorRow: usize, step: f64, scheme: usize,
): void {
  const bytes = (<usize>n) << 3;
  for (let i: usize = 0; i < bytes; i += 16) v128.store(SLOPE + i, pair(source + i));
  bandApply(n, 1, SLOPE, 1, band, y);
  for (let stage: usize = 1; stage <= STAGES; stage++, scheme += 64, factors += factorRow) {
    const row = y + stage * bytes, q = source + stage * sourceRow;
    const onSlope = twice(step * load<f64>(scheme, 48)), onSource = twice(step * load<f64>(scheme, 56));
    const w0 = both(scheme), w1 = both(scheme + 8), w2 = both(scheme + 16);
    const w3 = both(scheme + 24), w4 = both(scheme + 32), w5 = both(scheme + 40), floor = twice(FLOOR);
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
    solve(bytes, row, factors);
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
    solveTransposed(bytes, row, factors + (stage - 1) * factorRow);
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

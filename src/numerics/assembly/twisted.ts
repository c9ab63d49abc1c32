// Solves with I − step L, for a band of nine diagonals and an even size n of at least 12.
//
// Each row of a substitution waits for the one before, so one sweep leaves most of a core idle. Here one lane
// eliminates from the first row up and the other from the last row down, and a dense system joins the eight rows
// where they meet. It is Crout's method without pivoting, which upwind and diffusion stencils do not need.
import { both, get, madd, minus, pair, plus, times, total, twice } from './lanes';

/** Bytes for one pair of rows: four entries of L (over the pivot), the pivot's inverse, four of U. */
const ROW: usize = 144;
/** Factors begin with the inverse of the joining system and four rows of zeros. */
const JOINT: usize = 512;
const FIRST: usize = JOINT + 4 * ROW;

const HALFWAY: usize = memory.data(1032 * 16, 16);
const MIDDLE: usize = memory.data(64, 16);

@inline function ends(low: usize, high: usize): v128 { return v128.load_lane<f64>(high, v128.load64_zero(low), 1); }
@inline function storeEnds(low: usize, high: usize, x: v128): void {
  v128.store_lane<f64>(low, x, 0);
  v128.store_lane<f64>(high, x, 1);
}
/** sum − a b. */
@inline function msub(sum: v128, a: v128, b: v128): v128 { return minus(sum, times(a, b)); }

/** Gauss-Jordan elimination, in place. */
function invertJoint(matrix: usize): void {
  for (let k: usize = 0; k < 8; k++) {
    const line = matrix + 64 * k, inverse = 1 / get(line + 8 * k), scale = twice(inverse);
    const p0 = times(scale, pair(line)), p1 = times(scale, pair(line + 16));
    const p2 = times(scale, pair(line + 32)), p3 = times(scale, pair(line + 48));
    for (let other = matrix; other < matrix + JOINT; other += 64) {
      const entry = get(other + 8 * k), x = twice(entry);
      if (entry == 0 || other == line) continue;
      v128.store(other, msub(pair(other), x, p0)); v128.store(other, msub(pair(other + 16), x, p1), 16);
      v128.store(other, msub(pair(other + 32), x, p2), 32); v128.store(other, msub(pair(other + 48), x, p3), 48);
      store<f64>(other + 8 * k, -entry * inverse);
    }
    v128.store(line, p0); v128.store(line, p1, 16); v128.store(line, p2, 32); v128.store(line, p3, 48);
    store<f64>(line + 8 * k, inverse);
  }
}

/** −step L on one diagonal, at the offset `low` in one lane and `high` in the other. */
@inline function entry(low: usize, high: usize, base: usize, s: v128, stencil: usize, rate: v128, rated: bool): v128 {
  const fixed = times(s, ends(base + low, base + high));
  return rated ? madd(fixed, rate, ends(stencil + low, stencil + high)) : fixed;
}

/** Each row waits for a division in the one before, which leaves time to assemble the next for nothing. */
@inline function eliminate(bytes: usize, f: usize, base: usize, stencil: usize, rate: usize, step: f64, rated: bool): void {
  const s = twice(-step);
  let nearest = twice(0);
  // `f` trails the row being eliminated by four, so that the rows it depends on are at fixed offsets.
  for (let i: usize = 0; i < bytes / 2; i += 8, f += ROW) {
    let a = i, b = 9 * bytes - 8 - i;
    const r = rated ? times(s, ends(rate + i, rate + bytes - 8 - i)) : s;
    const m0 = entry(a, b, base, s, stencil, r, rated);
    const m1 = msub(entry((a += bytes), (b -= bytes), base, s, stencil, r, rated), m0, v128.load(f, 80));
    const m2 = msub(msub(entry((a += bytes), (b -= bytes), base, s, stencil, r, rated), m0, v128.load(f, 96)), m1, v128.load(f, 224));
    const m3 = msub(msub(msub(entry((a += bytes), (b -= bytes), base, s, stencil, r, rated), m0, v128.load(f, 112)), m1, v128.load(f, 240)), m2, v128.load(f, 368));
    const m4 = msub(msub(plus(twice(1), entry((a += bytes), (b -= bytes), base, s, stencil, r, rated)), m0, v128.load(f, 128)), m1, v128.load(f, 256));
    const inverse = f64x2.div(twice(1), msub(msub(m4, m2, v128.load(f, 384)), m3, nearest));
    const m5 = msub(msub(msub(entry((a += bytes), (b -= bytes), base, s, stencil, r, rated), m1, v128.load(f, 272)), m2, v128.load(f, 400)), m3, v128.load(f, 528));
    const m6 = msub(msub(entry((a += bytes), (b -= bytes), base, s, stencil, r, rated), m2, v128.load(f, 416)), m3, v128.load(f, 544));
    const m7 = msub(entry((a += bytes), (b -= bytes), base, s, stencil, r, rated), m3, v128.load(f, 560));
    const m8 = entry(a + bytes, b - bytes, base, s, stencil, r, rated);
    nearest = times(m5, inverse);
    v128.store(f, nearest, 656); v128.store(f, times(m6, inverse), 672);
    v128.store(f, times(m7, inverse), 688); v128.store(f, times(m8, inverse), 704);
    v128.store(f, times(m0, inverse), 576); v128.store(f, times(m1, inverse), 592);
    v128.store(f, times(m2, inverse), 608); v128.store(f, times(m3, inverse), 624);
    v128.store(f, inverse, 640);
  }
}

export function bandFactor(n: i32, factors: usize, base: usize, stencil: usize, rate: usize, step: f64): void {
  const bytes = (<usize>n) << 3, f = factors + JOINT + (bytes >> 4) * ROW;
  for (let i: usize = 0; i < FIRST; i += 16) v128.store(factors + i, twice(0));
  if (rate) eliminate(bytes, factors + JOINT, base, stencil, rate, step, true);
  else eliminate(bytes, factors + JOINT, base, stencil, rate, step, false);
  // Unknown 2p + lane is that lane's p-th of its last four rows. Entries of U past them fall in the other lane.
  for (let unknown: usize = 0; unknown < 8; unknown++) {
    const p = unknown >> 1, lane = unknown & 1, line = factors + 64 * unknown;
    store<f64>(line + 8 * unknown, 1);
    for (let c = p + 1; c <= p + 4; c++) {
      store<f64>(line + 8 * (c < 4 ? 2 * c + lane : 15 - 2 * c - lane), get(f + p * ROW + 64 + 16 * (c - p) + 8 * lane));
    }
  }
  invertJoint(factors);
}

/** y ← (I − step Lᵀ)⁻¹ y. Four pending rows roll through registers. */
export function solve(bytes: usize, y: usize, factors: usize): void {
  let f = factors + FIRST, low = y + 32, high = y + bytes - 40, h = HALFWAY + 64;
  let r0 = ends(y, high + 32), r1 = ends(y + 8, high + 24), r2 = ends(y + 16, high + 16), r3 = ends(y + 24, high + 8);
  for (; low < high; low += 8, high -= 8, f += ROW, h += 16) {
    const z = r0;
    v128.store(h, z);
    r0 = msub(r1, z, v128.load(f, 80));
    r1 = msub(r2, z, v128.load(f, 96));
    r2 = msub(r3, z, v128.load(f, 112));
    r3 = msub(ends(low, high), z, v128.load(f, 128));
  }
  v128.store(MIDDLE, r0); v128.store(MIDDLE, r1, 16); v128.store(MIDDLE, r2, 32); v128.store(MIDDLE, r3, 48);
  r0 = twice(0); r1 = r0; r2 = r0; r3 = r0;
  for (let k: usize = 0; k < 8; k += 2) {
    const x = both(MIDDLE + 8 * k), w = both(MIDDLE + 8 * k + 8), line = factors + 64 * k;
    r3 = plus(r3, madd(times(x, pair(line)), w, v128.load(line, 64)));
    r2 = plus(r2, madd(times(x, v128.load(line, 16)), w, v128.load(line, 80)));
    r1 = plus(r1, madd(times(x, v128.load(line, 32)), w, v128.load(line, 96)));
    r0 = plus(r0, madd(times(x, v128.load(line, 48)), w, v128.load(line, 112)));
  }
  for (f += 3 * ROW; high >= y; high -= 8, low += 8, f -= ROW) {
    const z = r0;
    storeEnds(high, low, times(z, v128.load(f, 64)));
    r0 = msub(r1, z, v128.load(f, 48));
    r1 = msub(r2, z, v128.load(f, 32));
    r2 = msub(r3, z, v128.load(f, 16));
    r3 = msub(pair((h -= 16)), z, pair(f));
  }
}

/** y ← (I − step L)⁻¹ (y + floor). */
export function solveTransposed(bytes: usize, y: usize, factors: usize, floor: f64): void {
  let f = factors + FIRST, low = y, high = y + bytes - 8, h = HALFWAY + 64;
  let z1 = twice(0), z2 = z1, z3 = z1, z4 = z1;
  for (; low < high; low += 8, high -= 8, f += ROW, h += 16) {
    const older = msub(msub(times(f64x2.add(ends(low, high), twice(floor)), v128.load(f, 64)), z4, pair(f)), z3, v128.load(f, 16));
    const z = msub(msub(older, z2, v128.load(f, 32)), z1, v128.load(f, 48));
    v128.store(h, z);
    z4 = z3; z3 = z2; z2 = z1; z1 = z;
  }
  for (let k: usize = 0; k < 8; k++) {
    const line = factors + 64 * k;
    const sum = total(madd(madd(madd(times(z4, pair(line)), z3, v128.load(line, 16)), z2, v128.load(line, 32)), z1, v128.load(line, 48)));
    store<f64>(MIDDLE + 8 * k, sum);
    store<f64>(k & 1 ? low + 24 - 8 * (k >> 1) : high - 24 + 8 * (k >> 1), sum);
  }
  z1 = pair(MIDDLE); z2 = pair(MIDDLE + 16); z3 = pair(MIDDLE + 32); z4 = pair(MIDDLE + 48);
  for (f -= 5 * ROW, h -= 80, high -= 32, low += 32; high >= y; high -= 8, low += 8, f -= ROW, h -= 16) {
    const z = msub(msub(msub(msub(pair(h), z4, v128.load(f, 128)), z3, v128.load(f, 112)), z2, v128.load(f, 96)), z1, v128.load(f, 80));
    storeEnds(high, low, z);
    z4 = z3; z3 = z2; z2 = z1; z1 = z;
  }
}

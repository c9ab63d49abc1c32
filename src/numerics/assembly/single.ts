// A small neural network's arithmetic, in single precision: four numbers to an instruction, where the physics has two.

@inline function four(at: usize): v128 { return v128.load(at); }
@inline function each(at: usize): v128 { return v128.load32_splat(at); }
@inline function all(x: f32): v128 { return f32x4.splat(x); }
@inline function plus(a: v128, b: v128): v128 { return f32x4.add(a, b); }
@inline function minus(a: v128, b: v128): v128 { return f32x4.sub(a, b); }
@inline function times(a: v128, b: v128): v128 { return f32x4.mul(a, b); }
@inline function madd(sum: v128, a: v128, b: v128): v128 { return plus(sum, times(a, b)); }
@inline function put(at: usize, left: v128, right: v128): void { v128.store(at, left); v128.store(at, right, 16); }

/** A block of 4 × 8 keeps eight sums in registers. */
function fourRows(bytes: usize, depth: i32, out: usize, a: usize, aRow: usize, aCol: usize, b: usize, bRow: usize): void {
  const stop = a + <usize>depth * aCol;
  const aRow2 = 2 * aRow, aRow3 = 3 * aRow;
  for (let j: usize = 0; j < bytes; j += 32) {
    let s00 = all(0), s01 = s00, s10 = s00, s11 = s00, s20 = s00, s21 = s00, s30 = s00, s31 = s00;
    let p = a, q = b + j;
    do {
      const left = four(q), right = v128.load(q, 16);
      let x = each(p);
      s00 = madd(s00, x, left); s01 = madd(s01, x, right);
      x = each(p + aRow);
      s10 = madd(s10, x, left); s11 = madd(s11, x, right);
      x = each(p + aRow2);
      s20 = madd(s20, x, left); s21 = madd(s21, x, right);
      x = each(p + aRow3);
      s30 = madd(s30, x, left); s31 = madd(s31, x, right);
      p += aCol;
      q += bRow;
    } while (p != stop);
    put(out + j, s00, s01); put(out + j + bytes, s10, s11); put(out + j + 2 * bytes, s20, s21); put(out + j + 3 * bytes, s30, s31);
  }
}

/** In blocks of 24 or 16 while they last, since a sum waits for its last addition. */
function oneRow(bytes: usize, depth: i32, out: usize, a: usize, aCol: usize, b: usize, bRow: usize): void {
  const stop = a + <usize>depth * aCol;
  let j: usize = 0;
  for (; j + 96 <= bytes; j += 96) {
    let s0 = all(0), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
    for (let p = a, q = b + j; p != stop; p += aCol, q += bRow) {
      const x = each(p);
      s0 = madd(s0, x, four(q)); s1 = madd(s1, x, v128.load(q, 16)); s2 = madd(s2, x, v128.load(q, 32));
      s3 = madd(s3, x, v128.load(q, 48)); s4 = madd(s4, x, v128.load(q, 64)); s5 = madd(s5, x, v128.load(q, 80));
    }
    put(out + j, s0, s1); put(out + j + 32, s2, s3); put(out + j + 64, s4, s5);
  }
  if (j + 64 <= bytes) {
    let s0 = all(0), s1 = s0, s2 = s0, s3 = s0;
    for (let p = a, q = b + j; p != stop; p += aCol, q += bRow) {
      const x = each(p);
      s0 = madd(s0, x, four(q)); s1 = madd(s1, x, v128.load(q, 16));
      s2 = madd(s2, x, v128.load(q, 32)); s3 = madd(s3, x, v128.load(q, 48));
    }
    put(out + j, s0, s1); put(out + j + 32, s2, s3);
  } else if (j < bytes) {
    let s0 = all(0), s1 = s0;
    for (let p = a, q = b + j; p != stop; p += aCol, q += bRow) {
      const x = each(p);
      s0 = madd(s0, x, four(q)); s1 = madd(s1, x, v128.load(q, 16));
    }
    put(out + j, s0, s1);
  }
}

export function singleProduct(rows: i32, cols: i32, depth: i32, out: usize, a: usize, aRow: usize, aCol: usize, b: usize, bRow: usize): void {
  const bytes = (<usize>cols) << 2;
  let r = 0;
  for (; r + 4 <= rows; r += 4, a += 4 * aRow, out += 4 * bytes) fourRows(bytes, depth, out, a, aRow, aCol, b, bRow);
  for (; r < rows; r++, a += aRow, out += bytes) oneRow(bytes, depth, out, a, aCol, b, bRow);
}

export function singleTranspose(rows: i32, cols: i32, out: usize, a: usize): void {
  const down = (<usize>rows) << 2;
  for (let r = 0; r < rows; r++, out += 4) for (let c = 0, to = out; c < cols; c++, a += 4, to += down) store<f32>(to, load<f32>(a));
}

/** b (1 + a / √(1 + a²)) / 2, where a row of sums holds every a and then every b. */
export function activate(rows: i32, cols: i32, out: usize, outRow: usize, sums: usize): void {
  const bytes = (<usize>cols) << 2;
  const one = all(1), half = all(0.5);
  for (let r = 0; r < rows; r++, out += outRow, sums += bytes) {
    for (let j: usize = 0; j < bytes; j += 16, sums += 16) {
      const a = four(sums), b = four(sums + bytes);
      const root = f32x4.div(one, f32x4.sqrt(madd(one, a, a)));
      const gate = madd(half, half, times(a, root));
      v128.store(out + j, times(b, gate));
      v128.store(sums, times(times(b, half), times(root, times(root, root))));
      v128.store(sums + bytes, gate);
    }
  }
}

export function activateBack(rows: i32, cols: i32, slopes: usize, adjoints: usize, adjointRow: usize): void {
  const bytes = (<usize>cols) << 2;
  for (let r = 0; r < rows; r++, adjoints += adjointRow, slopes += bytes) {
    for (let j: usize = 0; j < bytes; j += 16, slopes += 16) {
      v128.store(slopes, times(four(slopes), four(adjoints + j)));
      v128.store(slopes + bytes, times(four(slopes + bytes), four(adjoints + j)));
    }
  }
}

export function adamStep(count: i32, slopes: usize, drifts: usize, noises: usize, pace: f32): void {
  for (let i: usize = 0; i < (<usize>count) << 2; i += 16) {
    const slope = four(slopes + i);
    const drift = madd(four(drifts + i), all(0.1), minus(slope, four(drifts + i)));
    const noise = madd(four(noises + i), all(0.02), minus(madd(all(1e-10), slope, slope), four(noises + i)));
    v128.store(drifts + i, drift);
    v128.store(noises + i, noise);
    v128.store(slopes + i, f32x4.div(times(all(-pace), drift), f32x4.sqrt(noise)));
  }
}

export function singleAdd(count: i32, out: usize, kept: f32, a: usize): void {
  for (let i: usize = 0; i < (<usize>count) << 2; i += 16) v128.store(out + i, madd(four(a + i), all(kept), four(out + i)));
}

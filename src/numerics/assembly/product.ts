import { addPairTo, addTo, axpy, both, dot, get, madd, pair, total, twice } from './lanes';

@inline function blank(a: usize, aRow: usize): bool {
  return get(a) == 0 && get(a + aRow) == 0 && get(a + 2 * aRow) == 0 && get(a + 3 * aRow) == 0;
}

/** Four rows of the product. A block of 4 × 4 keeps eight sums in registers, and x64 has sixteen. */
function fourRows(bytes: usize, depth: i32, out: usize, a: usize, aRow: usize, aCol: usize, b: usize): void {
  const stop = a + <usize>depth * aCol;
  const aRow2 = 2 * aRow, aRow3 = 3 * aRow;
  let j: usize = 0;
  for (; j + 32 <= bytes; j += 32) {
    let s00 = twice(0), s01 = s00, s10 = s00, s11 = s00, s20 = s00, s21 = s00, s30 = s00, s31 = s00;
    let p = a, q = b + j;
    do {
      const left = pair(q), right = v128.load(q, 16);
      let x = both(p);
      s00 = madd(s00, x, left); s01 = madd(s01, x, right);
      x = both(p + aRow);
      s10 = madd(s10, x, left); s11 = madd(s11, x, right);
      x = both(p + aRow2);
      s20 = madd(s20, x, left); s21 = madd(s21, x, right);
      x = both(p + aRow3);
      s30 = madd(s30, x, left); s31 = madd(s31, x, right);
      p += aCol;
      q += bytes;
    } while (p != stop);
    let o = out + j;
    addPairTo(o, s00); addPairTo(o + 16, s01); o += bytes;
    addPairTo(o, s10); addPairTo(o + 16, s11); o += bytes;
    addPairTo(o, s20); addPairTo(o + 16, s21); o += bytes;
    addPairTo(o, s30); addPairTo(o + 16, s31);
  }
  if (j + 16 <= bytes) {
    let s0 = twice(0), s1 = s0, s2 = s0, s3 = s0;
    for (let p = a, q = b + j; p != stop; p += aCol, q += bytes) {
      const y = pair(q);
      s0 = madd(s0, both(p), y); s1 = madd(s1, both(p + aRow), y);
      s2 = madd(s2, both(p + aRow2), y); s3 = madd(s3, both(p + aRow3), y);
    }
    addPairTo(out + j, s0); addPairTo(out + j + bytes, s1); addPairTo(out + j + 2 * bytes, s2); addPairTo(out + j + 3 * bytes, s3);
    j += 16;
  }
  if (j < bytes) {
    let s0 = 0.0, s1 = 0.0, s2 = 0.0, s3 = 0.0;
    for (let p = a, q = b + j; p != stop; p += aCol, q += bytes) {
      const y = get(q);
      s0 += get(p) * y; s1 += get(p + aRow) * y; s2 += get(p + aRow2) * y; s3 += get(p + aRow3) * y;
    }
    addTo(out + j, s0); addTo(out + j + bytes, s1); addTo(out + j + 2 * bytes, s2); addTo(out + j + 3 * bytes, s3);
  }
}

export function productAdd(rows: i32, cols: i32, depth: i32, out: usize, a: usize, aRow: usize, aCol: usize, b: usize): void {
  const bytes = (<usize>cols) << 3;
  let r = 0;
  for (; r + 4 <= rows; r += 4, a += 4 * aRow, out += 4 * bytes) {
    // Emission matrices are about half zeros, in one run at either end of a row.
    let first = 0, last = depth;
    while (first < last && blank(a + <usize>first * aCol, aRow)) first++;
    while (last > first && blank(a + <usize>(last - 1) * aCol, aRow)) last--;
    if (first < last) fourRows(bytes, last - first, out, a + <usize>first * aCol, aRow, aCol, b + <usize>first * bytes);
  }
  for (; r < rows; r++, a += aRow, out += bytes) rowProductAdd(cols, depth, out, a, aCol, b);
}

/** out += a x. Four rows share each load of x, and their sums do not wait for each other. */
export function vectorProductAdd(rows: i32, depth: i32, out: usize, a: usize, x: usize): void {
  const bytes = (<usize>depth) << 3;
  let r = 0;
  for (; r + 4 <= rows && !(depth & 1); r += 4, a += 4 * bytes, out += 32) {
    const a1 = a + bytes, a2 = a1 + bytes, a3 = a2 + bytes;
    let s0 = twice(0), s1 = s0, s2 = s0, s3 = s0;
    for (let i: usize = 0; i < bytes; i += 16) {
      const y = pair(x + i);
      s0 = madd(s0, pair(a + i), y); s1 = madd(s1, pair(a1 + i), y);
      s2 = madd(s2, pair(a2 + i), y); s3 = madd(s3, pair(a3 + i), y);
    }
    addTo(out, total(s0)); addTo(out + 8, total(s1)); addTo(out + 16, total(s2)); addTo(out + 24, total(s3));
  }
  for (; r < rows; r++, a += bytes, out += 8) addTo(out, dot(a, x, bytes));
}

/** out += x a, for a row x whose elements are `stride` apart. Four of a's rows share each pass over `out`. */
function rowProductAdd(cols: i32, depth: i32, out: usize, x: usize, stride: usize, a: usize): void {
  const bytes = (<usize>cols) << 3;
  let k = 0;
  for (; k + 4 <= depth; k += 4, a += 4 * bytes, x += 4 * stride) {
    const x0 = get(x), x1 = get(x + stride), x2 = get(x + 2 * stride), x3 = get(x + 3 * stride);
    if (x0 == 0 && x1 == 0 && x2 == 0 && x3 == 0) continue;
    const w0 = twice(x0), w1 = twice(x1), w2 = twice(x2), w3 = twice(x3);
    const a1 = a + bytes, a2 = a1 + bytes, a3 = a2 + bytes;
    let i: usize = 0;
    for (; i + 16 <= bytes; i += 16) {
      v128.store(out + i, madd(madd(madd(madd(pair(out + i), w0, pair(a + i)), w1, pair(a1 + i)), w2, pair(a2 + i)), w3, pair(a3 + i)));
    }
    if (i < bytes) addTo(out + i, x0 * get(a + i) + x1 * get(a1 + i) + x2 * get(a2 + i) + x3 * get(a3 + i));
  }
  for (; k < depth; k++, a += bytes, x += stride) if (get(x) != 0) axpy(out, get(x), a, bytes);
}

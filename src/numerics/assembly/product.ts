import { addPairTo, addTo, axpy, both, get, madd, pair, twice } from './lanes';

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
  for (; r < rows; r++, a += aRow, out += bytes) {
    for (let k: usize = 0; k < <usize>depth; k++) {
      const x = get(a + k * aCol);
      if (x != 0) axpy(out, x, b + k * bytes, bytes);
    }
  }
}

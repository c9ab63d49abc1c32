import { addPairTo, addTo, axpy, both, dot, get, madd, pair, times, twice } from './lanes';

export function multiplyAdd(
  rows: i32, cols: i32,
  out: usize, outRow: usize, outCol: usize,
  a: usize, aRow: usize, aCol: usize,
  b: usize, bRow: usize, bCol: usize,
): void {
  const bytes = (<usize>cols) << 3;
  for (let r = 0; r < rows; r++) {
    if (outCol && aCol && bCol) {
      let i: usize = 0;
      for (; i + 16 <= bytes; i += 16) addPairTo(out + i, times(pair(a + i), pair(b + i)));
      if (i < bytes) addTo(out + i, get(a + i) * get(b + i));
    } else if (outCol && bCol) axpy(out, get(a), b, bytes);
    else if (outCol && aCol) axpy(out, get(b), a, bytes);
    else if (aCol && bCol) addTo(out, dot(a, b, bytes));
    else if (outCol) {
      const value = get(a) * get(b);
      for (let i: usize = 0; i < bytes; i += 8) addTo(out + i, value);
    } else {
      let sum = 0.0;
      for (let c: usize = 0; c < <usize>cols; c++) sum += get(a + c * aCol) * get(b + c * bCol);
      addTo(out, sum);
    }
    out += outRow;
    a += aRow;
    b += bRow;
  }
}

export function multiply(rows: i32, cols: i32, out: usize, a: usize, aRow: usize, aCol: usize, b: usize, bRow: usize, bCol: usize): void {
  const bytes = (<usize>cols) << 3;
  for (let r = 0; r < rows; r++, out += bytes, a += aRow, b += bRow) {
    let i: usize = 0;
    if (aCol && bCol) for (; i + 16 <= bytes; i += 16) v128.store(out + i, times(pair(a + i), pair(b + i)));
    else if (aCol || bCol) {
      const factor = twice(get(aCol ? b : a)), varying = aCol ? a : b;
      for (; i + 16 <= bytes; i += 16) v128.store(out + i, times(factor, pair(varying + i)));
    }
    for (; i < bytes; i += 8) store<f64>(out + i, get(aCol ? a + i : a) * get(bCol ? b + i : b));
  }
}

export function combine(count: i32, out: usize, p: usize, pStep: usize, a: usize, q: usize, qStep: usize, b: usize): void {
  const bytes = (<usize>count) << 3, oneP = both(p), oneQ = both(q);
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(out + i, madd(times(pStep ? pair(p + i) : oneP, pair(a + i)), qStep ? pair(q + i) : oneQ, pair(b + i)));
  }
}

export function transposeAdd(rows: i32, cols: i32, out: usize, outRow: usize, a: usize, aRow: usize): void {
  for (let r: usize = 0; r < <usize>rows; r++) {
    let from = a + (r << 3);
    let to = out + r * outRow;
    for (let c = 0; c < cols; c++) {
      addTo(to, get(from));
      from += aRow;
      to += 8;
    }
  }
}

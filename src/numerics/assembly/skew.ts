// A three-index table T[out][row][col] that depends only on out − row and row + stride × col; see ../skew.ts.
// `layout` holds eight integers: rows, cols, outs, stride, width, the first output, the first column and the headroom.
// `index` has, for each out − row from `lowest` up and each residue of the row, the first column that it stores.
// The matrix is worked on in `padded`, with `width` zeros between its rows, so that no run of the table is cut short.
import { addPairTo, addTo, axpy, get, madd, pair, plus, times, total, twice } from './lanes';

/** Ones, the share of the column at the output, then zeros: columns above the output do not count. */
const LONGEST: usize = 256;
const MASK: usize = memory.data(<i32>(16 * LONGEST + 16), 16);

@inline function visit(
  layout: usize, table: usize, index: usize, lowest: i32, highest: i32,
  padded: usize, vector: usize, wanted: usize, spread: bool,
): void {
  const rows = load<i32>(layout), cols = load<i32>(layout, 4), outs = load<i32>(layout, 8), stride = load<i32>(layout, 12);
  const width = load<i32>(layout, 16), firstOut = load<i32>(layout, 20), firstCol = load<i32>(layout, 24);
  const span = (<usize>width) << 3, pitch = (<usize>(cols + width)) << 3;
  for (let i: usize = 8; i <= span; i += 8) store<f64>(MASK + 8 * LONGEST - i, 1);
  for (let o = 0; o < outs; o++) {
    const weight = get(wanted + ((<usize>o) << 3));
    if (weight == 0) continue;
    const out = firstOut + o, firstRow = max(0, out - highest), factor = twice(weight);
    const reach = <f64>(out + load<i32>(layout, 28)) / <f64>stride + 0.5 - <f64>firstCol, whole = <i32>Math.floor(reach);
    store<f64>(MASK + 8 * LONGEST, reach - <f64>whole);
    let even = twice(0), odd = even, residue = firstRow % stride, lap = firstRow / stride + firstCol;
    // Rows of one residue step through the table evenly. Below `lowest` it repeats, a column over for each step.
    for (let start = firstRow; start < firstRow + stride; start++) {
      let entry = (out - start - lowest) * stride + residue, shift = lap;
      if (++residue == stride) {
        residue = 0;
        lap++;
      }
      const hop = stride * stride, stop = padded + <usize>rows * pitch, leap = <usize>stride * pitch;
      for (let line = padded + <usize>start * pitch; line < stop; line += leap, entry -= hop, shift++) {
        for (; entry < 0; entry += hop) shift++;
        const origin = load<i32>(index + ((<usize>entry) << 2)) - shift;
        if (origin <= -width) break;
        if (origin >= cols || origin > whole) continue;
        let p = line + ((<usize>(origin + width)) << 3), q = table + <usize>entry * span;
        const end = p + span;
        if (origin + width <= whole) {
          for (; p + 64 <= end; p += 64, q += 64) {
            if (spread) {
              addPairTo(p, times(factor, pair(q))); addPairTo(p + 16, times(factor, v128.load(q, 16)));
              addPairTo(p + 32, times(factor, v128.load(q, 32))); addPairTo(p + 48, times(factor, v128.load(q, 48)));
            } else {
              even = plus(even, madd(times(pair(p), pair(q)), v128.load(p, 32), v128.load(q, 32)));
              odd = plus(odd, madd(times(v128.load(p, 16), v128.load(q, 16)), v128.load(p, 48), v128.load(q, 48)));
            }
          }
          if (p != end) {
            if (spread) {
              addPairTo(p, times(factor, pair(q)));
              addPairTo(p + 16, times(factor, v128.load(q, 16)));
            } else {
              even = madd(even, pair(p), pair(q));
              odd = madd(odd, v128.load(p, 16), v128.load(q, 16));
            }
          }
        } else {
          for (let m = MASK + 8 * LONGEST - ((<usize>(whole - origin)) << 3); p != end; p += 16, q += 16, m += 16) {
            if (spread) addPairTo(p, times(factor, times(pair(q), pair(m))));
            else even = madd(even, pair(p), times(pair(q), pair(m)));
          }
        }
      }
    }
    if (!spread) addTo(vector + ((<usize>o) << 3), total(plus(even, odd)));
  }
}

/** Adds the matrix into the zeroed `padded`, or back out of it. */
@inline function transfer(layout: usize, matrix: usize, padded: usize, back: bool): void {
  const bytes = (<usize>load<i32>(layout, 4)) << 3, margin = (<usize>load<i32>(layout, 16)) << 3;
  for (let r = load<i32>(layout); r > 0; r--, matrix += bytes, padded += bytes + margin) {
    if (back) axpy(matrix, 1, padded + margin, bytes);
    else axpy(padded + margin, 1, matrix, bytes);
  }
}

export function skewSpread(
  layout: usize, table: usize, index: usize, lowest: i32, highest: i32, padded: usize, matrix: usize, vector: usize,
): void {
  visit(layout, table, index, lowest, highest, padded, vector, vector, true);
  transfer(layout, matrix, padded, true);
}

export function skewGather(
  layout: usize, table: usize, index: usize, lowest: i32, highest: i32, padded: usize, matrix: usize, vector: usize, wanted: usize,
): void {
  transfer(layout, matrix, padded, false);
  visit(layout, table, index, lowest, highest, padded, vector, wanted, false);
}

// A three-index table T[out][row][col] that depends only on out − row and row + stride × col; see ../skew.ts.
// `layout` holds seven integers: rows, cols, outs, stride, width, the first output and the first column.
// `index` has, for each out − row from `lowest` up and each residue of the row, the first column that it stores.
import { addTo, axpy, dot, get } from './lanes';

@inline function visit(
  layout: usize, table: usize, index: usize, lowest: i32, highest: i32,
  matrix: usize, vector: usize, wanted: usize, spread: bool,
): void {
  const rows = load<i32>(layout), cols = load<i32>(layout, 4), outs = load<i32>(layout, 8), stride = load<i32>(layout, 12);
  const width = load<i32>(layout, 16), firstOut = load<i32>(layout, 20), firstCol = load<i32>(layout, 24);
  for (let o = 0; o < outs; o++) {
    const weight = get(wanted + ((<usize>o) << 3));
    if (weight == 0) continue;
    const out = firstOut + o;
    // Columns end where they pass the output, in a cell that counts by the share of it that lies below.
    const reach = <f64>out / <f64>stride + 0.5 - <f64>firstCol;
    const whole = <i32>Math.floor(reach), share = reach - <f64>whole;
    const stop = min(cols, whole);
    const firstRow = max(0, out - highest), lastRow = rows - 1;
    let residue = firstRow % stride, shift = firstRow / stride + firstCol, level = out - firstRow - lowest, sum = 0.0;
    for (let row = firstRow; row <= lastRow; row++) {
      // Below `lowest` the table repeats, one column over for every `stride` rows.
      for (; level < 0; level += stride) shift++;
      const entry = level-- * stride + residue;
      const origin = load<i32>(index + ((<usize>entry) << 2)) - shift;
      if (origin + width <= 0) break;
      const from = max(origin, 0), to = min(origin + width, stop);
      const t = table + ((<usize>(entry * width - origin)) << 3), m = matrix + ((<usize>(row * cols)) << 3);
      if (from < to) {
        const at = (<usize>from) << 3, bytes = (<usize>(to - from)) << 3;
        if (spread) axpy(m + at, weight, t + at, bytes);
        else sum += dot(m + at, t + at, bytes);
      }
      if (whole >= from && whole < cols && whole < origin + width) {
        const at = (<usize>whole) << 3;
        if (spread) addTo(m + at, weight * share * get(t + at));
        else sum += share * get(m + at) * get(t + at);
      }
      if (++residue == stride) {
        residue = 0;
        shift++;
      }
    }
    if (!spread) addTo(vector + ((<usize>o) << 3), sum);
  }
}

export function skewSpread(layout: usize, table: usize, index: usize, lowest: i32, highest: i32, matrix: usize, vector: usize): void {
  visit(layout, table, index, lowest, highest, matrix, vector, vector, true);
}

export function skewGather(
  layout: usize, table: usize, index: usize, lowest: i32, highest: i32, matrix: usize, vector: usize, wanted: usize,
): void {
  visit(layout, table, index, lowest, highest, matrix, vector, wanted, false);
}

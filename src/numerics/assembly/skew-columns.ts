// The skew table of skew.ts, contracted with its columns and kept whole in its outputs. `layout` is the same.
import { addPairTo, addTo, both, get, madd, pair, times, twice } from './lanes';

/** The table's values for one output and one row: `count` of them at `run`, for the columns from `first`. */
let run: usize = 0;
let first = 0;
const CLIPPED: usize = memory.data(8 * 256, 16);

@inline function findRun(layout: usize, table: usize, index: usize, lowest: i32, out: i32, row: i32): i32 {
  const cols = load<i32>(layout, 4), stride = load<i32>(layout, 12), width = load<i32>(layout, 16), firstCol = load<i32>(layout, 24);
  const lap = row / stride, below = lowest - (out - row), wraps = below > 0 ? (below + stride - 1) / stride : 0;
  const entry = (wraps * stride - below) * stride + row - lap * stride;
  const origin = load<i32>(index + ((<usize>entry) << 2)) - lap - firstCol - wraps;
  const reach = <f64>(out + load<i32>(layout, 28)) / <f64>stride + 0.5 - <f64>firstCol, whole = <i32>Math.floor(reach);
  first = max(origin, 0);
  const count = min(min(origin + width, cols), whole + 1) - first;
  run = table + ((<usize>(entry * width + first - origin)) << 3);
  if (count > 0 && first + count > whole) {
    for (let i: usize = 0; i < <usize>count; i++) store<f64>(CLIPPED + 8 * i, get(run + 8 * i));
    run = CLIPPED;
    store<f64>(run + 8 * <usize>(count - 1), get(run + 8 * <usize>(count - 1)) * (reach - <f64>whole));
  }
  return max(count, 0);
}

/** matrix[out][row] += Σ over columns of T × vector, or with `back` the transpose. */
export function skewMatrix(
  layout: usize, table: usize, index: usize, lowest: i32, highest: i32, wanted: usize, matrix: usize, vector: usize, back: bool,
): void {
  const rows = load<i32>(layout), outs = load<i32>(layout, 8), firstOut = load<i32>(layout, 20);
  for (let o = 0; o < outs; o++) {
    if (get(wanted + 8 * <usize>o) == 0) continue;
    for (let row = max(0, firstOut + o - highest); row < rows; row++) {
      const bytes = <usize>findRun(layout, table, index, lowest, firstOut + o, row) << 3;
      const cell = matrix + 8 * <usize>(o * rows + row), from = vector + 8 * <usize>first;
      let sum = 0.0;
      for (let i: usize = 0; i < bytes; i += 8) {
        if (back) addTo(from + i, get(run + i) * get(cell));
        else sum += get(run + i) * get(from + i);
      }
      if (!back) addTo(cell, sum);
    }
  }
}

/**
 * light[out][t] += Σ over rows and columns of T × byRow[row][t] × byCol[col][t]. Each has `pitch` bytes to a row, a
 * multiple of 64. If `rowAdjoint` is given, `light` holds an adjoint instead, and is carried back into the two others.
 */
export function skewMoments(
  layout: usize, table: usize, index: usize, lowest: i32, highest: i32, wanted: usize, pitch: usize,
  light: usize, byRow: usize, byCol: usize, rowAdjoint: usize, colAdjoint: usize,
): void {
  const rows = load<i32>(layout), outs = load<i32>(layout, 8), firstOut = load<i32>(layout, 20);
  for (let o = 0; o < outs; o++, light += pitch) {
    if (get(wanted + 8 * <usize>o) == 0) continue;
    for (let row = max(0, firstOut + o - highest); row < rows; row++) {
      const count = findRun(layout, table, index, lowest, firstOut + o, row);
      if (count <= 0) continue;
      const start = run, stop = run + (<usize>count << 3), line = <usize>row * pitch, corner = <usize>first * pitch;
      for (let t: usize = 0; t < pitch; t += 64) {
        let s0 = twice(0), s1 = s0, s2 = s0, s3 = s0;
        for (let q = start, p = byCol + corner + t; q != stop; q += 8, p += pitch) {
          const x = both(q);
          s0 = madd(s0, x, pair(p)); s1 = madd(s1, x, v128.load(p, 16));
          s2 = madd(s2, x, v128.load(p, 32)); s3 = madd(s3, x, v128.load(p, 48));
        }
        const n = byRow + line + t, at = light + t;
        if (!rowAdjoint) {
          addPairTo(at, times(s0, pair(n))); addPairTo(at + 16, times(s1, v128.load(n, 16)));
          addPairTo(at + 32, times(s2, v128.load(n, 32))); addPairTo(at + 48, times(s3, v128.load(n, 48)));
          continue;
        }
        const g0 = pair(at), g1 = v128.load(at, 16), g2 = v128.load(at, 32), g3 = v128.load(at, 48), into = rowAdjoint + line + t;
        addPairTo(into, times(s0, g0)); addPairTo(into + 16, times(s1, g1));
        addPairTo(into + 32, times(s2, g2)); addPairTo(into + 48, times(s3, g3));
        s0 = times(g0, pair(n)); s1 = times(g1, v128.load(n, 16)); s2 = times(g2, v128.load(n, 32)); s3 = times(g3, v128.load(n, 48));
        for (let q = start, p = colAdjoint + corner + t; q != stop; q += 8, p += pitch) {
          const x = both(q);
          addPairTo(p, times(x, s0)); addPairTo(p + 16, times(x, s1));
          addPairTo(p + 32, times(x, s2)); addPairTo(p + 48, times(x, s3));
        }
      }
    }
  }
}

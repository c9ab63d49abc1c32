import { addPairTo, addTo, axpy, both, get, madd, pair, times } from './lanes';

const POINTS = 8;
const WEIGHTS: usize = memory.data(POINTS * 8, 16);
const RATES: usize = memory.data(POINTS * 8, 16);
/** 1 / Πₖ≠ⱼ (j − k). */
const SCALES: usize = memory.data<f64>([-1.0 / 5040, 1.0 / 720, -1.0 / 240, 1.0 / 144, -1.0 / 144, 1.0 / 240, -1.0 / 720, 1.0 / 5040]);

/** Lagrange's weights on nodes 0 to 7 at x, or their derivatives, from running products from both ends. */
function weigh(x: f64, slope: bool): void {
  let product = 1.0, rate = 0.0;
  for (let j: usize = 0; j < <usize>POINTS; j++) {
    store<f64>(WEIGHTS + 8 * j, product);
    store<f64>(RATES + 8 * j, rate);
    rate = rate * (x - <f64>j) + product;
    product *= x - <f64>j;
  }
  product = 1;
  rate = 0;
  for (let j = POINTS - 1; j >= 0; j--) {
    const at = (<usize>j) << 3, before = get(WEIGHTS + at);
    store<f64>(WEIGHTS + at, get(SCALES + at) * (slope ? before * rate + get(RATES + at) * product : before * product));
    rate = rate * (x - <f64>j) + product;
    product *= x - <f64>j;
  }
}

/** One position, for a run of `bytes` in each of the table's rows. */
function point(sample: usize, table: usize, nodes: i32, row: usize, bytes: usize, x: f64, slope: bool, deposit: bool): void {
  if (!(x < <f64>(nodes + 3) && x > -1)) return;
  const first = max(<i32>Math.floor(x) - 3, 0), count = min(POINTS, nodes - first);
  weigh(x - <f64>first, slope);
  table += <usize>first * row;
  let i: usize = 0;
  if (count == POINTS && !deposit) {
    const w0 = both(WEIGHTS), w1 = both(WEIGHTS + 8), w2 = both(WEIGHTS + 16), w3 = both(WEIGHTS + 24);
    const w4 = both(WEIGHTS + 32), w5 = both(WEIGHTS + 40), w6 = both(WEIGHTS + 48), w7 = both(WEIGHTS + 56);
    for (; i + 16 <= bytes; i += 16) {
      let p = table + i;
      let sum = times(w0, pair(p));
      sum = madd(sum, w1, pair((p += row))); sum = madd(sum, w2, pair((p += row)));
      sum = madd(sum, w3, pair((p += row))); sum = madd(sum, w4, pair((p += row)));
      sum = madd(sum, w5, pair((p += row))); sum = madd(sum, w6, pair((p += row)));
      addPairTo(sample + i, madd(sum, w7, pair(p + row)));
    }
  }
  if (deposit) {
    for (let j: usize = 0; j < <usize>count; j++) axpy(table + j * row, get(WEIGHTS + 8 * j), sample, bytes);
    return;
  }
  for (; i < bytes; i += 8) {
    let sum = 0.0;
    for (let j: usize = 0; j < <usize>count; j++) sum += get(WEIGHTS + 8 * j) * get(table + j * row + i);
    addTo(sample + i, sum);
  }
}

export function resampleAdd(
  rows: i32, cols: i32, samples: usize, table: usize, nodes: i32,
  positions: usize, perElement: bool, slope: bool, deposit: bool,
): void {
  const row = (<usize>cols) << 3, run: usize = perElement ? 8 : row;
  for (let r = 0; r < rows; r++, samples += row) {
    for (let i: usize = 0; i < row; i += run, positions += 8) {
      point(samples + i, table + i, nodes, row, run, get(positions), slope, deposit);
    }
  }
}

// Integrals of a mesh's interpolating polynomials against a parabola convolved with a box; see ../smear.ts.
// Times are taken from the window's centre, so that a narrow window's edges suffer no rounding.
import { addPairTo, get, madd, minus, pair, plus, times, twice } from './lanes';

/** Bytes for one interval of the mesh: a 6 × 6 matrix of coefficients, then its six polynomials at four points. */
const INTERVAL: usize = 480;
const GAUSS: usize = memory.data<f64>([
  0.06943184420297371, 0.33000947820757187, 0.6699905217924281, 0.9305681557970262,
  0.17392742256872692, 0.32607257743127305, 0.32607257743127305, 0.17392742256872692,
], 16);
const BASIS: usize = memory.data(4 * 48, 16);
const BREAKS: usize = memory.data(32, 16);

/** An interval's six polynomials, at u between 0 and 1. */
@inline function evaluate(out: usize, coefficients: usize, u: f64): void {
  const x = twice(u);
  for (let i: usize = 0; i < 48; i += 16) {
    const c = coefficients + i;
    let sum = madd(v128.load(c, 192), x, v128.load(c, 240));
    sum = madd(v128.load(c, 96), x, madd(v128.load(c, 144), x, sum));
    v128.store(out + i, madd(pair(c), x, madd(v128.load(c, 48), x, sum)));
  }
}

/** Adds the polynomials at the four points, weighted by the lanes of `early` and `late`, to six entries of a row. */
@inline function gather(row: usize, basis: usize, early: v128, late: v128): void {
  const k0 = v128.shuffle<f64>(early, early, 0, 0), k1 = v128.shuffle<f64>(early, early, 1, 1);
  const k2 = v128.shuffle<f64>(late, late, 0, 0), k3 = v128.shuffle<f64>(late, late, 1, 1);
  addPairTo(row, madd(madd(madd(times(k0, pair(basis)), k1, v128.load(basis, 48)), k2, v128.load(basis, 96)), k3, v128.load(basis, 144)));
  addPairTo(row + 16, madd(madd(madd(times(k0, v128.load(basis, 16)), k1, v128.load(basis, 64)), k2, v128.load(basis, 112)), k3, v128.load(basis, 160)));
  addPairTo(row + 32, madd(madd(madd(times(k0, v128.load(basis, 32)), k1, v128.load(basis, 80)), k2, v128.load(basis, 128)), k3, v128.load(basis, 176)));
}

/** WebAssembly's own minimum is slow, for the sake of NaN. */
@inline function lesser(a: f64, b: f64): f64 { return a < b ? a : b; }

@inline function clip(x: v128, low: v128): v128 { return f64x2.pmin(f64x2.pmax(x, low), twice(1)); }

/** ∫ (1 − x²) dx from b to a. */
@inline function area(a: v128, b: v128): v128 {
  return times(minus(a, b), madd(twice(1), twice(-1.0 / 3), madd(times(a, plus(a, b)), b, b)));
}

/** 1 − x² where x was not clipped, and 0 where it was. */
@inline function height(x: v128, clipped: v128): v128 { return v128.and(minus(twice(1), times(x, x)), f64x2.eq(x, clipped)); }

export function smear(
  windows: i32, nodes: i32, behind: i32, out: usize, partials: usize, instants: usize, intervals: usize,
  centres: usize, widths: usize, radii: usize, radiusStep: usize, growth: f64, end: f64, lowest: f64,
): void {
  const row = (<usize>nodes) << 3, plane = <usize>windows * row;
  const low = twice(lowest), slope = twice(growth), norm = lowest < 0 ? 0.75 : 1.5;
  for (let w: usize = 0; w < <usize>windows; w++) {
    let centre = get(centres + 8 * w), width = get(widths + 8 * w), radius = get(radii + w * radiusStep);
    // An instant is a very short window, and no crossing a very small sphere, so that one formula serves all.
    const least = 1e-7 * (abs(centre) + get(instants + 8)) + 1e-6 * radius;
    if (width == 0 && radius == 0) centre += least;
    width = max(width, least);
    radius = max(radius, 1e-4 * width + 0.1 * least) + growth * centre;
    const half = width / 2, longest = 1 / (1 + lowest * growth), shortest = 1 / (1 + growth);
    const opens = (half - radius) * shortest, closes = (-half - lowest * radius) * longest;
    store<f64>(BREAKS, min(opens, closes));
    store<f64>(BREAKS, max(opens, closes), 8);
    store<f64>(BREAKS, Infinity, 16);
    let from = max((-half - radius) * shortest, -centre);
    const last = (half - lowest * radius) * longest, stop = min(last, end - centre);
    if (!(from <= stop) || radius <= 0) continue;

    let interval: usize = 0, next = BREAKS;
    while (<i32>interval < nodes - 6 + behind && get(instants + 8 * interval + 8) - centre <= from) interval++;
    const r0 = twice(radius), edge = twice(half), fixed = twice(1 / radius);
    for (;;) {
      while (get(next) <= from) next += 8;
      const left = get(instants + 8 * interval) - centre, right = get(instants + 8 * interval + 8) - centre;
      const to = lesser(lesser(right, stop), get(next)), length = to - from;
      const coefficients = intervals + interval * INTERVAL;
      let basis = coefficients + 288;
      if (from != left || to != right) {
        basis = BASIS;
        const scale = 1 / (right - left);
        for (let g: usize = 0; g < 4; g++) evaluate(BASIS + 48 * g, coefficients, (from - left + length * get(GAUSS + 8 * g)) * scale);
      }
      const at = w * row + 8 * <usize>max(<i32>interval - behind, 0);
      const s0 = madd(twice(from), twice(length), pair(GAUSS)), s1 = madd(twice(from), twice(length), pair(GAUSS + 16));
      const size = twice((length * norm) / width);
      const g0 = times(size, pair(GAUSS + 32)), g1 = times(size, pair(GAUSS + 48));
      const i0 = growth == 0 ? fixed : f64x2.div(twice(1), madd(r0, slope, s0));
      const i1 = growth == 0 ? fixed : f64x2.div(twice(1), madd(r0, slope, s1));
      const a0 = times(minus(edge, s0), i0), b0 = times(minus(f64x2.neg(edge), s0), i0);
      const a1 = times(minus(edge, s1), i1), b1 = times(minus(f64x2.neg(edge), s1), i1);
      const ca0 = clip(a0, low), cb0 = clip(b0, low), ca1 = clip(a1, low), cb1 = clip(b1, low);
      const k0 = times(g0, area(ca0, cb0)), k1 = times(g1, area(ca1, cb1));
      gather(out + at, basis, k0, k1);
      if (partials) {
        const ha0 = times(times(g0, i0), height(a0, ca0)), hb0 = times(times(g0, i0), height(b0, cb0));
        const ha1 = times(times(g1, i1), height(a1, ca1)), hb1 = times(times(g1, i1), height(b1, cb1));
        const thinning = twice(-1 / width), mean = twice(0.5);
        const byRadius0 = minus(times(hb0, cb0), times(ha0, ca0)), byRadius1 = minus(times(hb1, cb1), times(ha1, ca1));
        gather(partials + at, basis, minus(ha0, hb0), minus(ha1, hb1));
        gather(partials + plane + at, basis, madd(times(k0, thinning), mean, plus(ha0, hb0)), madd(times(k1, thinning), mean, plus(ha1, hb1)));
        gather(partials + 2 * plane + at, basis, byRadius0, byRadius1);
        if (growth != 0) {
          gather(partials + 4 * plane + at, basis, times(byRadius0, plus(s0, twice(centre))), times(byRadius1, plus(s1, twice(centre))));
        }
        if (to == stop && stop < last) {
          // The mesh ends inside the window, so moving its end adds the integrand there.
          const inverse = twice(1 / (radius + growth * stop));
          const kernel = area(clip(times(twice(half - stop), inverse), low), clip(times(twice(-half - stop), inverse), low));
          evaluate(BASIS, coefficients, (stop - left) / (right - left));
          const k = times(kernel, twice(norm / width));
          for (let i: usize = 0; i < 48; i += 16) addPairTo(partials + 3 * plane + at + i, times(k, pair(BASIS + i)));
        }
      }
      if (!(to < stop)) break;
      if (to == right) interval++;
      from = to;
    }
  }
}

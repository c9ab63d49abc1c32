import { madd, minus, pair, times, twice } from './lanes';

/** exp of both lanes, to 2 ulp: 2ᵏ times a Taylor polynomial on ±ln 2 / 2. It is 0 below −708 and Infinity above 709. */
@inline function exponentials(x: v128): v128 {
  const k = f64x2.nearest(times(x, twice(Math.LOG2E)));
  const r = minus(minus(x, times(k, twice(0.6931471803691238))), times(k, twice(1.9082149292705877e-10)));
  const r2 = times(r, r);
  let even = madd(twice(1.0 / 3628800), r2, twice(1.0 / 479001600)), odd = madd(twice(1.0 / 39916800), r2, twice(1.0 / 6227020800));
  even = madd(twice(1.0 / 720), r2, madd(twice(1.0 / 40320), r2, even));
  odd = madd(twice(1.0 / 5040), r2, madd(twice(1.0 / 362880), r2, odd));
  even = madd(twice(0.5), r2, madd(twice(1.0 / 24), r2, even));
  odd = madd(twice(1.0 / 6), r2, madd(twice(1.0 / 120), r2, odd));
  const series = f64x2.add(twice(1), madd(r, r2, madd(even, r, odd)));
  // Adding 2⁵² leaves k + 1023 in the low bits, from where a shift makes it an exponent.
  const result = times(series, i64x2.shl(f64x2.add(k, twice(4503599627371519.0)), 52));
  return v128.bitselect(twice(Infinity), v128.andnot(result, f64x2.lt(x, twice(-708))), f64x2.gt(x, twice(709)));
}

export function exponential(count: i32, out: usize, x: usize): void {
  for (let i: usize = 0; i < (<usize>count) << 3; i += 16) v128.store(out + i, exponentials(pair(x + i)));
}

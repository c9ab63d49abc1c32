// Short names for the two-lane operations, without which the kernels are unreadable.

@inline export function get(at: usize): f64 { return load<f64>(at); }
@inline export function pair(at: usize): v128 { return v128.load(at); }
@inline export function both(at: usize): v128 { return v128.load64_splat(at); }
@inline export function twice(x: f64): v128 { return f64x2.splat(x); }
@inline export function plus(a: v128, b: v128): v128 { return f64x2.add(a, b); }
@inline export function minus(a: v128, b: v128): v128 { return f64x2.sub(a, b); }
@inline export function times(a: v128, b: v128): v128 { return f64x2.mul(a, b); }
/** sum + a b. Node 20 has no fused instruction. */
@inline export function madd(sum: v128, a: v128, b: v128): v128 { return f64x2.add(sum, f64x2.mul(a, b)); }
@inline export function total(a: v128): f64 { return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1); }
@inline export function addTo(at: usize, x: f64): void { store<f64>(at, load<f64>(at) + x); }
@inline export function addPairTo(at: usize, x: v128): void { v128.store(at, f64x2.add(v128.load(at), x)); }

/** out += factor × a, over `bytes`. */
@inline export function axpy(out: usize, factor: f64, a: usize, bytes: usize): void {
  const f = twice(factor);
  let i: usize = 0;
  for (; i + 16 <= bytes; i += 16) addPairTo(out + i, times(f, pair(a + i)));
  if (i < bytes) addTo(out + i, factor * get(a + i));
}

@inline export function dot(a: usize, b: usize, bytes: usize): f64 {
  let even = twice(0), odd = twice(0);
  let i: usize = 0;
  for (; i + 32 <= bytes; i += 32) {
    even = madd(even, pair(a + i), pair(b + i));
    odd = madd(odd, v128.load(a + i, 16), v128.load(b + i, 16));
  }
  let sum = total(plus(even, odd));
  for (; i < bytes; i += 8) sum += get(a + i) * get(b + i);
  return sum;
}

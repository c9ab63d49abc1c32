// yᵢ = cᵢ · terms + sᵢ exp(aᵢ · y) vᵢ, where each term is an earlier one, its parent, times a coordinate before i. For each
// i the table holds sᵢ, the lengths of aᵢ and cᵢ and the number of terms that yᵢ brings, and then aᵢ, cᵢ and those terms'
// parents. `work` keeps each width and place in the table, and then the terms and their adjoints.
import { addTo, axpy, dot, get } from './lanes';

@inline function bytesAt(at: usize): usize { return (<usize>(<i32>get(at))) << 3; }

export function bendForward(size: i32, y: usize, v: usize, table: usize, work: usize): f64 {
  const bytes = (<usize>size) << 3;
  const terms = work + 2 * bytes;
  let next = terms + 8, logTaper = 0.0;
  store<f64>(terms, 1);
  for (let i: usize = 0; i < bytes; i += 8) {
    const tapers = table + 32, coefficients = tapers + bytesAt(table + 8), parents = coefficients + bytesAt(table + 16);
    const taper = dot(tapers, y, coefficients - tapers);
    const width = taper == 0 ? get(table) : get(table) * Math.exp(taper);
    const own = dot(coefficients, terms, parents - coefficients) + width * get(v + i);
    store<f64>(y + i, own);
    store<f64>(work + i, width);
    store<u32>(work + bytes + i, table);
    store<u32>(work + bytes + i, next, 4);
    logTaper += taper;
    table = parents + bytesAt(table + 24);
    for (let p = parents; p < table; p += 8, next += 8) store<f64>(next, get(terms + bytesAt(p)) * own);
  }
  return logTaper;
}

export function bendBack(size: i32, gradient: usize, y: usize, v: usize, work: usize, count: i32): void {
  const bytes = (<usize>size) << 3, toAdjoint = (<usize>count) << 3;
  const terms = work + 2 * bytes;
  memory.fill(terms + toAdjoint, 0, toAdjoint);
  for (let i = bytes; i > 0; ) {
    i -= 8;
    const table = <usize>load<u32>(work + bytes + i), first = <usize>load<u32>(work + bytes + i, 4) + toAdjoint;
    const tapers = table + 32, coefficients = tapers + bytesAt(table + 8), parents = coefficients + bytesAt(table + 16);
    const own = get(y + i);
    let slope = get(gradient + i);
    for (let t = bytesAt(table + 24); t > 0; ) {
      t -= 8;
      const parent = terms + bytesAt(parents + t), adjoint = get(first + t);
      addTo(parent + toAdjoint, adjoint * own);
      slope += adjoint * get(parent);
    }
    axpy(terms + toAdjoint, slope, coefficients, parents - coefficients);
    slope *= get(work + i);
    store<f64>(gradient + i, slope);
    axpy(gradient, slope * get(v + i) + 1, tapers, coefficients - tapers);
  }
}

// Plain lists of numbers, which carry no derivatives.

export type Vector = ArrayLike<number>;

/** A loop, because `Array.from({ length })` is ten times slower and these sit in every move. */
function tabulate<T>(length: number, at: (i: number) => T): T[] {
  const items: T[] = [];
  for (let i = 0; i < length; i++) items.push(at(i));
  return items;
}

export const range = (length: number): number[] => tabulate(length, (i) => i);
export const zeros = (length: number): number[] => tabulate(length, () => 0);
export const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
export const clamp = (x: number, low: number, high: number): number => Math.min(high, Math.max(low, x));
export const column = (rows: readonly Vector[], k: number): number[] => rows.map((row) => row[k]);

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** a + factor × b. */
export function along(a: readonly number[], factor: number, b: Vector): number[] {
  return a.map((value, i) => value + factor * b[i]);
}

/** At most `count` items, evenly spaced. */
export function spaced<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  return range(count).map((i) => items[Math.floor(((i + 0.5) * items.length) / count)]);
}

/** The least and greatest finite value, or [Infinity, −Infinity]. Spreading into `Math.min` fails on long arrays. */
export function extent(values: Iterable<number>): [number, number] {
  let [min, max] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return [min, max];
}

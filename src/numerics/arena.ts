import { type Address, kernels } from './kernels.js';
import { SolverLimit } from './solver-limit.js';

const PAGE = 65536;
/** The kernels' own tables and scratch rows lie below this. */
const SHELF = 2 * PAGE;
/** From there to here stand copies of constant tables, which outlast an evaluation. */
const BOTTOM = SHELF + 128 * PAGE;
/** Addresses stay positive as 32-bit integers. */
const CEILING = 2 ** 31 - PAGE;

/** The kernels' memory. Allocating can replace it, so never hold it across an allocation. */
export let heap = new Float64Array(kernels.memory.buffer);
/** The same memory, in single precision. */
export let singles = new Float32Array(kernels.memory.buffer);
let top = BOTTOM;
let capacity = heap.byteLength;

/** Room for `count` numbers, holding whatever was there before. It lasts until the enclosing `scoped` returns. */
export function reserve(count: number): Address {
  const at = top;
  const next = at + 8 * (count + (count & 1));
  // Two-lane kernels may read a little past the end of an array.
  if (next + 64 > capacity) {
    if (!(next < CEILING)) throw new SolverLimit('one evaluation needs more than 2 GB', 'Use fewer points or times.');
    const wanted = Math.min(1.25 * next, CEILING + PAGE);
    try {
      kernels.memory.grow(Math.floor((wanted - heap.byteLength) / PAGE) + (wanted < CEILING ? 1 : 0));
    } catch {
      throw new SolverLimit(
        `the system refused ${Math.round(wanted / 2 ** 20)} MB of memory`,
        'Allow more, or use fewer workers.',
      );
    }
    heap = new Float64Array(kernels.memory.buffer);
    singles = new Float32Array(heap.buffer);
    capacity = heap.byteLength;
  }
  top = next | 0;
  return at;
}

export function clear(at: Address, count: number): void {
  const first = at >> 3;
  if (count > 32) heap.fill(0, first, first + count);
  else for (let i = 0; i < count; i++) heap[first + i] = 0;
}

export function reserveZeros(count: number): Address {
  const at = reserve(count);
  clear(at, count);
  return at;
}

export function copy(to: Address, from: Address, count: number): void {
  if (count === 1) heap[to >> 3] = heap[from >> 3];
  else heap.copyWithin(to >> 3, from >> 3, (from >> 3) + count);
}

export function stored(values: ArrayLike<number>): Address {
  const at = reserve(values.length);
  heap.set(values, at >> 3);
  return at;
}

export function fetched(at: Address, count: number): number[] {
  const values: number[] = [];
  for (let i = 0; i < count; i++) values.push(heap[(at >> 3) + i]);
  return values;
}

export function storeIntegers(values: ArrayLike<number>): Address {
  const at = reserve((values.length + 1) >> 1);
  new Int32Array(heap.buffer, at, values.length).set(values);
  return at;
}

let shelved = new WeakMap<Float64Array, Address>();
let shelfTop = SHELF;
let shelfFull = false;

/** Where a table that never changes can be read. Copying the same ones in for every evaluation took 4% of its time. */
export function shelve(table: Float64Array): Address {
  let at = shelved.get(table);
  if (at !== undefined) return at;
  const next = shelfTop + 8 * (table.length + (table.length & 1));
  if (next > BOTTOM) {
    shelfFull ||= shelfTop > (SHELF + BOTTOM) / 2;
    at = reserve(table.length);
  } else {
    [at, shelfTop] = [shelfTop, next | 0];
    shelved.set(table, at);
  }
  heap.set(table, at >> 3);
  return at;
}

let depth = 0;
/** Memory below this is read again when derivatives are taken. 0 while none are wanted. */
export let pinned = 0;

/** Pins all that there is, or nothing, or up to where it was before. */
export function pin(upTo: boolean | Address): void {
  pinned = upTo === true ? top : upTo || 0;
}

/** The address of whatever has outlived its scope, while that is being watched for. No kernel can read there. */
export const STALE = -8;
/** What has been placed in the open scopes. It is kept only after `watchForStale`, since that slows a likelihood. */
export let placed: { at: Address }[] | undefined;

export function watchForStale(): void {
  placed ??= [];
}

/** Runs `work` and frees all that it allocated, so memory stays flat. A full shelf is emptied between evaluations. */
export function scoped<T>(work: () => T): T {
  if (depth++ === 0 && shelfFull) [shelved, shelfTop, shelfFull] = [new WeakMap(), SHELF, false];
  const mark = top;
  const before = placed?.length ?? 0;
  try {
    const result = work();
    if (pinned > mark) throw new Error('scoped work was differentiated, and its derivative would be lost');
    return result;
  } finally {
    top = mark;
    if (placed) for (const one of placed.splice(before)) if (one.at >= mark) one.at = STALE;
    depth--;
  }
}

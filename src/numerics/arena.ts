import { type Address, kernels } from './kernels.js';
import { SolverLimit } from './solver-limit.js';

const PAGE = 65536;
/** The kernels' own tables and scratch rows lie below this. */
const SHELF = 2 * PAGE;
/** From there to here stand copies of constant tables, which outlast an evaluation. */
const BOTTOM = SHELF + 32 * PAGE;
/** Addresses stay positive as 32-bit integers. */
const CEILING = 2 ** 31 - PAGE;

/** The kernels' memory. Allocating can replace it, so never hold it across an allocation. */
export let heap = new Float64Array(kernels.memory.buffer);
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
    kernels.memory.grow(Math.floor((wanted - heap.byteLength) / PAGE) + (wanted < CEILING ? 1 : 0));
    heap = new Float64Array(kernels.memory.buffer);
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
  heap.copyWithin(to >> 3, from >> 3, (from >> 3) + count);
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

export function pin(wanted: boolean): void {
  pinned = wanted ? top : 0;
}

/** Runs `work` and frees all that it allocated, so memory stays flat. A full shelf is emptied between evaluations. */
export function scoped<T>(work: () => T): T {
  if (depth++ === 0 && shelfFull) [shelved, shelfTop, shelfFull] = [new WeakMap(), SHELF, false];
  const mark = top;
  try {
    const result = work();
    if (pinned > mark) throw new Error('scoped work was differentiated, and its derivative would be lost');
    return result;
  } finally {
    top = mark;
    depth--;
  }
}

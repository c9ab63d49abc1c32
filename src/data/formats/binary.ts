import type { Cell } from '../table.js';

/** A big-endian element type, which FITS tables and VOTable streams share. */
export interface ElementType {
  size: number;
  read(bytes: Buffer, at: number): number | boolean;
}

const logical = (bytes: Buffer, at: number) => {
  const mark = String.fromCharCode(bytes[at]);
  return 'Tt1'.includes(mark) ? true : 'Ff0'.includes(mark) ? false : Number.NaN;
};

/** By FITS's letters. */
export const ELEMENT_TYPES: Record<string, ElementType | undefined> = {
  L: { size: 1, read: logical },
  B: { size: 1, read: (bytes, at) => bytes[at] },
  I: { size: 2, read: (bytes, at) => bytes.readInt16BE(at) },
  J: { size: 4, read: (bytes, at) => bytes.readInt32BE(at) },
  K: { size: 8, read: (bytes, at) => Number(bytes.readBigInt64BE(at)) },
  E: { size: 4, read: (bytes, at) => bytes.readFloatBE(at) },
  D: { size: 8, read: (bytes, at) => bytes.readDoubleBE(at) },
};

export function readElements(count: number, read: (index: number) => Cell, vector: boolean): Cell {
  return vector ? Array.from({ length: count }, (_, index) => read(index)) : read(0);
}

/** Text that is padded with spaces or ends at a zero byte. */
export const readString = (bytes: Buffer, at: number, length: number) =>
  bytes
    .toString('latin1', at, at + length)
    .split('\0', 1)[0]
    .trim();

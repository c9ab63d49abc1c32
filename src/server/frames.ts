import { endianness } from 'node:os';

/** Raised with any change that an older client or server would misread. python/src/flarefit/_frames.py has its twin. */
export const PROTOCOL = 1;
export const GREETING = `flarefit protocol ${PROTOCOL}\n`;

/*
 * A frame is two little-endian uint32, the lengths in bytes of a JSON header and of the doubles that follow it. In the
 * header `{ "$f8": [first, count] }` stands for a run of those doubles, which unlike JSON keep NaN and ±Infinity.
 */
const PREFIX = 8;
const DOUBLE = Float64Array.BYTES_PER_ELEMENT;

if (endianness() !== 'LE') throw new Error('The protocol needs a little-endian processor.');

/** Every Float64Array in the message travels in binary. */
export function encodeFrame(message: object): Buffer {
  const arrays: Uint8Array[] = [];
  let count = 0;
  const text = JSON.stringify(message, (_key, value: unknown) => {
    if (!(value instanceof Float64Array)) return value;
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    count += value.length;
    return { $f8: [count - value.length, value.length] };
  });
  const head = Buffer.from(' '.repeat(PREFIX) + text);
  head.writeUInt32LE(head.length - PREFIX, 0);
  head.writeUInt32LE(count * DOUBLE, 4);
  return Buffer.concat([head, ...arrays]);
}

/** Arrays come out as plain lists, which is what the library's schemas take. */
function restore(value: unknown, doubles: Buffer): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const parts = value as Record<string, unknown>;
  if ('$f8' in parts) {
    const [first, count] = parts.$f8 as [number, number];
    const list: number[] = [];
    for (let i = first; i < first + count; i++) list.push(doubles.readDoubleLE(i * DOUBLE));
    return list;
  }
  for (const key of Object.keys(parts)) parts[key] = restore(parts[key], doubles);
  return parts;
}

/** Gives a function that takes a stream's chunks, however they are cut, and returns the messages that each completes. */
export function frameReader(): (chunk: Buffer) => unknown[] {
  let chunks: Buffer[] = [];
  let held = 0;
  let needed = PREFIX;
  return (chunk) => {
    chunks.push(chunk);
    held += chunk.length;
    const messages: unknown[] = [];
    while (held >= needed) {
      const bytes = chunks.length > 1 ? Buffer.concat(chunks) : chunks[0];
      const headerEnd = PREFIX + bytes.readUInt32LE(0);
      needed = headerEnd + bytes.readUInt32LE(4);
      chunks = [bytes];
      if (held < needed) break;
      const header: unknown = JSON.parse(bytes.toString('utf8', PREFIX, headerEnd));
      messages.push(restore(header, bytes.subarray(headerEnd, needed)));
      held -= needed;
      chunks = held ? [bytes.subarray(needed)] : [];
      needed = PREFIX;
    }
    return messages;
  };
}

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeFrame, frameReader, PROTOCOL } from '../../src/server/frames.js';

test('a frame of version 1, as the Python client writes it, is read', () => {
  const frame = Buffer.concat([
    Buffer.from('\x16\0\0\0\x10\0\0\0{"x": {"$f8": [0, 2]}}'),
    Buffer.from('000000000000f83f000000000000f0ff', 'hex'),
  ]);
  expect(PROTOCOL).toBe(1);
  expect(frameReader()(frame)).toEqual([{ x: [1.5, -Infinity] }]);
});

test('messages come out whole, every double intact, wherever the stream is cut', () => {
  const message = fc.record({ text: fc.string({ unit: 'grapheme' }), a: fc.float64Array(), b: fc.float64Array() });
  fc.assert(
    fc.property(fc.array(message, { minLength: 1 }), fc.integer({ min: 1, max: 300 }), (messages, size) => {
      const stream = Buffer.concat(messages.map(encodeFrame));
      const read = frameReader();
      const found: unknown[] = [];
      for (let i = 0; i < stream.length; i += size) found.push(...read(stream.subarray(i, i + size)));
      expect(found).toEqual(messages.map(({ text, a, b }) => ({ text, a: [...a], b: [...b] })));
    }),
    { seed: 1 },
  );
});

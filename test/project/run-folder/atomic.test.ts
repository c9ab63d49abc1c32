import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { removePartials, writeAtomic } from '../../../src/project/run-folder/atomic.js';
import { readStored, writeStored } from '../../../src/project/run-folder/stored.js';
import { folderWith } from '../../support/command.js';
import { built, startScript, until } from './support.js';

test('a reader never sees a mix of two versions, nor does a kill leave one', async () => {
  const size = 1 << 20;
  const folder = folderWith({ file: Buffer.alloc(size) });
  const path = join(folder, 'file');
  const { child, ended } = startScript(`
    import { writeAtomic } from ${built('project/run-folder/atomic.js')};
    for (let i = 0; ; i++) writeAtomic(${JSON.stringify(path)}, Buffer.alloc(${size}, i % 256));`);
  const seen = new Set();
  const look = () => {
    const bytes = readFileSync(path);
    expect(bytes.equals(Buffer.alloc(size, bytes[0]))).toBe(true);
    return seen.add(bytes[0]).size >= 30;
  };
  await until(look, 1);
  child.kill('SIGKILL');
  await ended;
  look();
  removePartials(folder);
  expect(readdirSync(folder)).toEqual(['file']);
});

test('a failed write leaves nothing behind', () => {
  const folder = folderWith();
  mkdirSync(join(folder, 'taken'));
  expect(() => writeAtomic(join(folder, 'taken'), 'text')).toThrow();
  expect(readdirSync(folder)).toEqual(['taken']);
});

test('a stored file of a later version, another format or cut short is refused by name', () => {
  const folder = folderWith({ later: '{"format":"flarefit-run","version":2}', cut: '{"format":"flarefit-run","ver' });
  writeStored(join(folder, 'task'), 'task', { seconds: 1 });
  expect(readStored(join(folder, 'task'), 'task', '')).toEqual({ seconds: 1 });
  expect(readStored(join(folder, 'none'), 'task', '')).toBeUndefined();
  expect(() => readStored(join(folder, 'later'), 'run', '')).toThrow(/later: .*version 2.*\n.*Upgrade/);
  expect(() => readStored(join(folder, 'cut'), 'run', 'Restore it.')).toThrow(/cut: .*damaged.*\n.*Restore it/);
  expect(() => readStored(join(folder, 'task'), 'run', '')).toThrow(/damaged/);
});

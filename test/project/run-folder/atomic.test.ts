import { mkdirSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { removePartials, writeAtomic } from '../../../src/project/run-folder/atomic.js';
import { readStored, writeStored } from '../../../src/project/run-folder/stored.js';
import { folderWith } from '../../support/command.js';
import { built, startScript, until } from './support.js';

vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>();
  return { ...fs, renameSync: vi.fn(fs.renameSync) };
});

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
  expect(() => writeAtomic(join(folder, 'taken'), 'text')).toThrow(/taken: .*a folder has that name/);
  expect(readdirSync(folder)).toEqual(['taken']);
});

/** Has the next renames fail, as Windows does while another program has the file open. Gives the pauses taken. */
function refuseRenames(...codes: string[]) {
  const pauses = vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  onTestFinished(() => {
    pauses.mockRestore();
    vi.mocked(renameSync).mockReset();
  });
  for (const code of codes) {
    vi.mocked(renameSync).mockImplementationOnce(() => {
      throw Object.assign(new Error(code), { code, syscall: 'rename' });
    });
  }
  return pauses;
}

test('a file that is open elsewhere for a moment is replaced once it is free', () => {
  const folder = folderWith({ file: 'old' });
  const pauses = refuseRenames('EPERM', 'EBUSY', 'EACCES');
  writeAtomic(join(folder, 'file'), 'new');
  expect(readFileSync(join(folder, 'file'), 'utf8')).toBe('new');
  expect(pauses).toHaveBeenCalledTimes(3);
});

test.each([
  ['EPERM', /file: could not be written, as permission .*\n.*close any program that has it open/, 11],
  ['ENOSPC', /file: could not be written, as the disk is full .*\n.*Free some space/, 0],
  ['EIO', /file: could not be written, .*\(EIO\)\n.*Check the disk/, 0],
])('a lasting %s keeps the old file, and is reported', (code, message, waits) => {
  const folder = folderWith({ file: 'old' });
  const pauses = refuseRenames(...Array(50).fill(code));
  expect(() => writeAtomic(join(folder, 'file'), 'new')).toThrow(message);
  expect(pauses).toHaveBeenCalledTimes(waits);
  expect([readdirSync(folder), readFileSync(join(folder, 'file'), 'utf8')]).toEqual([['file'], 'old']);
});

test('a stored file of a later version, another format or cut short is refused by name', () => {
  const folder = folderWith({ later: '{"format":"flarefit-run","version":9}', cut: '{"format":"flarefit-run","ver' });
  writeStored(join(folder, 'task'), 'task', { seconds: 1 });
  expect(readStored(join(folder, 'task'), 'task', '')).toEqual({ seconds: 1 });
  expect(readStored(join(folder, 'none'), 'task', '')).toBeUndefined();
  expect(() => readStored(join(folder, 'later'), 'run', '')).toThrow(/later: .*version 9.*\n.*Upgrade/);
  expect(() => readStored(join(folder, 'cut'), 'run', 'Restore it.')).toThrow(/cut: .*damaged.*\n.*Restore it/);
  expect(() => readStored(join(folder, 'task'), 'run', '')).toThrow(/damaged/);
});

test('an earlier version is taken through each later upgrade, in order', () => {
  const folder = folderWith({ state: '{"format":"flarefit-state","version":2,"seen":[]}' });
  const step =
    (from: number) =>
    ({ seen }) => ({ seen: [...seen, from] });
  expect(readStored(join(folder, 'state'), 'state', '', { 1: step(1), 2: step(2), 3: step(3), 4: step(4) })).toEqual({
    seen: [2, 3, 4],
  });
});

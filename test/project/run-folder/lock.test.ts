import { readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { acquireLock, holders, LEASE_SECONDS } from '../../../src/project/run-folder/lock.js';
import { folderWith } from '../../support/command.js';
import { built, startScript, until } from './support.js';

const IMPORT = `import { acquireLock } from ${built('project/run-folder/lock.js')};`;
const ELSEWHERE = JSON.stringify({ host: 'node17', pid: 4242, space: 'another kernel', born: '1' });

function silence(path: string, seconds: number) {
  const then = Date.now() / 1000 - seconds;
  utimesSync(path, then, then);
}

test('a second writer is refused until the first lets go', async () => {
  const folder = folderWith();
  const lock = await acquireLock(folder);
  await expect(acquireLock(folder)).rejects.toThrow(`being written by process ${process.pid}`);
  lock.release();
  expect(holders(folder)).toEqual([]);
  (await acquireLock(folder)).release();
});

test('array elements work side by side, but never beside a writer of the whole run', async () => {
  const folder = folderWith();
  const elements = [await acquireLock(folder, 'element-0'), await acquireLock(folder, 'element-1')];
  await expect(acquireLock(folder, 'element-1')).rejects.toThrow('being written');
  await expect(acquireLock(folder)).rejects.toThrow('being written');
  for (const lock of elements) lock.confirm();
  for (const lock of elements) lock.release();
  const whole = await acquireLock(folder);
  await expect(acquireLock(folder, 'element-2')).rejects.toThrow('being written');
  whole.release();
});

test('the lock of a killed process is free at once', async () => {
  const folder = folderWith();
  const { child, ended } = startScript(
    `${IMPORT} await acquireLock(${JSON.stringify(folder)}); setInterval(() => {}, 1000);`,
  );
  await until(() => holders(folder).length > 0);
  await expect(acquireLock(folder)).rejects.toThrow(`process ${child.pid}`);
  child.kill('SIGKILL');
  await ended;
  (await acquireLock(folder)).release();
});

test('a holder on another host keeps the lock until its lease runs out', async () => {
  const folder = folderWith({ 'locks/run.7': ELSEWHERE });
  await expect(acquireLock(folder)).rejects.toThrow(/process 4242 on node17[\s\S]*lapses/);
  silence(join(folder, 'locks/run.7'), LEASE_SECONDS + 1);
  (await acquireLock(folder)).release();
});

test.each(['run', 'element-3'])('a holder of %s that was taken for dead may not write when it wakes', async (name) => {
  const folder = folderWith();
  const sleeper = await acquireLock(folder, name);
  const path = join(folder, `locks/${name}.1`);
  writeFileSync(path, ELSEWHERE);
  silence(path, LEASE_SECONDS + 1);
  const heir = await acquireLock(folder);
  expect(() => sleeper.confirm()).toThrow('taken over');
  sleeper.release();
  heir.confirm();
  expect(holders(folder)).toHaveLength(1);
  heir.release();
});

test('processes that race for an abandoned lock, and then for each other’s, lose no update', async () => {
  const folder = folderWith({ 'locks/run.1': ELSEWHERE, count: '0' });
  silence(join(folder, 'locks/run.1'), LEASE_SECONDS + 1);
  const script = `${IMPORT}
    import { readFileSync, writeFileSync } from 'node:fs';
    import { setTimeout as sleep } from 'node:timers/promises';
    process.chdir(${JSON.stringify(folder)});
    for (let i = 0; i < 25; i++) {
      const lock = await acquireLock('.', 'run', 150);
      const count = Number(readFileSync('count', 'utf8'));
      await sleep(2);
      writeFileSync('count', String(count + 1));
      lock.release();
      await sleep(3);
    }`;
  const ends = await Promise.all(Array.from({ length: 4 }, () => startScript(script).ended));
  expect(ends.map(({ stderr }) => stderr).join('')).toBe('');
  expect(readFileSync(join(folder, 'count'), 'utf8')).toBe('100');
});

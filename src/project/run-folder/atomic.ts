import { randomBytes } from 'node:crypto';
import { closeSync, fsyncSync, mkdirSync, openSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const PARTIAL = /^\..+\.[0-9a-f]{12}\.partial$/;

export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** A name beside `path` that no other process, on any host, will choose. */
export const partialPath = (path: string): string =>
  join(dirname(path), `.${basename(path)}.${randomBytes(6).toString('hex')}.partial`);

const isPartial = (name: string): boolean => PARTIAL.test(name);

/** What Windows, or a drive that it serves, answers while a reader, an indexer or a virus scanner has the file open. */
const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];
/** Milliseconds between tries, 5 s in all. */
const PAUSES = [10, 20, 40, 80, 150, 200, 500, 1000, 1000, 1000, 1000];

/** Renames over a file, and waits if it is in use. graceful-fs does so only for the asynchronous rename. */
export function rename(from: string, to: string): void {
  for (let tries = 0; ; tries++) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!(error instanceof Error && IN_USE.includes(errorCode(error) ?? ''))) throw error;
      if (tries === PAUSES.length) {
        error.message += `\n  Close any program that has ${to} open, check that you may replace it, and run the same command.`;
        throw error;
      }
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSES[tries]);
    }
  }
}

/** Replaces a file so that a reader, or a crash at any moment, finds the old content or the new and never a mix. */
export function writeAtomic(path: string, content: string | Uint8Array): void {
  const partial = partialPath(path);
  mkdirSync(dirname(path), { recursive: true });
  try {
    const file = openSync(partial, 'wx');
    try {
      writeFileSync(file, content);
      // Without this a power cut can leave the new name on an empty file, and NFS reports a full disk too late.
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    rename(partial, path);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error;
  }
}

/** The names in a folder; none if it does not exist. */
export function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return [];
    throw error;
  }
}

/** Clears what a killed writer left half written. Only the holder of the folder's lock may call it. */
export function removePartials(folder: string): void {
  for (const name of listFolder(folder).filter(isPartial)) rmSync(join(folder, name), { force: true });
}

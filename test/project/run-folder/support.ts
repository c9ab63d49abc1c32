import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { onTestFinished } from 'vitest';
import { ROOT } from '../../support/command.js';

/** A built module's URL, as source text for a child process to import. */
export const built = (path: string) => JSON.stringify(pathToFileURL(join(ROOT, 'dist', path)).href);

/** Starts a process that is killed, at the latest, when the test ends. */
export function start(command: string, args: string[], options = {}) {
  const child = spawn(command, args, options);
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  const ended = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, ...output })));
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, output, ended };
}

export const startScript = (source: string) => start(process.execPath, ['--input-type=module', '-e', source]);

export async function until(condition: () => unknown, pause = 10) {
  const deadline = Date.now() + 170_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`never came true: ${condition.toString()}`);
    await sleep(pause);
  }
}

/** Skips the test if the command fails, unless CI is set. */
export function need(context, what: string, command: string, ...args: string[]) {
  if (process.env.CI !== 'true' && spawnSync(command, args).status !== 0) context.skip(`${what} is missing`);
}

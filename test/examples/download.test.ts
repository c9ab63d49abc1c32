import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith, ROOT } from '../support/command.js';

const CONTENT = 'time flux\n1 2\n';

/** A copy of the script whose only source is a server on loopback. */
async function setUp(status: number, body: string) {
  const requests: unknown[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.writeHead(status).end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    server.close();
  });
  const url = `http://127.0.0.1:${server.address().port}/lc.txt`;
  const sha256 = createHash('sha256').update(CONTENT).digest('hex');
  const folder = folderWith({
    'download.mjs': readFileSync(join(ROOT, 'examples/download.mjs')),
    'sources.json': JSON.stringify({ flare: [{ name: 'lc.txt', url, sha256 }] }),
    'mine/deep/renamed.txt': CONTENT,
    'wrong/lc.txt': 'other',
  });
  const run = (...args: string[]) =>
    new Promise((resolve) => {
      execFile(process.execPath, ['download.mjs', ...args], { cwd: folder }, (error, _stdout, stderr) => {
        resolve({ status: error?.code ?? 0, stderr });
      });
    });
  return { run, requests, data: join(folder, 'flare/data') };
}

test('a file is downloaded once, and an edited copy is kept', async () => {
  const { run, requests, data } = await setUp(200, CONTENT);
  expect(await run('flare')).toEqual({ status: 0, stderr: '' });
  expect(readFileSync(join(data, 'lc.txt'), 'utf8')).toBe(CONTENT);
  expect(await run('flare')).toEqual({ status: 0, stderr: '' });
  expect(requests).toEqual(['/lc.txt']);

  writeFileSync(join(data, 'lc.txt'), 'edited');
  expect(await run('flare')).toEqual({ status: 2, stderr: expect.stringMatching(/not the published file/) });
  expect(readFileSync(join(data, 'lc.txt'), 'utf8')).toBe('edited');
});

test.each([
  [200, /checksum/, 'other'],
  [404, /HTTP 404/, CONTENT],
  [200, /larger/, 'x'.repeat(2 ** 21)],
])('status %d with %s leaves no file', async (status, message, body) => {
  const { run, data } = await setUp(status, body);
  expect(await run('flare')).toEqual({ status: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(data)).toEqual([]);
});

test("a folder of the user's is searched by content, with no request", async () => {
  const { run, requests, data } = await setUp(200, CONTENT);
  expect(await run('flare', 'wrong')).toEqual({ status: 2, stderr: expect.stringMatching(/no file in wrong/) });
  expect(await run('flare', 'mine')).toEqual({ status: 0, stderr: '' });
  expect(readFileSync(join(data, 'lc.txt'), 'utf8')).toBe(CONTENT);
  expect(requests).toEqual([]);
});

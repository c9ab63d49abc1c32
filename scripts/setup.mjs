// Readies a checkout for `npm start` and `npm test`: installs and builds, each only if it is needed.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = 'dist/.built';

function npm(command) {
  // On Windows npm is a batch file, which only a shell can start.
  const { status } = spawnSync(`npm ${command}`, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function lastChange(path) {
  const stats = statSync(path);
  if (!stats.isDirectory()) return stats.mtimeMs;
  return Math.max(stats.mtimeMs, ...readdirSync(path).map((name) => lastChange(join(path, name))));
}

if (!existsSync('node_modules/typescript')) npm('ci --include=dev --ignore-scripts --no-audit --no-fund');

const inputs = ['src', 'scripts', 'package.json', 'tsconfig.json'];
if (!existsSync(STAMP) || inputs.some((path) => lastChange(path) > lastChange(STAMP))) {
  npm('run --silent build');
  writeFileSync(STAMP, '');
}

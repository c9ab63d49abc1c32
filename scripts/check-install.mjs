// Installs the last commit as users do, in empty folders outside the checkout, and uses each installation:
// from a git URL, and from a packed tarball, both locally and globally, with install scripts forbidden.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const EXAMPLE = 'examples/simulated-flare/flare.yaml';
const scratch = mkdtempSync(join(tmpdir(), 'flarefit-install-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const npm = (cwd, ...args) =>
  run(cwd, 'npm', ...args, '--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error');

function emptyFolder(name) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  return folder;
}

function fitExample(folder, command, installed) {
  const args = ['fit', join(installed, EXAMPLE), '--starts', '4', '--out', 'run', '--json', '--quiet'];
  const { converged, chi2, points } = JSON.parse(run(folder, command, ...args));
  assert(converged && chi2 < 1.3 * points, `χ² = ${chi2} for ${points} points`);
  assert(existsSync(join(folder, 'run/report.html')), 'the fit wrote no report');
  console.log(`${folder}: the command fits the example, χ² = ${chi2.toFixed(1)} for ${points} points`);
}

/** Compiled with no types but the package's own, and with its declarations checked too. */
function useLibrary(folder) {
  copyFileSync('test/fixtures/consumer.ts', join(folder, 'consumer.ts'));
  const compilerOptions = { strict: true, module: 'NodeNext', target: 'ES2022', types: [], skipLibCheck: false };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['consumer.ts'] }));
  execFileSync(resolve('node_modules/.bin/tsc'), { cwd: folder, stdio: 'inherit' });
  console.log(`${folder}: ${run(folder, 'node', 'consumer.js').trim()}`);
}

function useLocally(folder) {
  const installed = join(folder, 'node_modules/flarefit');
  fitExample(folder, join(folder, 'node_modules/.bin/flarefit'), installed);
  useLibrary(folder);
  assert(JSON.parse(readFileSync(join(installed, 'dist/project.schema.json'), 'utf8')).properties.parameters);
  assert(!existsSync(join(folder, 'node_modules/@tensorflow')), 'the optional peer was installed');
}

const clone = join(scratch, 'clone');
run('.', 'git', 'clone', '--quiet', '.', clone);

const fromGit = emptyFolder('git');
npm(fromGit, 'install', `git+${pathToFileURL(clone).href}`);
useLocally(fromGit);

npm(clone, 'ci', '--ignore-scripts');
const tarball = join(clone, npm(clone, 'pack').trim().split('\n').at(-1));

const fromTarball = emptyFolder('tarball');
npm(fromTarball, 'install', '--ignore-scripts', tarball);
useLocally(fromTarball);

const prefix = emptyFolder('global');
npm(prefix, 'install', '--global', '--prefix', prefix, '--ignore-scripts', tarball);
fitExample(emptyFolder('elsewhere'), join(prefix, 'bin/flarefit'), join(prefix, 'lib/node_modules/flarefit'));

// What one element of a cluster's catalogue costs: a project fitted, and sampled, on one core, report included.
// usage: node bench/catalogue.mjs PROJECT
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const [project = 'examples/simulated-flare/flare.yaml'] = process.argv.slice(2);

for (const command of ['fit', 'sample']) {
  const out = mkdtempSync(join(tmpdir(), 'flarefit-'));
  const began = performance.now();
  const args = ['dist/cli/main.js', command, project, '--workers', '1', '--out', out, '--json', '--quiet'];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  const seconds = (performance.now() - began) / 1000;
  const bytes = readdirSync(out, { recursive: true }).reduce((sum, name) => sum + statSync(join(out, name)).size, 0);
  rmSync(out, { recursive: true });
  if (status !== 0 && status !== 3) throw new Error(stderr);
  console.log(
    `${command}: ${seconds.toFixed(0)} s and ${(bytes / 1e6).toFixed(1)} MB a flare, converged: ${JSON.parse(stdout).converged}.`,
    `1,000 such flares: ${(seconds / 3.6).toFixed(0)} core hours and ${(bytes / 1e6).toFixed(1)} GB.`,
  );
}

// Wall time of `flarefit simulate` on the tutorial as a process, page included, beside that of a bare Node.
// usage: node bench/startup.mjs
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

function median(...args) {
  const times = Array.from({ length: 15 }, () => {
    const start = performance.now();
    execFileSync(process.execPath, args, { stdio: 'ignore' });
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[7].toFixed(0);
}

const out = mkdtempSync(join(tmpdir(), 'flarefit-'));
const simulate = ['dist/cli/main.js', 'simulate'];
console.log(`node -e 0            ${median('-e', '0')} ms`);
console.log(`loading the command  ${median(...simulate, '--help')} ms`);
console.log(`the whole tutorial   ${median(...simulate, 'examples/two-zone/two-zone.yaml', '--out', out)} ms`);
rmSync(out, { recursive: true });

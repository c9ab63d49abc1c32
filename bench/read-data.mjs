// Time and peak memory of reading a light curve, against its length. Usage, after a build: node bench/read-data.mjs
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readDatasets } from '../dist/data/read.js';
import { formatCsv, formatEcsv } from '../dist/data/write.js';

const FORMATS = {
  CSV: formatCsv,
  ECSV: formatEcsv,
  'quoted CSV': (columns) => formatCsv(columns).replace(/[^,\n]+/g, '"$&"'),
};

function lightCurve(length) {
  const column = (name, unit, value) => ({ name, unit, values: Array.from({ length }, (_, i) => value(i)) });
  return [
    column('mjd', 'd', (i) => Number((55000 + i / 720).toFixed(7))),
    column('time_bin', 's', () => 120),
    column('flux', 'mJy', (i) => Number((2 + Math.sin(i)).toFixed(5))),
    column('flux_err', 'mJy', (i) => Number((0.2 + 0.1 * Math.cos(i)).toFixed(5))),
  ];
}

// Each file is read by a process of its own, so that the peak memory is that of one reading.
if (process.argv[2]) {
  const start = process.cpuUsage();
  await readDatasets(process.argv[2], { at: '15 GHz' });
  const { user, system } = process.cpuUsage(start);
  console.log(
    `${((user + system) / 1e6).toFixed(2)} s of CPU, peak ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`,
  );
} else {
  const folder = mkdtempSync(join(tmpdir(), 'flarefit-'));
  const path = join(folder, 'curve');
  const write = (name, length) => writeFileSync(path, FORMATS[name](lightCurve(length)));
  for (const length of [10_000, 100_000, 1_000_000]) {
    for (const name of Object.keys(FORMATS)) {
      write(name, length);
      const cost = execFileSync(process.execPath, [fileURLToPath(import.meta.url), path], { encoding: 'utf8' }).trim();
      console.log(`${name}, ${length} rows, ${(statSync(path).size / 2 ** 20).toFixed(1)} MB: ${cost}`);
    }
  }
  rmSync(folder, { recursive: true });
}

import { join } from 'node:path';
import { warningsAt } from '../../fit/diagnostics/range-warnings.js';
import { channelsInUse } from '../../fit/highest-frequency.js';
import { createPool } from '../../fit/pool.js';
import type { DerivedEstimate } from '../../fit/results.js';
import { bestOf } from '../../fit/standing.js';
import { timeLimit } from '../../fit/time-limit.js';
import { beginRecord } from '../../project/run-folder/earlier.js';
import { derivedOf, latexFile, quickTables } from '../../project/run-folder/export-run.js';
import { type Files, obstacleAt, removeOwn, writeOwn } from '../../project/run-folder/own-files.js';
import type { Run } from '../../project/run-folder/run.js';
import { PRODUCTS, type Product, productsOf } from './products.js';

export interface Published {
  /** Paths inside the folder. */
  files: string[];
  /** Empty for an unfinished run. */
  derived: DerivedEstimate[];
  /** About the outputs. The result has its own. */
  warnings: string[];
}

/** After a pause, the costly outputs get this many seconds, or this share of the budget if that is more. */
const AFTER_PAUSE = { seconds: 3, share: 0.05 };

export const allowanceAfter = (budget = Infinity): number => Math.max(AFTER_PAUSE.seconds, AFTER_PAUSE.share * budget);

const WORKER = new URL('./product-worker.js', import.meta.url);

/** Other threads, if there are any, make the tables that do not need the derived quantities. */
async function makeAll(run: Run, workers: number, write: (files: Files) => void): Promise<DerivedEstimate[]> {
  const pool = createPool<Product, Files>(WORKER, run, workers - 1);
  const tables = productsOf(run).filter((product) => product !== 'report.html');
  const apart = tables.map((product) => (workers > 1 && product !== 'derived.csv' ? pool.run(product) : undefined));
  // A failure is raised in its turn, below.
  void Promise.allSettled(apart.filter((table) => table !== undefined));
  try {
    const derived = derivedOf(run);
    write(latexFile(run, derived));
    // The page is written last, so that a fault in a figure costs no table.
    const [page] = await Promise.allSettled([PRODUCTS['report.html'](run, derived)]);
    for (const [i, product] of [...tables.entries()].toReversed())
      write(await (apart[i] ?? PRODUCTS[product](run, derived)));
    if (page.status === 'rejected') throw page.reason;
    write(page.value);
    return derived;
  } finally {
    await pool.close();
  }
}

/** Makes as many of the costly outputs as it can in time, in a thread that can be stopped. Gives those left out. */
async function makeWithin(run: Run, seconds: number, write: (files: Files) => void): Promise<Product[]> {
  const pool = createPool<Product, Files>(WORKER, run, 1);
  const limit = timeLimit(seconds);
  const left = productsOf(run);
  try {
    while (left.length > 0 && (await limit.allows(pool.run(left[0]).then(write)))) left.shift();
    return left;
  } finally {
    limit.clear();
    await pool.close();
  }
}

/** The result's own warnings are about the data. Outputs may ask for other bands, and may change after it is stored. */
function predictionWarnings(run: Run): string[] {
  if (run.kind === 'calibrate' || run.project.outputs.lightcurves.length === 0) return [];
  const best = bestOf(run.result);
  const found = best ? warningsAt(run.project, best, channelsInUse(run.project)) : [];
  return found.filter((warning) => !run.result.rangeWarnings.includes(warning));
}

/**
 * Writes a run's tables and its page, but for any that the user has changed or put there. An unfinished run spends no
 * more than `seconds` on the costly ones. The caller holds the lock.
 */
export async function publish(run: Run, { seconds = Infinity, workers = 1 } = {}): Promise<Published> {
  const { folder, finished } = run;
  const files: string[] = [];
  const warnings = predictionWarnings(run);
  const write = (named: Files) => {
    const free = Object.entries(named).filter(([name]) => {
      const obstacle = obstacleAt(join(folder, name), 'run');
      if (obstacle)
        warnings.push(`${join(folder, name)} is left as it is, since ${obstacle}. Move it to get this run's.`);
      return !obstacle;
    });
    writeOwn(Object.fromEntries(free.map(([name, content]) => [join(folder, name), content])), 'run');
    files.push(...free.map(([name]) => name));
  };

  beginRecord(folder);
  write(quickTables(run));
  if (finished) {
    const derived = await makeAll(run, workers, write);
    return { files: files.toReversed(), derived, warnings };
  }
  write(latexFile(run, []));
  const left = await makeWithin(run, seconds, write);
  // Those of an earlier pause would not match the new tables.
  const current = files.map((name) => join(folder, name));
  for (const inner of ['.', 'predictions']) removeOwn(join(folder, inner), 'run', current);
  if (left.length > 0) {
    const page = left.includes('report.html') ? ' flarefit report writes the page at any time.' : '';
    warnings.push(`To keep to the time budget, these wait until the run ends: ${left.join(', ')}.${page}`);
  }
  return { files, derived: [], warnings };
}

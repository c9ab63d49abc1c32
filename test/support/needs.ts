import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './command.js';

/**
 * The path of a file that other people published and this repository does not hold. Where it is missing the test
 * is skipped, or fails if CI is set.
 */
export function publishedData(context: { skip(reason: string): void }, name: string) {
  const path = join(process.env.FLAREFIT_DATA ?? join(ROOT, '../shared/data'), name);
  if (!existsSync(path) && process.env.CI !== 'true')
    context.skip(`${name} is not here: set FLAREFIT_DATA to its folder`);
  return path;
}

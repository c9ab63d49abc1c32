import { existsSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../numerics/input-error.js';
import { safeStems } from '../project/file-names.js';

export interface NamedFile {
  /** May come from the user: it is made safe. */
  stem: string;
  extension: string;
  content: string | Uint8Array;
}

/** Writes files into a folder under names that any system accepts, and never over one of `inputs`. Gives the paths. */
export function writeFiles(folder: string, files: NamedFile[], inputs: string[] = []): string[] {
  const stems = safeStems(files.map(({ stem }) => stem));
  const paths = files.map(({ extension }, i) => join(folder, `${stems[i]}.${extension}`));
  const read = new Set(inputs.map((path) => realpathSync(path)));
  const clash = paths.find((path) => existsSync(path) && read.has(realpathSync(path)));
  if (clash)
    throw new InputError('the project reads this file, and it would be overwritten', 'Choose another --out.', {
      file: clash,
    });

  mkdirSync(folder, { recursive: true });
  for (const [i, path] of paths.entries()) writeFileSync(path, files[i].content);
  return paths;
}

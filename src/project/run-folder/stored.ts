import { readFileSync } from 'node:fs';
import { InputError } from '../../numerics/input-error.js';
import { errorCode, writeAtomic } from './atomic.js';

/** Every JSON file of a run folder names its format and the version of that format. */
const VERSIONS = {
  run: 2,
  project: 3,
  state: 6,
  task: 6,
  result: 3,
  catalogue: 1,
  submission: 2,
  files: 1,
  causes: 1,
  assessment: 1,
};
export type Format = keyof typeof VERSIONS;

export const storedText = (format: Format, content: object): string =>
  `${JSON.stringify({ format: `flarefit-${format}`, version: VERSIONS[format], ...content })}\n`;

export function writeStored(path: string, format: Format, content: object): void {
  writeAtomic(path, storedText(format, content));
}

function parse(text: string): { format?: unknown; version?: unknown } {
  try {
    return (JSON.parse(text) as object | null) ?? {};
  } catch {
    return {};
  }
}

/** Under each earlier version of a format, what turns its content into the next one's. None is needed for mere additions. */
export type Upgrades = Record<number, ((content: never) => object) | undefined>;

/** The content in today's form, or undefined if there is no such file. `remedy` is what to do about a damaged one. */
export function readStored<T>(path: string, format: Format, remedy: string, upgrades: Upgrades = {}): T | undefined {
  let text: string;
  try {
    text = readFileSync(path, 'utf8');
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
  const { format: found, version, ...content } = parse(text);
  if (found !== `flarefit-${format}`) {
    throw new InputError('this file is damaged, or was not written by flarefit', remedy, { file: path });
  }
  if (!(typeof version === 'number' && version >= 1 && version <= VERSIONS[format])) {
    throw new InputError(
      `this file has format version ${String(version)}, and this flarefit reads version ${VERSIONS[format]}`,
      'Upgrade flarefit.',
      { file: path },
    );
  }
  let upgraded: object = content;
  for (let from = version; from < VERSIONS[format]; from++) upgraded = upgrades[from]?.(upgraded as never) ?? upgraded;
  return upgraded as T;
}

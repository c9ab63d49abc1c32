import type { Command } from 'commander';
import type { ReadOptions } from '../data/options.js';
import { InputError } from '../numerics/input-error.js';

export interface ReadFlags {
  set?: string[];
}

/** `--set` takes the very lines that messages show for the project file, so there is one spelling to learn. */
export function addReadFlags(command: Command, help: string): Command {
  return command.option('--set <line>', help, (line: string, lines?: string[]) => [...(lines ?? []), line]);
}

export async function readOptionsFrom({ set = [] }: ReadFlags): Promise<ReadOptions> {
  if (set.length === 0) return {};
  const { asReadOptions, readOptionsSchema } = await import('../project/file/data-schema.js');
  const { validate } = await import('../project/file/validate.js');
  const { parseYaml } = await import('../project/file/yaml.js');
  const bad = set.find((line) => !/^\s*\w+:\s/.test(line));
  if (bad !== undefined) {
    throw new InputError(
      `--set "${bad}" is not a key, a colon, a space and a value`,
      "Write it as --set 'at: 15 GHz'.",
    );
  }
  const { content, place } = parseYaml(set.map((line) => line.trim()).join('\n'), '--set');
  return asReadOptions(validate(readOptionsSchema, content, place));
}

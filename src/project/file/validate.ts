import type { z } from 'zod';
import { suggest } from '../nearest.js';
import type { Path, Place } from './place.js';

type Issue = z.core.$ZodIssue;

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a finite number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a map of keys and values',
  record: 'a map of keys and values',
};

function valueAt(content: unknown, path: Path): unknown {
  return path.reduce((value, step) => (value as Record<PropertyKey, unknown> | null | undefined)?.[step], content);
}

function shown(value: unknown): string {
  if (value === null) return 'an empty value';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a map';
  return typeof value === 'number' ? String(value) : `${JSON.stringify(value)}`.slice(0, 60);
}

const isOtherKind = ({ code, path }: Issue) =>
  path.length === 0 && (code === 'invalid_type' || code === 'invalid_value');

/** The faults beneath an issue. Of a union's choices only one has the kind of value given, and its faults count. */
function leaves(issue: Issue, above: Path = []): Issue[] {
  const path = [...above, ...issue.path];
  const meant = issue.code === 'invalid_union' && issue.errors.find((choice) => !choice.some(isOtherKind));
  return meant ? meant.flatMap((inner) => leaves(inner, path)) : [{ ...issue, path }];
}

function expected(issue: Issue): string[] {
  if (issue.code === 'invalid_type') return [KINDS[issue.expected] ?? issue.expected];
  if (issue.code === 'invalid_value') return issue.values.map(String);
  if (issue.code !== 'invalid_union') return [];
  return 'options' in issue && issue.options ? issue.options.map(String) : issue.errors.flat().flatMap(expected);
}

function explain(issue: Issue, content: unknown, root: Place): Error {
  const place = root.at(...issue.path);
  const value = valueAt(content, issue.path);
  if (issue.code === 'unrecognized_keys') {
    return place.at(issue.keys[0]).error('unknown key', suggest(issue.keys[0], issue.message.split(' ')));
  }
  if (issue.code === 'too_small' || issue.code === 'too_big') {
    const [limit, words] =
      issue.code === 'too_small' ? [issue.minimum, ['at least', 'above']] : [issue.maximum, ['at most', 'below']];
    const counted = typeof value === 'number' ? '' : typeof value === 'string' ? ' characters' : ' entries';
    const problem = counted
      ? `too ${issue.code === 'too_small' ? 'few' : 'many'}${counted}`
      : `${shown(value)} is out of range`;
    return place.error(
      problem,
      `It must ${counted ? 'have' : 'be'} ${words[issue.inclusive === false ? 1 : 0]} ${limit}${counted}.`,
    );
  }
  const choices = [...new Set(expected(issue))];
  if (choices.length === 0) return place.error(`${shown(value)} is not valid here`, issue.message);
  const wanted = choices.length > 1 ? `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}` : choices[0];
  if (value !== undefined) return place.error(`${shown(value)} is not valid here`, `Give ${wanted}.`);
  const fixed = issue.path.at(-1) === 'prior' ? ' To fix a parameter, write its number alone.' : '';
  return place.error('this is missing', `Add it: ${wanted}.${fixed}`);
}

/** Zod's issue for an unknown key does not list the known ones, so they travel as its message. */
function knownKeys(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys') return undefined;
  return Object.keys((issue.inst as z.core.$ZodObject)._zod.def.shape).join(' ');
}

/** Checks content against a schema and throws its first fault. A misspelt key comes first: it explains a missing one. */
export function validate<Schema extends z.ZodType>(schema: Schema, content: unknown, place: Place): z.output<Schema> {
  // Compiling a schema pays only over thousands of parses.
  const result = schema.safeParse(content, { error: knownKeys, jitless: true });
  // Zod's own copy has its keys in the schema's order, and parameters are listed in the user's.
  if (result.success) return structuredClone(content) as z.output<Schema>;
  const issues = result.error.issues.flatMap((issue) => leaves(issue));
  throw explain(issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0], content, place);
}

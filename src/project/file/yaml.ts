import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { InputError } from '../../numerics/input-error.js';
import { type Path, Place } from './place.js';

const PROJECT_LIMITS = { depth: 32, aliases: 1000 };

const REMEDIES: Record<string, string> = {
  DUPLICATE_KEY: 'Keep one of the two.',
  MULTILINE_IMPLICIT_KEY: 'Begin a title or a remark with #, and put ": " after each key.',
  TAB_AS_INDENT: 'Indent with spaces.',
  MULTIPLE_DOCS: 'Keep one project in a file: remove the "---" between them.',
  RESOURCE_EXHAUSTION: `A project nests at most ${PROJECT_LIMITS.depth} deep.`,
};

/** Where the deepest part of `path` that the file has begins. An entry of a map begins at its key. */
function offsetOf(document: Document, path: Path): number | undefined {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0];
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    let start: unknown;
    if (isMap(node)) {
      const pair = node.items.find(({ key }) => isScalar(key) && String(key.value) === step);
      [start, node] = [pair?.key, pair?.value];
    } else if (isSeq(node) && typeof step === 'number') start = node = node.items[step];
    if (!isNode(start)) break;
    offset = start.range?.[0];
  }
  return offset;
}

/** `[1000,5, 2000,5]` is four numbers to YAML. `[1000,2000]`, with no spaces at all, is taken as meant. */
function hasDecimalComma({ items }: YAMLMap | YAMLSeq, text: string): boolean {
  const starts = items
    .map((item) => (isPair(item) ? item.key : item))
    .map((node) => (isNode(node) && node.range?.[0]) || 0);
  const joints = starts.slice(1).map((start) => text.slice(Math.max(0, start - 2), start + 1));
  return joints.some((joint) => /^\d,\d/.test(joint)) && joints.some((joint) => joint.startsWith(', '));
}

/** Reads a project's text as plain data, with the means to find the line of any part. */
export function parseYaml(text: string, file: string): { content: unknown; place: Place } {
  const lineCounter = new LineCounter();
  const locate = (offset?: number) => ({
    file,
    line: offset === undefined ? undefined : lineCounter.linePos(offset).line,
  });
  // Word processors put a dash where a minus was typed.
  const plain = text.replace(/(?<=[:,[] ?)\u2013(?=\.?\d)/g, '-');
  const document = parseDocument(plain, { lineCounter, merge: true, prettyErrors: false, logLevel: 'error' });

  const fault = document.errors[0] ?? document.warnings[0];
  if (fault) {
    const remedy = REMEDIES[fault.code] ?? 'Check the indentation and brackets here, and quote text that holds ": ".';
    throw new InputError(`not valid YAML: ${fault.message}`, remedy, locate(fault.pos[0]));
  }
  visit(document, (_key, node, ancestors) => {
    if (!isNode(node)) return;
    const where = () => locate(node.range?.[0]);
    if (isCollection(node) && node.flow && hasDecimalComma(node, plain)) {
      throw new InputError(
        'a comma between digits starts a new entry',
        'Write decimals with a point, and put a space after each comma between entries.',
        where(),
      );
    }
    // A level of nesting is a map and a pair.
    if (ancestors.length > 2 * PROJECT_LIMITS.depth) {
      throw new InputError('this is nested too deeply', REMEDIES.RESOURCE_EXHAUSTION, where());
    }
    if (
      isAlias(node) &&
      ancestors.some((parent) => isNode(parent) && !isAlias(parent) && parent.anchor === node.source)
    ) {
      throw new InputError(`the alias *${node.source} is inside its own anchor`, 'Write the value out.', where());
    }
  });
  try {
    const content: unknown = document.toJS({ maxAliasCount: PROJECT_LIMITS.aliases });
    return { content, place: new Place((path) => locate(offsetOf(document, path))) };
  } catch (error) {
    const remedy = `Set each anchor before its alias, and let aliases make at most ${PROJECT_LIMITS.aliases} copies.`;
    throw new InputError(`not valid YAML: ${(error as Error).message}`, remedy, { file });
  }
}

import { InputError } from '../../numerics/input-error.js';
import { checkTableSize, LIMITS } from '../limits.js';
import { isMissing, isNumeric } from '../numbers.js';
import { addRow, counted, type Table } from '../table.js';

export interface Line {
  number: number;
  text: string;
}

/** Space stands for any run of white space. */
export type Delimiter = ';' | '\t' | '|' | '&' | ' ' | ',';

/** The lines that hold more than separators or a rule. */
export function contentLines(text: string, file: string): Line[] {
  const lines: Line[] = [];
  for (let start = 0, number = 1; start < text.length; number++) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    if (end - start > LIMITS.line) {
      const problem = `the line has more than ${LIMITS.line.toLocaleString('en-US')} characters`;
      throw new InputError(problem, 'Check that the file is a table, with one row on each line.', {
        file,
        line: number,
      });
    }
    const line = text.slice(start, end);
    if (/[^\s,;|"`=+:-]/.test(line) && !/^```\w*$/.test(line)) lines.push({ number, text: line });
    // The margin leaves room for a header.
    if (lines.length > LIMITS.rows + 10_000) checkTableSize(file, lines.length, 1);
    start = end + 1;
  }
  return lines;
}

/** A spreadsheet's #N/A or #VALUE! starts no comment. */
export const COMMENT = /^\s*(?:"?#(?!N\/A|[A-Z/0]+[!?])|!|%|\/\/|\\(?=\s|hline))/;

const WORD = /"(?:[^"]|"")*"(?=\s|$)|(?:[<>≤≥]=?\s+)?\S+/g;
const unquote = (word: string) => (/^".*"$/s.test(word) ? word.slice(1, -1).replaceAll('""', '"').trim() : word);

export function splitWords(text: string): string[] {
  if (/["<>≤≥]/.test(text)) return (text.match(WORD) ?? []).map(unquote);
  return text.trim().split(/\s+/);
}

/** Joins the lines of each row in which a quoted cell holds line breaks. */
function joinQuoted(lines: Line[], delimiter: Delimiter, file: string): Line[] {
  const edge = delimiter === ' ' ? String.raw`\s` : `[${delimiter}]`;
  const pad = delimiter === ' ' ? '' : ' *';
  const closed = new RegExp(`(^|${edge})${pad}"(?:[^"]|"")*"${pad}(?=${edge}|$)`, 'g');
  const open = new RegExp(`(^|${edge})${pad}"`);
  const rows: Line[] = [];
  for (let i = 0; i < lines.length; i++) {
    let { text } = lines[i];
    const { number } = lines[i];
    for (let joined = 0; text.includes('"') && open.test(text.replace(closed, '$1')); joined++) {
      if (joined === 20 || ++i === lines.length) {
        throw new InputError('a quoted value does not end', 'Add the closing quote.', { file, line: number });
      }
      text += `\n${lines[i].text}`;
    }
    rows.push(text === lines[i].text ? lines[i] : { number, text });
  }
  return rows;
}

/** Calls `visit` with each row's cells. Rows without quotes are split directly, ten times faster than by fast-csv. */
export async function splitRows(
  lines: Line[],
  delimiter: Delimiter,
  file: string,
  visit: (cells: string[], line: Line) => void,
): Promise<void> {
  const rows = joinQuoted(lines, delimiter, file);
  const parsed = new Map<Line, string[]>();
  const withQuotes = delimiter === ' ' ? [] : rows.filter(({ text }) => text.includes('"'));
  if (withQuotes.length > 0) {
    const { parseStream } = await import('fast-csv');
    const { Readable } = await import('node:stream');
    const source = Readable.from(withQuotes.map(({ text }) => `${text}\n`));
    try {
      for await (const cells of parseStream(source, { delimiter, trim: true })) {
        parsed.set(withQuotes[parsed.size], cells as string[]);
      }
    } catch {
      const line = withQuotes[parsed.size]?.number;
      throw new InputError('the quotes on or after this line do not pair up', 'Correct them.', { file, line });
    }
  }
  for (const row of rows) {
    if (delimiter === ' ') visit(splitWords(row.text), row);
    else visit(parsed.get(row) ?? row.text.split(delimiter).map((cell) => cell.trim()), row);
  }
}

/** Adds a row, less any marks or remarks after its last column. Returns whether there were any. */
export function addTextRow(table: Table, cells: string[], line: number, delimiter: Delimiter): boolean {
  const width = table.columns.length;
  if (cells.length <= width) {
    addRow(table, cells, line);
    return false;
  }
  if (
    delimiter === ' ' &&
    /^\p{L}/u.test(cells[width - 1]) &&
    !isMissing(cells[width - 1]) &&
    /^\w/.test(cells[width])
  ) {
    // A last column of text, such as Swift XRT, may hold spaces.
    addRow(table, [...cells.slice(0, width - 1), cells.slice(width - 1).join(' ')], line);
    return false;
  }
  const extra = cells.slice(width).filter(Boolean);
  // A further number, or a gap, means that the cells have shifted.
  const shifted = extra.length > 0 && (isNumeric(extra[0]) || (extra[0] !== '*' && isMissing(extra[0])));
  addRow(table, shifted ? cells : cells.slice(0, width), line);
  return extra.length > 0;
}

export function noteRemarks(table: Table, rows: number): void {
  if (rows > 0) table.notes.push(`text after the last column is ignored in ${counted(rows, 'row')}`);
}

/** A file cut inside its last number still parses: 1.5e-10 becomes 1.5e-1 or 1.5. */
export function refuseCutNumber(table: Table, text: string): void {
  const cells = table.columns.at(-1)?.cells.slice(-20).map(String) ?? [];
  const last = cells.pop();
  if (text.endsWith('\n') || last === undefined || cells.length < 2 || !isNumeric(last) || !text.endsWith(last)) return;
  const tiny = (cell: string) => /[ed]-(0*[4-9]|0*[1-9]\d)$/i.test(cell);
  if (cells.every((cell) => tiny(cell) || isMissing(cell)) && cells.some(tiny) && Math.abs(Number(last)) >= 1e-3) {
    throw new InputError(
      `the file seems to be cut short inside its last number, "${last}"`,
      'Copy or download it again. If the number is right, end the line.',
      { file: table.file, line: table.lines.at(-1) },
    );
  }
}

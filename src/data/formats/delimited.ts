import { InputError } from '../../numerics/input-error.js';
import { isUnit, parseTitle } from '../names.js';
import { isMissing } from '../numbers.js';
import { counted, createTable, type Table } from '../table.js';
import {
  findLayout,
  isKnown,
  isValue,
  type Layout,
  roughCells,
  SAMPLE,
  titleSplits,
  uncomment,
  withoutTrailingGaps,
} from './delimiter.js';
import {
  addTextRow,
  COMMENT,
  contentLines,
  type Delimiter,
  type Line,
  noteRemarks,
  refuseCutNumber,
  splitRows,
} from './lines.js';
import { SUPPORTED } from './unsupported.js';

/** The units, if the line under the header holds them. */
function unitsRow(line: Line | undefined, delimiter: Delimiter, width: number): (string | undefined)[] | undefined {
  for (const cells of line ? titleSplits(uncomment(line.text), delimiter) : []) {
    const units = cells.map((cell) => cell.replace(/^\[(.*)\]$|^\((.*)\)$/, '$1$2').replace(/^-+$/, ''));
    const aligned = delimiter === ' ' ? units.length === width : units.length <= width;
    if (aligned && units.some(isUnit) && !units.some(isValue)) return units.map((unit) => unit || undefined);
  }
  return undefined;
}

/** In an aligned table a blank is a missing value: each word belongs to the column that it lies under. */
function alignedCells(text: string, fullRow: string): string[] | undefined {
  const spans = (line: string) =>
    [...line.matchAll(/\S+/g)].map((m) => ({ from: m.index, to: m.index + m[0].length, word: m[0] }));
  const columns = spans(fullRow);
  const cells = columns.map(() => '');
  for (const { from, to, word } of spans(text)) {
    const under = columns.flatMap((column, k) => (from < column.to && to > column.from ? [k] : []));
    const { from: left, to: right } = columns[under[0]] ?? {};
    if (under.length !== 1 || cells[under[0]] || (from !== left && to !== right)) return undefined;
    cells[under[0]] = word;
  }
  return cells;
}

/**
 * A short row at its full width. Where a value and its error have a column each, one gap or one limit is printed
 * across both. And three spaced dots may have been three gaps.
 */
function spreadGaps(cells: string[], width: number, halved = false): string[] | undefined {
  const halves = cells.flatMap((cell) => (halved && (isMissing(cell) || /^[<>≤≥]/.test(cell)) ? [cell, ''] : cell));
  const dots = cells.flatMap((cell) => (cell === '⋯' ? ['', '', ''] : cell));
  return [halves, dots].find((spread) => spread.length === width);
}

/** Spaced dots are one gap, and so is a gap ± a gap. */
const joinGaps = (text: string) =>
  text
    .replace(/(?<!\S)([.·⋅∙]) \1 \1(?!\S)/g, '  ⋯  ')
    .replace(/(?<!\S)(\.{3}|[…⋯–—]|-{1,3}) {0,9}± {0,9}\1(?!\S)/g, '…');

function fitsEveryRow(lines: Line[], layout?: Layout): boolean {
  if (layout?.delimiter !== '\t' || !layout.exact || !layout.header) return false;
  const { index, titles } = layout.header;
  const fits = ({ text }: Line) => text.split('\t').length === titles.length;
  return (
    titles.filter(isKnown).length >= 2 &&
    fits(lines[index]) &&
    lines.slice(index + 1).every((line) => COMMENT.test(line.text) || fits(line))
  );
}

/** Where the notes start that a journal prints under a table, if no row follows them. */
function startOfNotes(body: Line[], isRow: (line: Line) => boolean): number {
  const start = body.findIndex(({ text }) =>
    /^\s*(notes?\b[.:—–]|notes?\s*$|\(?only a portion|\(?this table is available)/i.test(text),
  );
  return start > 0 && !body.slice(start).some(isRow) ? start : body.length;
}

/** A timestamp, or a value ± its error, is one cell, unless the header gives its halves a column each. */
function arrange(text: string, file: string): { lines: Line[]; layout?: Layout; halved?: boolean } {
  const plusMinus = /(?<=\d) {0,9}(?:±|\+\/-|\+or-) {0,9}(?=[\d.])/g;
  const joined = text.replace(/(?<=\d{4}-\d\d-\d\d) (?=\d\d:\d\d)/g, 'T').replace(plusMinus, '±');
  const attempt = (version: string) => {
    const lines = contentLines(version, file);
    return { lines, layout: findLayout(lines) };
  };
  const first = attempt(joined);
  const row = first.layout?.delimiter === ' ' ? first.lines[first.layout.first].text : '';
  if (row.includes('  ') && /[a-z]\S* \S/i.test(row)) {
    // In an aligned table, wide gaps set off names that hold a single space.
    const wide = attempt(
      joined
        .split('\n')
        .map((line) => line.trim().replace(/ {2,}/g, '\t'))
        .join('\n'),
    );
    if (fitsEveryRow(wide.lines, wide.layout)) return wide;
  }
  const second = first.layout?.header ? first : attempt(text.replace(plusMinus, ' '));
  return second !== first && second.layout?.header ? { ...second, halved: plusMinus.test(text) } : first;
}

/** Files that were joined end to end may differ in their columns or units. */
function refuseSecondHeader(lines: Line[], titles: string[], delimiter: Delimiter, file: string): void {
  for (const { text, number } of lines.filter((line) => COMMENT.test(line.text)).slice(0, SAMPLE)) {
    const splits = titleSplits(uncomment(text), delimiter);
    const isHeader = splits.some(
      (other) => other.length === titles.length && other.filter(isKnown).length >= Math.min(3, other.length),
    );
    if (isHeader && !splits.some((other) => other.join() === titles.join())) {
      throw new InputError('a second, different header starts here', 'Give each table a file of its own.', {
        file,
        line: number,
      });
    }
  }
}

/** The catalogues that blazars are named after. Alone in a cell, one has lost its number to the next column. */
const CATALOGUE = /^(Mrk|Mkn|[34]C|PKS|1ES|O[JNQ]|S[45]|B[23]|TXS|NGC|PG|CTA|Ton|RGB|[1-5]FGL)$/;

function refuseSplitNames({ columns, lines, file }: Table): void {
  const k = columns
    .slice(0, -1)
    .findIndex(({ name, cells }) => /^(source|src|object|target|name)/i.test(name) && CATALOGUE.test(String(cells[0])));
  // A header may have two words for it as well.
  if (k < 0 || !isKnown(columns[k + 1].name)) return;
  const column = columns[k];
  const problem = `the name that starts with "${String(column.cells[0])}" holds a space, which shifts the columns after it`;
  throw new InputError(problem, 'Put such names in quotes, or set the columns apart with tabs or commas.', {
    file,
    line: lines[0],
  });
}

/** Delimited or aligned text, with or without a header. Columns without one are named 1, 2, 3 and so on. */
export async function readDelimited(text: string, file: string): Promise<Table> {
  const { lines, layout, halved } = arrange(joinGaps(text), file);
  if (!layout) {
    const problem = lines.length === 0 ? 'the file is empty' : 'no rows of numbers were found';
    throw new InputError(problem, `A data file is a table of at least two columns. ${SUPPORTED}`, { file });
  }
  const { delimiter, header } = layout;
  let titles = header?.titles ?? Array.from({ length: layout.width }, (_, k) => String(k + 1));
  const headerText = header && lines[header.index].text;
  if (header && delimiter !== ' ' && headerText?.includes(delimiter)) {
    const line = { ...lines[header.index], text: uncomment(lines[header.index].text) };
    await splitRows([line], delimiter, file, (cells) => {
      titles = withoutTrailingGaps(cells);
    });
  }
  const units = header && unitsRow(lines[header.index + 1], delimiter, titles.length);
  const columns = titles.map(parseTitle).map((column, k) => ({ ...column, unit: column.unit ?? units?.[k] }));
  const table = createTable(file, delimiter === ' ' ? 'text' : 'CSV', columns);

  const startsWithValue = ({ text }: Line) => isValue(roughCells(text, delimiter)[0] ?? '');
  const start = header
    ? header.index + (units ? 2 : 1)
    : Math.min(layout.first, lines.findIndex(startsWithValue) >>> 0);
  const above = lines.slice(0, header?.index ?? start).filter((line) => !COMMENT.test(line.text)).length;
  if (above > 0) table.notes.push(`${counted(above, 'line')} of text above the table skipped`);

  if (header) refuseSecondHeader(lines.slice(start), titles, delimiter, file);
  const body = lines.slice(start).filter((line) => !COMMENT.test(line.text) && line.text !== headerText);
  const isFull = (line: Line) => roughCells(line.text, delimiter).length === titles.length;
  const notes = body.splice(
    startOfNotes(body, (line) => isFull(line) && roughCells(line.text, delimiter).filter(isValue).length >= 2),
  ).length;
  if (notes > 0) table.notes.push(`${counted(notes, 'line')} of notes under the table skipped`);
  const model = [lines[layout.first], ...body.slice(0, SAMPLE)].find(isFull)?.text ?? '';
  const fullRow = delimiter === ' ' && /\S {2}/.test(model) ? model : undefined;
  const cutShort = text.endsWith('\n') ? undefined : body.at(-1);
  let remarks = 0;
  await splitRows(body, delimiter, file, (cells, line) => {
    const isShort = cells.length < titles.length && line !== cutShort;
    const filled =
      isShort && (spreadGaps(cells, titles.length, halved) || (fullRow && alignedCells(line.text, fullRow)));
    if (addTextRow(table, filled || cells, line.number, delimiter)) remarks++;
  });
  if (delimiter === ' ') refuseSplitNames(table);
  noteRemarks(table, remarks);
  refuseCutNumber(table, text);
  return table;
}

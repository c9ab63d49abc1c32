import { InputError } from '../../numerics/input-error.js';
import { fluxName, isUnit, parseTitle, plainRole } from '../names.js';
import { isNumeric } from '../numbers.js';
import { counted, createTable, type Table } from '../table.js';
import {
  addTextRow,
  COMMENT,
  contentLines,
  type Delimiter,
  type Line,
  noteRemarks,
  refuseCutNumber,
  splitRows,
  splitWords,
} from './lines.js';

/** In the order that settles ties: a comma may be a decimal mark, and a tab is also white space. */
const DELIMITERS: Delimiter[] = [';', '\t', '|', '&', ' ', ','];
const SAMPLE = 300;

const isValue = (cell: string) =>
  cell.split('±').every(isNumeric) || /^\d{1,4}[-/.]\d\d?[-/.]\d[\d:.TZ +-]*$/.test(cell);
const uncomment = (text: string) => text.replace(/^\s*(?:[#!%]+|\/\/)/, '').replace(/^"#\s*/, '"');
const withoutTrailingGaps = (cells: string[]) => cells.slice(0, cells.findLastIndex(Boolean) + 1);

/** Good enough to choose a delimiter and a header by: it only hides delimiters inside quotes. */
function roughCells(text: string, delimiter: Delimiter): string[] {
  if (delimiter === ' ') return splitWords(text);
  const masked = text.replace(/"([^"]*)"/g, (_, inside: string) => inside.replaceAll(delimiter, '.'));
  return masked.split(delimiter).map((cell) => cell.trim());
}

/** Titles between spaces keep their brackets: `Flux [erg cm-2 s-1]` is one. Wide gaps may also set them apart. */
function titleSplits(text: string, delimiter: Delimiter): string[][] {
  if (delimiter !== ' ') return [withoutTrailingGaps(roughCells(text, delimiter))];
  const bracket = String.raw`\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)`;
  const split = (gap: string) => text.match(new RegExp(String.raw`"[^"]*"|(?:${gap}(?:${bracket})|\S)+`, 'g')) ?? [];
  const splits = [split(String.raw`\s*`), split(''), text.trim().split(/\s{2,}|\t/)];
  return splits.map((titles) => titles.map((title) => title.trim().replace(/^"|"$/g, '')));
}

function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] >= best[1] ? entry : best), [0, 0])[0];
}

const isKnown = (title: string) => {
  const { name } = parseTitle(title);
  return plainRole(name) !== undefined || fluxName(name) !== undefined;
};

interface Layout {
  delimiter: Delimiter;
  /** How well the delimiter explains the rows: the number of values it finds in rows of one width. */
  score: number;
  width: number;
  /** Index of the first row of that width. */
  first: number;
  header?: { index: number; titles: string[] };
}

function tryLayout(lines: Line[], sample: number[], delimiter: Delimiter): Layout | undefined {
  const numeric = sample
    .map((index) => ({ index, cells: roughCells(lines[index].text, delimiter) }))
    .map((row) => ({ ...row, values: row.cells.filter(isValue).length }))
    .filter(({ values }) => values >= 2);
  // A title such as "Mrk 421 in February 2010" has numbers too, but few.
  const dense = numeric.filter(({ cells, values }) => isValue(cells[0]) || 2 * values >= cells.length);
  const rows = delimiter === ' ' && 2 * dense.length >= numeric.length ? dense : numeric;
  if (rows.length === 0) return undefined;
  const width = commonest(rows.map(({ cells }) => cells.length));
  const regular = rows.filter(({ cells }) => cells.length === width);
  const least = commonest(rows.map(({ cells }) => cells.findLastIndex(isValue) + 1));
  const most = Math.max(...rows.map(({ cells }) => cells.length));
  const typical = commonest(regular.map(({ values }) => values));
  const first = (regular.find(({ values }) => values >= typical) ?? regular[0]).index;
  const score = regular.reduce((sum, { values }) => sum + values, 0);

  let header: Layout['header'];
  let best = 0;
  for (let index = Math.max(0, first - SAMPLE); index < first; index++) {
    const comment = COMMENT.test(lines[index].text);
    if (lines[index].text.length > 20_000) continue;
    for (const titles of titleSplits(uncomment(lines[index].text), delimiter)) {
      if (titles.length < least || titles.length > most || titles.filter(isValue).length >= 2) continue;
      // A comment is taken for the header only if it names columns. Of equals, the nearest to the rows wins.
      const known = titles.filter(isKnown).length;
      const merit = comment ? (known >= 2 ? known : 0) : known + 0.5;
      if (merit > best || (merit === best && known > 0 && header?.index !== index)) {
        [best, header] = [merit, { index, titles }];
      }
    }
  }
  return { delimiter, score: score * (header ? 1.001 : 1), width, first, header };
}

function findLayout(lines: Line[]): Layout | undefined {
  const sample: number[] = [];
  for (let i = 0; i < lines.length && sample.length < SAMPLE; i++) if (!COMMENT.test(lines[i].text)) sample.push(i);
  const layouts = DELIMITERS.flatMap((delimiter) => tryLayout(lines, sample, delimiter) ?? []);
  return layouts.toSorted((a, b) => b.score - a.score)[0];
}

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

/** A timestamp, or a value ± its error, is one cell, unless the header gives its halves a column each. */
function arrange(text: string, file: string): { lines: Line[]; layout?: Layout } {
  const plusMinus = /(?<=\d) {0,9}(?:±|\+\/-) {0,9}(?=[\d.])/g;
  const joined = text.replace(/(?<=\d{4}-\d\d-\d\d) (?=\d\d:\d\d)/g, 'T').replace(plusMinus, '±');
  const attempt = (version: string) => {
    const lines = contentLines(version, file);
    return { lines, layout: findLayout(lines) };
  };
  const first = attempt(joined);
  const second = first.layout?.header ? first : attempt(text.replace(plusMinus, ' '));
  return second.layout?.header ? second : first;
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

/** Delimited or aligned text, with or without a header. Columns without one are named 1, 2, 3 and so on. */
export async function readDelimited(text: string, file: string): Promise<Table> {
  const { lines, layout } = arrange(text, file);
  if (!layout) {
    const problem = lines.length === 0 ? 'the file is empty' : 'no rows of numbers were found';
    const remedy = 'A data file is a table of at least two columns: ECSV, CSV, text, FITS, QDP, IPAC or VOTable.';
    throw new InputError(problem, remedy, { file });
  }
  const { delimiter, header } = layout;
  let titles = header?.titles ?? Array.from({ length: layout.width }, (_, k) => String(k + 1));
  const headerText = header && lines[header.index].text;
  if (header && delimiter !== ' ') {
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
  const fullRow = delimiter === ' ' && /\S {2}/.test(lines[layout.first].text) ? lines[layout.first].text : undefined;
  const cutShort = text.endsWith('\n') ? undefined : body.at(-1);
  let remarks = 0;
  await splitRows(body, delimiter, file, (cells, line) => {
    const gaps = fullRow && cells.length < titles.length && line !== cutShort;
    if (addTextRow(table, (gaps && alignedCells(line.text, fullRow)) || cells, line.number, delimiter)) remarks++;
  });
  noteRemarks(table, remarks);
  refuseCutNumber(table, text);
  return table;
}

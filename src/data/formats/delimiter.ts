import { DATE_RANGE } from '../dates.js';
import { fluxName, parseTitle, plainRole } from '../names.js';
import { isMissing, isNumeric } from '../numbers.js';
import { splitErrors } from '../value-with-errors.js';
import { COMMENT, type Delimiter, type Line, splitWords } from './lines.js';

// Finds which character separates the cells of a text table, and which line is its header.

/** In the order that settles ties: a comma may be a decimal mark, and a tab is also white space. */
const DELIMITERS: Delimiter[] = [';', '\t', '|', '&', ' ', ','];
export const SAMPLE = 300;

export const isValue = (cell: string) =>
  isNumeric(cell) ||
  DATE_RANGE.test(cell) ||
  splitErrors(cell) !== undefined ||
  /^\d{1,4}[-/.]\d\d?[-/.]\d[\d:.TZ +-]*$/.test(cell);
export const uncomment = (text: string) => text.replace(/^\s*(?:[#!%]+|\/\/)/, '').replace(/^"#\s*/, '"');
export const withoutTrailingGaps = (cells: string[]) => cells.slice(0, cells.findLastIndex(Boolean) + 1);

/** Good enough to choose a delimiter and a header by: it only hides delimiters inside quotes. */
export function roughCells(text: string, delimiter: Delimiter): string[] {
  if (delimiter === ' ') return splitWords(text);
  const masked = text.replace(/"([^"]*)"/g, (_, inside: string) => inside.replaceAll(delimiter, '.'));
  return masked.split(delimiter).map((cell) => cell.trim());
}

/** Titles between spaces keep their brackets: `Flux [erg cm-2 s-1]` is one. Wide gaps may also set them apart. */
export function titleSplits(text: string, delimiter: Delimiter): string[][] {
  // A header typed by hand may have spaces above rows with tabs.
  if (delimiter !== ' ' && (delimiter !== '\t' || text.includes('\t')))
    return [withoutTrailingGaps(roughCells(text, delimiter))];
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

export const isKnown = (title: string) => {
  const { name } = parseTitle(title);
  return plainRole(name) !== undefined || fluxName(name) !== undefined;
};

export interface Layout {
  delimiter: Delimiter;
  /** How well the delimiter explains the rows: the number of values it finds in rows of one width. */
  score: number;
  width: number;
  /** Index of the first row of that width. */
  first: number;
  header?: { index: number; titles: string[] };
  /** A delimiter other than spaces gives nearly every row the same cells, and none of them is several columns. */
  exact: boolean;
}

/** Whether a cell with spaces is columns that the delimiter failed to part, and not a name such as `Mrk 421`. */
function isSeveralCells(cell: string, title?: string): boolean {
  const words = splitWords(cell);
  if (words.length < 2 || isValue(cell) || !words.some(isValue)) return false;
  if (title === undefined) return isValue(words[0]) || words.some((word) => isValue(word) && /[.,]/.test(word));
  const [titles] = titleSplits(title, ' ');
  return titles.length === words.length && titles.some(isKnown) && (words.every(isValue) || titles.every(isKnown));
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
      if (titles.every((title) => isValue(title) || isMissing(title))) continue;
      // A comment is taken for the header only if it names columns. Of equals, the nearest to the rows wins.
      const known = titles.filter(isKnown).length;
      const merit = comment ? (known >= 2 ? known : 0) : known + 0.5;
      if (merit > best || (merit === best && known > 0 && header?.index !== index)) {
        [best, header] = [merit, { index, titles }];
      }
    }
  }
  const fitting = header ? rows.filter(({ cells }) => cells.length >= header.titles.length) : regular;
  const exact =
    delimiter !== ' ' &&
    fitting.length >= 0.6 * rows.length &&
    !regular[0].cells.some((cell, k) => isSeveralCells(cell, header?.titles[k]));
  return { delimiter, score: score * (header ? 1.001 : 1), width, first, header, exact };
}

export function findLayout(lines: Line[]): Layout | undefined {
  const sample: number[] = [];
  for (let i = 0; i < lines.length && sample.length < SAMPLE; i++) if (!COMMENT.test(lines[i].text)) sample.push(i);
  const layouts = DELIMITERS.flatMap((delimiter) => tryLayout(lines, sample, delimiter) ?? []);
  const [best] = layouts.sort((a, b) => b.score - a.score);
  if (best?.delimiter !== ' ') return best;
  // Spaces find more numbers wherever a cell holds a name such as Mrk 421, so their score alone does not decide.
  const names = ({ header }: Layout) => header?.titles.filter(isKnown).length ?? 0;
  const rival = layouts.find(({ exact, delimiter, header }) => exact && (header || delimiter !== ','));
  return rival && (rival.header ? names(rival) > 0 || names(best) === 0 : names(best) === 0) ? rival : best;
}

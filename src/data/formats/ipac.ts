import { InputError } from '../../numerics/input-error.js';
import { addRow, createTable, type Table } from '../table.js';
import { contentLines, refuseCutNumber, splitWords } from './lines.js';

/** An IPAC table: `\key = value` lines, up to four header rows between bars, and values in the bars' columns. */
export function readIpac(text: string, file: string): Table {
  const lines = contentLines(text, file);
  const headers = lines.filter((line) => line.text.startsWith('|'));
  // Dashes may stand for the spaces around a name.
  const cellsOf = (row: number) =>
    headers[row]?.text
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()) ?? [];
  const names = cellsOf(0).map((name) => name.replace(/^-+|-+$/g, ''));
  const [units, nulls] = [cellsOf(2), cellsOf(3)];
  if (names.length === 0 || headers.some((_, row) => cellsOf(row).length !== names.length)) {
    const place = { file, line: headers.at(-1)?.number };
    throw new InputError('the rows of the IPAC header have different numbers of columns', 'Correct them.', place);
  }
  const table = createTable(
    file,
    'IPAC',
    names.map((name, k) => ({ name, unit: units[k] || undefined })),
  );
  const bars = [...headers[0].text.matchAll(/\|/g)].map((match) => match.index);
  for (const { text: line, number } of lines) {
    const keyword = /^\\(\w+)\s*=(.*)$/.exec(line);
    if (keyword) table.meta.set(keyword[1].toLowerCase(), keyword[2].trim().replace(/^['"]|['"]$/g, ''));
    if (/^[\\|]/.test(line)) continue;
    const aligned = bars.every((bar) => (line[bar] ?? ' ') === ' ');
    const cells = aligned ? names.map((_, k) => line.slice(bars[k], bars[k + 1]).trim()) : splitWords(line);
    addRow(
      table,
      cells.map((cell, k) => (cell === nulls[k] ? '' : cell)),
      number,
    );
  }
  refuseCutNumber(table, text);
  return table;
}

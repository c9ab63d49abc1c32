import { InputError } from '../../numerics/input-error.js';
import { parseDate } from '../dates.js';
import { findBand } from '../names.js';
import { isMissing, parseNumber } from '../numbers.js';
import { addRow, createTable, quoted, type Table } from '../table.js';
import { contentLines, type Line, splitWords } from './lines.js';

/** How many error columns follow each of the first two vectors, from `READ SERR 1 2` and `READ TERR 2`. */
function errorCounts(lines: Line[]): [number, number] {
  const counts: [number, number] = [0, 0];
  for (const { text } of lines) {
    for (const [, kind, vectors] of /^\s*READ\s/i.test(text) ? text.matchAll(/([ST])E?R*\s+([\d\s]+)/gi) : []) {
      for (const vector of splitWords(vectors).map(Number)) {
        if (vector === 1 || vector === 2) counts[vector - 1] = kind.toUpperCase() === 'T' ? 2 : 1;
      }
    }
  }
  return counts;
}

/** What the comments of a UK Swift Science Data Centre light curve say of its columns. */
function describe(table: Table, comments: string[]): void {
  const [time, , flux] = table.columns;
  const titles = comments.map(splitWords).find(([first]) => /^(mjd|time|met)$/i.test(first)) ?? [];
  const start = comments.map((text) => /^T0 .*= (\d{4} \w+ \d+) at ([\d:.]+) UT/.exec(text)).find(Boolean);
  if (/^mjd$/i.test(titles[0] ?? '')) time.unit = 'MJD';
  else if (start) Object.assign(time, { unit: 's', epoch: parseDate(`${start[1]} ${start[2]}`)?.mjd });
  table.columns[1].unit = time.unit === 'MJD' ? 'd' : time.unit;
  if (titles.some((title) => /^rate$/i.test(title))) flux.unit = 'ct/s';
  flux.band = findBand(comments.find((text) => /^data covers/i.test(text)) ?? '')?.band;
  // The Centre's limits are at three sigma (Evans et al. 2007).
  if (comments.some((text) => /swift/i.test(text))) table.meta.set('ul_conf', 0.9973);
}

/** A QDP light curve: time and flux with their errors, in blocks that rows of `NO` divide. */
export function readQdp(text: string, file: string): Table {
  const lines = contentLines(text, file);
  const [timeErrors, fluxErrors] = errorCounts(lines);
  const width = 2 + timeErrors + fluxErrors;
  const names = ['time', 'time_bin', 'flux', 'flux_errp', 'flux_errn', 'is_ul', 'block'];
  const table = createTable(
    file,
    'QDP',
    names.map((name) => ({ name })),
  );
  const comments: string[] = [];
  let block = '';
  for (const { text: line, number } of lines) {
    const [content, comment = ''] = line.split('!').map((part) => part.trim());
    if (!content) {
      comments.push(comment);
      if (/^\w+ (\w+ )?(data|upper limits?)$/i.test(comment)) block = comment;
      continue;
    }
    const words = content.split(/[\s,]+/);
    if (words.every((word) => /^no$/i.test(word))) block = '';
    if (/^[a-z@]/i.test(content)) continue;
    const values = words.map((word) => parseNumber(word) ?? (isMissing(word) ? Number.NaN : undefined)).slice(0, width);
    if (values.length < width || !values.every((value) => value !== undefined)) {
      const problem = `the READ commands call for ${width} numbers, but the row is ${quoted(content)}`;
      throw new InputError(problem, 'Check whether the file was cut short.', { file, line: number });
    }
    const sides = (at: number, count: number) => (count ? [values[at + 1], values[at + count]].map(Math.abs) : [0, 0]);
    const [after, before] = sides(0, timeErrors);
    const [high, low] = sides(1 + timeErrors, fluxErrors);
    const limit = /upper limit/i.test(block);
    addRow(
      table,
      [values[0] + (after - before) / 2, after + before, values[1 + timeErrors], high, low, limit, block],
      number,
    );
  }
  describe(table, comments);
  return table;
}

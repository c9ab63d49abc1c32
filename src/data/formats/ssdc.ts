import { InputError } from '../../numerics/input-error.js';
import { addRow, type Cell, createTable, type Table } from '../table.js';
import { contentLines, splitWords } from './lines.js';

/** The columns of the ASI-SSDC SED Builder. A date of 0 stands for none. */
export function ssdcTable(file: string, format: string, frequency = 'Hz', flux = 'erg cm-2 s-1'): Table {
  const table = createTable(file, format, [
    { name: 'frequency', unit: frequency },
    { name: 'Bin', unit: frequency },
    { name: 'Nufnu', unit: flux },
    { name: 'Nufnu_error', unit: flux },
    { name: 'TStart', unit: 'MJD' },
    { name: 'TStop', unit: 'MJD' },
    { name: 'is_ul' },
    { name: 'catalog' },
  ]);
  table.meta.set('data_type', 'sed');
  return table;
}

/** Any remark but that of a limit casts doubt on its row. */
export function addSsdcRow(table: Table, values: Cell[], remark: string, catalog: string, line: number): void {
  const limit = /upper limit/i.test(remark);
  if (remark && !limit) table.flagged.set(table.lines.length, `marked "${remark}"`);
  addRow(table, [...values, limit, catalog], line);
}

/** The SED Builder's text: a block for each catalogue. A header that starts with Log has both axes in logarithms. */
export function readSsdc(text: string, file: string): Table {
  const lines = contentLines(text, file);
  const headers = lines.filter((line) => /^#\s*(log\s+)?frequency /i.test(line.text));
  const [log, ...others] = headers.map((line) => /^#\s*log/i.test(line.text));
  if (others.includes(!log)) {
    const place = { file, line: headers[others.indexOf(!log) + 1].number };
    throw new InputError('some blocks hold logarithms and some do not', 'Give each kind a file of its own.', place);
  }
  const table = log ? ssdcTable(file, 'SSDC', 'log(Hz)', 'log(erg cm-2 s-1)') : ssdcTable(file, 'SSDC');
  let catalog = '';
  for (const { text: line, number } of lines) {
    if (line.trimStart().startsWith('#')) {
      const id = line.search(/\(id = \d+\)/);
      if (id >= 0) catalog = line.slice(line.indexOf('#') + 1, id).trim();
      continue;
    }
    const [values, remark = ''] = line.split(';');
    addSsdcRow(table, splitWords(values), remark.trim(), catalog, number);
  }
  return table;
}

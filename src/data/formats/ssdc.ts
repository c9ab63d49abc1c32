import { addRow, createTable, type Table } from '../table.js';
import { contentLines, splitWords } from './lines.js';

const FLUX = 'erg cm-2 s-1';

/** The ASI-SSDC SED Builder's export: a block for each catalogue, with a date of 0 where there is none. */
export function readSsdc(text: string, file: string): Table {
  const table = createTable(file, 'SSDC', [
    { name: 'frequency', unit: 'Hz' },
    { name: 'Bin', unit: 'Hz' },
    { name: 'Nufnu', unit: FLUX },
    { name: 'Nufnu_error', unit: FLUX },
    { name: 'TStart', unit: 'MJD' },
    { name: 'TStop', unit: 'MJD' },
    { name: 'is_ul' },
    { name: 'catalog' },
  ]);
  table.meta.set('data_type', 'sed');
  let catalog = '';
  for (const { text: line, number } of contentLines(text, file)) {
    if (line.trimStart().startsWith('#')) {
      const id = line.search(/\(id = \d+\)/);
      if (id >= 0) catalog = line.slice(line.indexOf('#') + 1, id).trim();
      continue;
    }
    const [values, remark = ''] = line.split(';');
    const limit = /upper limit/i.test(remark);
    if (remark.trim() && !limit) table.flagged.set(table.lines.length, `marked "${remark.trim()}"`);
    addRow(table, [...splitWords(values), limit, catalog], number);
  }
  return table;
}

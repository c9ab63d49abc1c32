import { InputError } from '../../numerics/input-error.js';
import { LIMITS } from '../limits.js';
import { isUnit, parseTitle } from '../names.js';
import { isMissing } from '../numbers.js';
import { addRow, type Column, createTable, quoted, type Table } from '../table.js';
import { isValue } from './delimiter.js';

/** An argument in braces, which may hold two more levels of them. Its length is bounded, to keep damage cheap. */
const GROUP = String.raw`\{(?:[^{}]|\{(?:[^{}]|\{[^{}]{0,200}\}){0,200}\}){0,4000}\}`;
const pattern = (source: string) => new RegExp(source.replaceAll('@', GROUP), 'g');

/** What only sets out the table or annotates a cell. */
const LAYOUT = pattern(
  String.raw`\\(?:begin|end)\{[\w*]{1,30}\}(?:\[[^\]]{0,30}\]|@){0,4}|\\(?:tablenotetext|setlength|renewcommand)@@|\\(?:tablecaption|caption|label|tablenotemark|tablefootmark|tnote|footnote|cline|cmidrule(?:\(\w*\))?|noalign|[vh]space\*?|[vh]?phantom|tablewidth|tablecolumns|tablenum|tabletypesize|tablecomments)@|\\(?:hline|tableline|(?:top|mid|bottom)rule|startdata|enddata|centering|colnumbers|decimals|ph[nds]|end(?:first)?head|small|footnotesize|scriptsize)(?![a-z])`,
);
const SYMBOLS: Record<string, string> = {
  pm: '±',
  times: '×',
  cdot: '·',
  mu: 'µ',
  nu: 'ν',
  lambda: 'λ',
  sigma: 'σ',
  Delta: 'Δ',
  AA: 'Å',
  lt: '<',
  gt: '>',
  le: '≤',
  leq: '≤',
  lesssim: '≤',
  ge: '≥',
  geq: '≥',
  gtrsim: '≥',
  textless: '<',
  textgreater: '>',
  textendash: '–',
  textemdash: '—',
  log: 'log',
};

/** A cell as it would be printed, with `^` and `_` left in. Commands that are not known stay, and are refused later. */
function printed(source: string): string {
  return source
    .replace(/\^\{?(?:\\(?:mathrm|rm|text) ?\{?)?(?:[a-h*]|\\(?:d?dagger|d?dag|ast|star))(?![a-z])\}*/g, '')
    .replace(/\\(?:colhead|dcolhead|tablehead|math(?:rm|bf|it)|text(?:bf|it|rm)?|mbox|rm|bf|it)(?![a-z])/g, '')
    .replace(/\\([a-zA-Z]+)/g, (whole, name: string) => (Object.hasOwn(SYMBOLS, name) ? SYMBOLS[name] : whole))
    .replace(/\\[,;:! ]|~/g, ' ')
    .replace(/[${}]|\\(?=[_%&#])/g, '')
    .replace(/(?<=\d)--(?=\d)/g, '-')
    .replace(/\s+/g, ' ')
    .replaceAll('µ ', 'µ')
    .trim();
}

interface Row {
  cells: string[];
  line: number;
  /** One cell that spans the table, and heads the rows beneath it. */
  heading: boolean;
}

const blanked = (text: string) => text.replace(/[^\n]/g, '');

function rowsOf(text: string, file: string): Row[] {
  const source = text.replace(/(?<!\\)%.*/g, '');
  const begins = [...source.matchAll(/\\begin\{(?:tabular[x*]?|(?:split)?deluxetable\*?|longtable)\}/g)];
  const lineAt = (index: number) => blanked(source.slice(0, index)).length + 1;
  if (begins.length > 1)
    throw new InputError('a second table starts here', 'Give each table a file of its own.', {
      file,
      line: lineAt(begins[1].index),
    });
  const from = begins[0]?.index ?? 0;
  const [body] = source.slice(from).split(/\\enddata|\\end\{(?:tabular|longtable)/, 1);
  if (begins.length > 0 && from + body.length === source.length)
    throw new InputError('the LaTeX table does not end', 'Check whether the file was cut short.', { file });
  let line = lineAt(from);
  return body
    .replace(/\\startdata/g, '\\\\')
    .replace(pattern(String.raw`\\(?:cutinhead|sidehead)(@)`), '$1\\\\')
    .replace(LAYOUT, blanked)
    .split(/\\\\\*?(?:\[[\d.-]+ ?[a-z]{2}\])?|\\(?:tabularnewline|nl|cr)(?![a-z])/)
    .flatMap((row): Row[] => {
      const at = line + blanked(row.slice(0, row.length - row.trimStart().length)).length;
      line += blanked(row).length;
      if (row.length > LIMITS.line)
        throw new InputError('this row is too long', String.raw`End each row with \\.`, { file, line: at });
      const written = row.split(/(?<!\\)&/);
      const cells = written.flatMap((cell) => {
        const [spanning = '', span = '1'] = pattern(String.raw`\\multicolumn\{(\d\d?)\}@`).exec(cell) ?? [];
        const content = printed(cell.replace(spanning, '').replace(pattern(String.raw`\\multirow@@`), ''));
        return Array.from({ length: Number(span) }, (_, k) => (k === 0 || !isValue(content) ? content : ''));
      });
      return cells.some(Boolean) ? [{ cells, line: at, heading: written.length === 1 }] : [];
    });
}

/** A column's title from its cells in the rows of the head: words, a unit in or out of brackets, and a number. */
function titleOf(cells: string[]): Omit<Column, 'cells'> {
  const parts = cells.filter((cell) => !isMissing(cell) && !/^\(\d+\)$/.test(cell));
  const bracketed = parts.map((part, k) =>
    k > 0 && !/^[[(].*[\])]$/.test(part) && isUnit(part) && !/^[A-Z]$/.test(part) ? `[${part}]` : part,
  );
  return parseTitle(bracketed.join(' '));
}

/** A `tabular`, `longtable` or `deluxetable`, or only its rows. Headings between rows go into a column `section`. */
export function readLatex(text: string, file: string): Table {
  const rows = rowsOf(text, file);
  const isData = ({ cells, heading }: Row) =>
    !heading && cells.some((cell) => isValue(cell) && !/^\(\d+\)$/.test(cell));
  const first = rows.findIndex(isData);
  if (first < 0) throw new InputError('the LaTeX table has no rows of numbers', 'Check that it is whole.', { file });
  const head = rows.slice(0, first).filter(({ heading }) => !heading);
  const width = Math.max(...(head.length > 0 ? head.slice(0, 100) : [rows[first]]).map(({ cells }) => cells.length));
  const columns = Array.from({ length: width }, (_, k) =>
    head.length > 0 ? titleOf(head.map(({ cells }) => cells[k] ?? '')) : { name: String(k + 1) },
  );
  // The columns r@{$\pm$}l set a value and its error under one title.
  if (/@\{[^&]{0,12}\\pm/.test(text))
    for (const [k, column] of columns.entries()) if (column.name === columns[k - 1]?.name) column.name += '_err';
  const table = createTable(file, 'LaTeX', columns);
  const sections: string[] = [];
  let section = rows[first - 1]?.heading ? rows[first - 1].cells[0] : '';
  const titles = new Set(head.map(({ cells }) => cells.join('&')));
  for (const { cells, line, heading } of rows.slice(first)) {
    if (titles.has(cells.join('&'))) continue;
    if (heading && !isValue(cells[0])) {
      section = cells[0];
      continue;
    }
    addRow(table, cells, line);
    sections.push(section);
  }
  if (new Set(sections).size > 1) {
    table.columns.push({ name: 'section', meaning: 'instrument', cells: sections });
    table.notes.push(`headings such as ${quoted(section)} divide the table. To keep it whole, add split_by: []`);
  }
  return table;
}

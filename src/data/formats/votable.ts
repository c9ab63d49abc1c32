import { SaxesParser } from 'saxes';
import { InputError } from '../../numerics/input-error.js';
import { JD_OF_MJD_ZERO } from '../dates.js';
import { checkTableSize, LIMITS } from '../limits.js';
import { addRow, type Cell, createTable, quoted, type Table } from '../table.js';
import { ELEMENT_TYPES, readElements, readString } from './binary.js';

type Attributes = Record<string, string | undefined>;

const LETTERS = new Map(
  Object.entries({ boolean: 'L', unsignedByte: 'B', short: 'I', int: 'J', long: 'K', float: 'E', double: 'D' }),
);
const ORIGINS = new Map(Object.entries({ 'MJD-origin': JD_OF_MJD_ZERO, 'JD-origin': 0 }));

const isText = ({ datatype }: Attributes) => datatype === 'char' || datatype === 'unicodeChar';
const isVector = (field: Attributes) => !isText(field) && (field.arraysize ?? '1') !== '1';

/** Rows in the BINARY or BINARY2 serialisation (VOTable 1.4, section 5). The second has null flags before each row. */
function readStream(table: Table, fields: Attributes[], bytes: Buffer, hasFlags: boolean): void {
  const fail = (problem: string) => new InputError(problem, 'Save the table as TABLEDATA.', { file: table.file });
  let [at, total] = [0, 0];
  const take = (size: number) => {
    if (!(size >= 0 && at + size <= bytes.length)) throw fail('the binary stream is cut short or damaged');
    at += size;
    return at - size;
  };
  while (at < bytes.length) {
    const flags = hasFlags ? take(Math.ceil(fields.length / 8)) : 0;
    const cells = fields.map((field, k): Cell => {
      const axes = (field.arraysize ?? '1')
        .split('x')
        .map((axis) => (axis.endsWith('*') ? bytes.readUInt32BE(take(4)) : Number(axis)));
      const length = axes.reduce((product, axis) => product * axis, 1);
      if (field.datatype === 'bit' && length > 0) {
        // Astropy stores a true or false as one bit. Longer arrays of bits hold no observations.
        const isSet = bytes[take(Math.ceil(length / 8))] !== 0;
        return length === 1 ? isSet : '';
      }
      const type = ELEMENT_TYPES[LETTERS.get(field.datatype ?? '') ?? ''];
      if (!type && !isText(field)) throw fail(`columns of type ${quoted(field.datatype ?? '')} cannot be read`);
      if (!Number.isInteger(length) || field.arraysize === '0') throw fail('an arraysize is not valid');
      const size = type?.size ?? (field.datatype === 'char' ? 1 : 2);
      const start = take(length * size);
      total += type ? length : 1;
      checkTableSize(table.file, 0, 0, total);
      if (hasFlags && bytes[flags + (k >> 3)] & (0x80 >> (k & 7)))
        return isVector(field) ? new Array(length).fill('') : '';
      if (size === 1 && !type) return readString(bytes, start, length);
      if (!type) return Buffer.from(bytes.subarray(start, at)).swap16().toString('utf16le').split('\0', 1)[0];
      const cell = readElements(length, (index) => type.read(bytes, start + index * size), isVector(field));
      return field.null !== undefined && cell === Number(field.null) ? '' : cell;
    });
    if (at === 0) throw fail('the table has no columns');
    addRow(table, cells, table.lines.length + 1);
  }
}

function startTable(file: string, fields: Attributes[], timeSystems: Map<string, Attributes>): Table {
  const columns = fields.map(({ name, ID, unit, ref }) => {
    const system = timeSystems.get(ref ?? '');
    const origin = ORIGINS.get(system?.timeorigin ?? '') ?? Number(system?.timeorigin);
    return {
      name: name ?? ID ?? '',
      // CDS puts the unit of a logarithm in square brackets.
      unit: unit?.replace(/^\[(.*)\]$/, 'log($1)') || undefined,
      epoch: Number.isNaN(origin) ? undefined : origin - JD_OF_MJD_ZERO,
      timeScale: system?.timescale,
    };
  });
  const table = createTable(file, 'VOTable', columns);
  const position = fields.map(({ ref }) => timeSystems.get(ref ?? '')?.refposition).find(Boolean);
  if (position) table.meta.set('trefpos', position);
  return table;
}

/** The tables of a VOTable, by name. Entities are never expanded, and nothing that a file links to is fetched. */
export function readVotable(text: string, file: string): { name: string; table: Table }[] {
  const parser = new SaxesParser();
  const fail = (problem: string, remedy: string) => new InputError(problem, remedy, { file, line: parser.line });
  const tables: { name: string; table: Table }[] = [];
  const timeSystems = new Map<string, Attributes>();
  const meta = new Map<string, unknown>();
  const path: string[] = [];
  let fields: Attributes[] = [];
  let row: Cell[] = [];
  let [name, content] = ['', ''];
  let table: Table | undefined;

  parser.on('error', (error) => {
    throw fail(`the XML is not valid: ${error.message.replace(/^\d+:\d+: /, '')}`, 'Copy or download the file again.');
  });
  parser.on('doctype', (doctype) => {
    if (doctype.includes('<!ENTITY')) throw fail('the file defines XML entities', 'Remove its DOCTYPE.');
  });
  parser.on('opentag', (tag) => {
    const element = tag.name.replace(/^.*:/, '');
    const attributes = tag.attributes as Attributes;
    if (path.push(element) > LIMITS.depth)
      throw fail(`the XML nests more than ${LIMITS.depth} levels deep`, 'Check the file.');
    content = '';
    if (element === 'TABLE') [name, fields, table] = [attributes.name ?? attributes.ID ?? '', [], undefined];
    else if (element === 'FIELD') fields.push({ ...attributes });
    else if (element === 'VALUES' && path.at(-2) === 'FIELD' && fields.length > 0)
      fields[fields.length - 1].null = attributes.null;
    else if (element === 'TIMESYS') timeSystems.set(attributes.ID ?? '', attributes);
    else if (element === 'PARAM') meta.set(attributes.name?.toLowerCase() ?? '', attributes.value);
    else if (element === 'TR') row = [];
    else if (element === 'DATA') {
      table = startTable(file, fields, timeSystems);
      table.meta = new Map([...meta, ...table.meta]);
      tables.push({ name, table });
    } else if (element === 'FITS' || (element === 'STREAM' && attributes.encoding !== 'base64')) {
      throw fail('the rows are in another file, or in an embedded FITS file', 'Save the table as TABLEDATA.');
    }
  });
  for (const event of ['text', 'cdata'] as const) {
    parser.on(event, (more) => {
      content += more;
    });
  }
  parser.on('closetag', () => {
    const element = path.pop();
    if (!table) return;
    if (element === 'TD') {
      const [field, cell] = [fields[row.length] ?? {}, content.trim()];
      row.push(isVector(field) ? cell.split(/\s+/) : cell === field.null ? '' : cell);
    } else if (element === 'TR') addRow(table, row, parser.line);
    else if (element === 'STREAM') readStream(table, fields, Buffer.from(content, 'base64'), path.at(-1) === 'BINARY2');
  });
  parser.write(text.trimStart()).close();
  return tables;
}

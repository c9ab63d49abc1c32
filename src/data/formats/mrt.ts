import { InputError } from '../../numerics/input-error.js';
import { LIMITS } from '../limits.js';
import { findBand, fluxName, plainRole } from '../names.js';
import { addRow, type Column, createTable, type Table } from '../table.js';
import { findFilter } from '../units/filters.js';

/** Bytes, format, unit, label and explanation (Standards for Astronomical Catalogues 2.0, section 3.1). */
const DESCRIPTION = /^\s{0,9}(\d+)(?:\s*-\s*(\d+))?\s+\d*[AIFE]\d+(?:\.\d+)?\s+(\S+)\s+(\S+)(?:\s+(.*))?$/;
const RULE = /^\s*(-{10,}|={10,})\s*$/;

interface Field {
  from: number;
  to: number;
  name: string;
  unit: string;
  explanation: string;
}

/** What the explanation adds: the offset of a date, the band or filter of a flux, and the meaning of a bare label. */
function columnOf({ name, unit, explanation }: Field): Omit<Column, 'cells'> {
  // CDS puts the unit of a logarithm in square brackets.
  const column: Omit<Column, 'cells'> = {
    name,
    unit: /^-+$/.test(unit) ? undefined : unit.replace(/^\[(.*)\]$/, 'log($1)'),
  };
  const words = explanation
    .slice(0, 500)
    .replace(/modified julian (date|day)/i, 'MJD')
    .replace(/julian (date|day)/i, 'JD');
  const [count] = /\b[MHB]?JD\)?\s*-\s*\d{4,}[\d.]*/.exec(words) ?? /\b[MHB]?JD\b/.exec(words) ?? [];
  if (count && unit === 'd' && /^(time|time_min|time_max)$/.test(plainRole(name) ?? '')) {
    if (count.includes('-') || !/jd/i.test(name)) column.unit = count.replace(')', '');
  }
  if (fluxName(name)?.role !== 'flux') return column;
  column.band = findBand(words)?.band;
  const filters = [...words.matchAll(/\b([\w']+)[ -]band\b/g)].map(([, filter]) => filter);
  if (filters.length === 1 && findFilter(filters[0]) && !fluxName(name)?.label) column.at = filters[0];
  const systems = words.match(/\b(AB|Vega)\b/g) ?? [];
  if (unit === 'mag' && systems.length === 1) column.unit = `${systems[0]} mag`;
  return column;
}

/** An AAS machine-readable table: a byte-by-byte description between rules, notes, and rows after the last rule. */
export function readMrt(text: string, file: string): Table {
  const lines = text.split('\n', LIMITS.rows + 10_000);
  const start = lines.findIndex((line) => /^\s*Byte-by-byte Description/i.test(line));
  const fields: Field[] = [];
  let end = start + 1;
  for (; end < lines.length && !(fields.length > 0 && RULE.test(lines[end])); end++) {
    const [, from, to = from, unit, name, explanation = ''] = DESCRIPTION.exec(lines[end].slice(0, 1000)) ?? [];
    if (from) fields.push({ from: Number(from) - 1, to: Number(to), unit, name, explanation });
    else if (fields.length > 0) fields[fields.length - 1].explanation += ` ${lines[end].trim()}`;
  }
  const first = lines.findLastIndex((line) => RULE.test(line)) + 1;
  if (first <= end || !lines.slice(first).some((line) => line.trim() && !line.startsWith('(End)'))) {
    const remedy = "If this is a catalogue's ReadMe, download the table from VizieR as a VOTable or as FITS.";
    throw new InputError('the file describes a table byte by byte, but holds no rows', remedy, { file });
  }
  const table = createTable(file, 'MRT', fields.map(columnOf));
  const blanks = fields.map(({ explanation }) => /\?=(\S+)/.exec(explanation)?.[1]);
  const between = fields.slice(1).flatMap(({ from }, k) => (from > fields[k].to ? [from - 1, fields[k].to] : []));
  for (let i = first; i < lines.length; i++) {
    const line = lines[i];
    if (!line.trim()) continue;
    const cutShort =
      i === lines.length - 1 &&
      fields.some(({ from, to }) => line.length > from && line.length < to && /\d$/.test(line));
    const beyond = line.slice(fields[fields.length - 1].to).trim();
    if (cutShort || beyond || line.includes('\t') || between.some((at) => !' |'.includes(line[at] ?? ' '))) {
      const remedy = 'Download the file again: an editor or a browser may have changed its spaces.';
      throw new InputError('this row does not keep to the bytes that the header describes', remedy, {
        file,
        line: i + 1,
      });
    }
    const cells = fields.map(({ from, to }) => line.slice(from, to).trim());
    addRow(
      table,
      cells.map((cell, k) => (cell === blanks[k] || Number(cell) === Number(blanks[k]) ? '' : cell)),
      i + 1,
    );
  }
  return table;
}

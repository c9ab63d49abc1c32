import { InputError } from '../numerics/input-error.js';
import { type Cell, type Column, quoted, type Table } from './table.js';

/** Dashes and dots as journals print them, their LaTeX names, and the words of programs. */
const MISSING =
  /^([-‐-―]{0,4}|[?*/]|\*{3,}|([.·⋅∙…⋯] ?){1,4}|\\?(nodata|[lc]?dots|ctdot)|(sdot){3}|[+-]?(nan|inf(inity)?)|#?n[/.]?[ad]\.?|null|none|no|no data|indef|masked)$/i;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
/** 1,234 or 1.234: a decimal, or a thousand. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const LIMIT_SIGN = /^(<=?|>=?|[≤≥])\s*/;

export const isMissing = (cell: Cell) => (typeof cell === 'string' ? MISSING.test(cell) : Number.isNaN(cell));

/** A number as Fortran, LaTeX or a spreadsheet writes it, or undefined. */
export function parseNumber(text: string, decimal: '.' | ',' = '.'): number | undefined {
  if (decimal === '.' && PLAIN.test(text)) return Number(text);
  if (text.length > 400) return undefined;
  let plain = text
    .replace(LIMIT_SIGN, '')
    .replace(/^(?:±|\+\/?-)\s*/, '')
    .replace(/[‐-–]/g, '-')
    .replace(/^10\^/, '1×10^')
    .replace(/\s*(?:[x×*·]|\\times)\s*10(?:\^|\*\*)\{?([+-]?\d+)\}?$/, 'e$1')
    .replace(/(?<=[\d.])[dD](?=[+-]?\d)/, 'e');
  const grouped =
    decimal === '.' ? /^[+-]?[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?$/ : /^[+-]?[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?$/;
  if (grouped.test(plain)) plain = plain.replace(decimal === '.' ? /[, '’]/g : /[. '’]/g, '');
  if (decimal === ',') plain = plain.replace(',', '.');
  return PLAIN.test(plain) ? Number(plain) : undefined;
}

export const isNumeric = (text: string) => (parseNumber(text) ?? parseNumber(text, ',')) !== undefined;

/** The decimal mark of a column, or else of its table: the first cell that can be read in only one way decides. */
function decimalMark(table: Table, column: Column, doubtful: number): '.' | ',' {
  for (const { cells } of [column, ...table.columns]) {
    for (const cell of cells) {
      if (typeof cell !== 'string' || !/[.,]/.test(cell) || AMBIGUOUS.test(cell) || !isNumeric(cell)) continue;
      return cell.lastIndexOf(',') > cell.lastIndexOf('.') && parseNumber(cell, ',') !== undefined ? ',' : '.';
    }
  }
  if (!String(column.cells[doubtful]).includes(',')) return '.';
  throw new InputError(
    `${quoted(column.cells[doubtful])} may have a decimal comma or a thousands separator`,
    `Add decimal: ',' or decimal: '.' to the file's entry in the project.`,
    { file: table.file, line: table.lines[doubtful] },
  );
}

export interface NumberOptions {
  decimal?: '.' | ',';
  /** Rows whose cells need not be numbers, because they are dropped. */
  skip?: (row: number) => boolean;
  /** Whether `<` or `>` may stand before a number. The caller then looks for it. */
  limits?: boolean;
}

/** A column's values, NaN where they are missing. Any other text is an error. */
export function readNumbers(table: Table, column: Column, options: NumberOptions = {}): Float64Array {
  const values = new Float64Array(column.cells.length);
  let decimal = options.decimal;
  for (const [i, cell] of column.cells.entries()) {
    let value: number | undefined;
    if (typeof cell === 'number') {
      value = cell;
    } else if (typeof cell === 'string' && (options.limits || !LIMIT_SIGN.test(cell))) {
      if (decimal === undefined && /[.,]/.test(cell)) decimal = decimalMark(table, column, i);
      value = parseNumber(cell, decimal);
    }
    // Python scripts write False where there is no value.
    if (value === undefined && !isMissing(cell) && !/^false$/i.test(String(cell)) && !options.skip?.(i)) {
      throw new InputError(
        `${quoted(cell)} in column ${quoted(column.name)} is not a number`,
        'Correct it, write nan if the value is missing, or put # at the start of the line.',
        { file: table.file, line: table.lines[i] },
      );
    }
    values[i] = value !== undefined && Number.isFinite(value) ? value : Number.NaN;
  }
  return values;
}

/** A yes or a no, in the ways that limit flags are written. */
export function parseFlag(cell: Cell): boolean | undefined {
  const text = String(cell);
  if (/^(1([.,]0*)?|t|true|y|yes|<|ul|upper[ _]?limit)$/i.test(text)) return true;
  return /^(0([.,]0*)?|f|false|n|=|det(ection)?)$/i.test(text) || isMissing(cell) ? false : undefined;
}

/** NaN for an empty list. */
export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1] ?? Number.NaN;
}

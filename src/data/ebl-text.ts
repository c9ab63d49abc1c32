import { InputError } from '../numerics/input-error.js';
import { COMMENT, contentLines, type Line, splitWords } from './formats/lines.js';
import { checkTableSize } from './limits.js';
import { isNumeric, parseNumber } from './numbers.js';
import { listed, quoted } from './table.js';

export const EBL_LAYOUTS =
  'An EBL table is laid out as in ebltable (redshifts in the first row, energies in the first column), gammapy (an XSPEC table) or JetSeT (a column for each redshift).';

/** An EBL table as its file has it: `tau[i][j]` is at `z[i]` and `energies[j]`. */
export interface EblGrid {
  z: number[];
  energies: number[];
  /** Of the energies, where the file states it. */
  unit?: string;
  tau: number[][];
}

/** Such as `z_0.03`, `z=0.03` or `0.03`. */
export const redshiftIn = (title: string) => title.replace(/^"?(?:tau)?[_(]?z[_=]?|[)"]+$/gi, '');

/** A unit after a number, as in "from 10 GeV up", belongs to that number and not to the column. */
const ENERGY_UNIT = /(?<![a-z]|\d\s{0,3})(?:[kMGTP]?eV|Hz|erg)(?![a-z])/gi;
const LOGARITHM = /\b(?:log|lg)(?:_?10)?\s*[[(_ ]\s*(?:of\s+)?(?:e(?:nerg\w+|_\w+)?\b|nu\b|[kMGTP]?eV)/i;

function statedUnit(lines: Line[], file: string): string | undefined {
  const found = lines.flatMap(({ text }) =>
    (text.slice(0, 500).match(ENERGY_UNIT) ?? []).map((unit) => ({
      unit: LOGARITHM.test(text.slice(0, 500)) ? `log(${unit})` : unit,
      decisive: /^\W*energy in /i.test(text),
    })),
  );
  const decisive = found.filter((one) => one.decisive);
  const units = [...new Set((decisive.length > 0 ? decisive : found).map(({ unit }) => unit))];
  if (units.length <= 1) return units[0];
  const remedy = 'Say which is that of the first column, in one comment of the form "# energy in UNIT".';
  throw new InputError(`the comments name several units of energy: ${listed(units)}`, remedy, { file });
}

/** Redshifts across and energies down. The corner is a placeholder or the energies' title. */
export function readEblText(text: string, file: string): EblGrid {
  const all = contentLines(text, file);
  const lines = all.filter((line) => !COMMENT.test(line.text));
  const wordsOf = (line: Line) => splitWords(line.text.replace(line.text.includes('.') ? /[,;]/g : /;/g, ' '));
  const titles = lines.length > 0 ? wordsOf(lines[0]).map(redshiftIn) : [];
  const corner = Math.max(1, titles.findIndex(isNumeric));
  // Such a table has a column for each of thousands of redshifts, so only its cells are limited.
  checkTableSize(file, lines.length, 0, lines.length * titles.length);
  const numbers = (words: string[], line: number) =>
    words.map((word) => {
      const value = parseNumber(word, word.includes(',') ? ',' : '.');
      if (value === undefined) throw new InputError(`${quoted(word)} is not a number`, EBL_LAYOUTS, { file, line });
      return value;
    });
  const z = numbers(titles.slice(corner), lines[0]?.number);
  const body = lines.slice(1).map((line) => {
    const row = numbers(wordsOf(line), line.number);
    if (row.length === z.length + 1) return row;
    const problem = `this row has ${row.length} values, but the first has ${z.length + 1}`;
    throw new InputError(problem, EBL_LAYOUTS, { file, line: line.number });
  });
  const remarks = all.filter((line) => line === lines[0] || COMMENT.test(line.text));
  return {
    z,
    energies: body.map(([energy]) => energy),
    unit: statedUnit(remarks, file),
    tau: z.map((_, i) => body.map((row) => row[i + 1])),
  };
}

import { ELECTRON_VOLT, PLANCK } from '../numerics/constants.js';
import { InputError } from '../numerics/input-error.js';
import { listFitsTables } from './formats/fits.js';
import { COMMENT, contentLines, splitWords } from './formats/lines.js';
import { isFits } from './formats/read-table.js';
import { checkTableSize } from './limits.js';
import { parseNumber } from './numbers.js';
import { type Column, findColumn, quoted, type Table } from './table.js';
import { decodeText, readBytes } from './text.js';
import { toHertz } from './units/frequency.js';
import { parseUnit } from './units/parse.js';

/** `tau[i][j]` is the optical depth at `z[i]` and the observed frequency `nu[j]` (Hz). Both axes increase. */
export interface OpticalDepths {
  z: number[];
  nu: number[];
  tau: number[][];
}

const LAYOUTS =
  'An EBL table is laid out as in ebltable (redshifts in the first row, TeV in the first column), gammapy (an XSPEC table) or JetSeT (a column for each redshift).';

function frequencies(column: Column, usual: string, file: string): number[] {
  const unit = parseUnit(column.unit ?? usual);
  const convert = unit && toHertz(unit);
  if (!convert) throw new InputError(`${quoted(column.unit)} is not a unit of energy`, LAYOUTS, { file });
  return column.cells.map((cell) => convert(Number(cell)));
}

function fromText(text: string, file: string): OpticalDepths {
  const lines = contentLines(text, file).filter((line) => !COMMENT.test(line.text));
  const rows = lines.map(({ text, number: line }) => {
    const words = splitWords(text.includes('.') ? text.replace(/[,;]/g, ' ') : text.replaceAll(';', ' '));
    checkTableSize(file, lines.length, words.length);
    return words.map((word) => {
      const value = parseNumber(word, word.includes(',') ? ',' : '.');
      if (value === undefined) throw new InputError(`${quoted(word)} is not a number`, LAYOUTS, { file, line });
      return value;
    });
  });
  const [head = [], ...body] = rows;
  const ragged = rows.findIndex((row) => row.length !== head.length);
  if (ragged >= 0) {
    const problem = `this row has ${rows[ragged].length} values, but the first has ${head.length}`;
    throw new InputError(problem, LAYOUTS, { file, line: lines[ragged].number });
  }
  // The corner is a placeholder.
  const z = head.slice(1);
  return {
    z,
    nu: body.map((row) => (row[0] * 1e12 * ELECTRON_VOLT) / PLANCK),
    tau: z.map((_, i) => body.map((row) => row[i + 1])),
  };
}

/** OGIP memo 92-009. The table holds exp(−τ), each at the geometric centre of a bin in keV. */
function fromXspec(energies: Table, spectra: Table, file: string): OpticalDepths {
  const [low, high] = [findColumn(energies, 'ENERG_LO'), findColumn(energies, 'ENERG_HI')];
  const [z, transmission] = [findColumn(spectra, 'PARAMVAL'), findColumn(spectra, 'INTPSPEC')];
  if (!low || !high || !z || !transmission) throw new InputError('the XSPEC table lacks a column', LAYOUTS, { file });
  const upper = frequencies(high, 'keV', file);
  const tau = transmission.cells.map((spectrum) => {
    // Single precision underflows to 0 near τ = 103. The depth is then held at that value.
    return [spectrum].flat().map((value) => Math.max(0, -Math.log(Number(value) === 0 ? 2 ** -149 : Number(value))));
  });
  return { z: z.cells.map(Number), nu: frequencies(low, 'keV', file).map((nu, j) => Math.sqrt(nu * upper[j])), tau };
}

function fromFits(bytes: Buffer, file: string): OpticalDepths {
  const tables = listFitsTables(bytes, file);
  const [energies, spectra] = ['ENERGIES', 'SPECTRA'].map((wanted) =>
    tables.find(({ name }) => name.toUpperCase() === wanted),
  );
  if (energies && spectra) return fromXspec(energies.read(), spectra.read(), file);
  const [energy, ...columns] = tables[0]?.read().columns ?? [];
  if (columns.length === 0 || !columns.every(({ name }) => /^z_/i.test(name))) {
    throw new InputError('the FITS file holds no EBL table', LAYOUTS, { file });
  }
  const z = columns.map(({ name }) => Number(name.slice(2)));
  return { z, nu: frequencies(energy, 'TeV', file), tau: columns.map(({ cells }) => cells.map(Number)) };
}

/** Optical depths from a file in the layout of ebltable, gammapy or JetSeT. */
export async function readEblTable(file: string): Promise<OpticalDepths> {
  const bytes = await readBytes(file);
  const table = isFits(bytes) ? fromFits(bytes, file) : fromText(await decodeText(bytes, file), file);
  const { z, nu, tau } = table;
  const rises = (axis: number[]) =>
    axis.length > 1 && axis.every((value, i) => Number.isFinite(value) && (i === 0 || value > axis[i - 1]));
  if (!rises(z) || z[0] < 0)
    throw new InputError('the redshifts are not two or more, rising from 0 or above', LAYOUTS, { file });
  if (!rises(nu) || nu[0] <= 0)
    throw new InputError('the energies are not two or more, positive and rising', LAYOUTS, { file });
  const bad = tau.findIndex((row) => row.length !== nu.length || !row.every((depth) => depth >= 0 && depth < Infinity));
  if (bad >= 0)
    throw new InputError(`an optical depth at z = ${z[bad]} is missing or negative`, 'Correct the table.', { file });
  return table;
}

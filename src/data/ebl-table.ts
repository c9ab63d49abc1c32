import { ELECTRON_VOLT, PLANCK } from '../numerics/constants.js';
import { InputError } from '../numerics/input-error.js';
import { EBL_LAYOUTS, type EblGrid, readEblText, redshiftIn } from './ebl-text.js';
import { listFitsTables } from './formats/fits.js';
import { isFits } from './formats/read-table.js';
import { isNumeric } from './numbers.js';
import { findColumn, quoted, type Table } from './table.js';
import { decodeText, readBytes } from './text.js';
import { formatFrequency, toHertz } from './units/frequency.js';
import { parseUnit } from './units/parse.js';

/** `tau[i][j]` is the optical depth at `z[i]` and the observed frequency `nu[j]` (Hz). Both axes increase. */
export interface OpticalDepths {
  z: number[];
  nu: number[];
  tau: number[][];
}

const TEV = (1e12 * ELECTRON_VOLT) / PLANCK;

function frequencies(energies: number[], text: string, file: string): number[] {
  const unit = parseUnit(text);
  const convert = unit && toHertz(unit);
  if (!convert) throw new InputError(`${quoted(text)} is not a unit of energy`, EBL_LAYOUTS, { file });
  return energies.map(convert);
}

/** OGIP memo 92-009. The table holds exp(−τ), each at the geometric centre of a bin in keV. */
function fromXspec(bins: Table, spectra: Table, file: string): EblGrid {
  const edges = ['ENERG_LO', 'ENERG_HI'].flatMap((name) => findColumn(bins, name) ?? []);
  const [z, transmission] = [findColumn(spectra, 'PARAMVAL'), findColumn(spectra, 'INTPSPEC')];
  if (edges.length < 2 || !z || !transmission)
    throw new InputError('the XSPEC table lacks a column', EBL_LAYOUTS, { file });
  const [low, high] = edges.map(({ cells, unit = 'keV' }) => frequencies(cells.map(Number), unit, file));
  const tau = transmission.cells.map((spectrum) => {
    // Single precision underflows to 0 near τ = 103. The depth is then held at that value.
    return [spectrum].flat().map((value) => Math.max(0, -Math.log(Number(value) === 0 ? 2 ** -149 : Number(value))));
  });
  return { z: z.cells.map(Number), energies: low.map((nu, j) => Math.sqrt(nu * high[j])), unit: 'Hz', tau };
}

function fromFits(bytes: Buffer, file: string): EblGrid {
  const tables = listFitsTables(bytes, file);
  const [energies, spectra] = ['ENERGIES', 'SPECTRA'].map((wanted) =>
    tables.find(({ name }) => name.toUpperCase() === wanted),
  );
  if (energies && spectra) return fromXspec(energies.read(), spectra.read(), file);
  const [energy, ...columns] = tables[0]?.read().columns ?? [];
  const z = columns.map(({ name }) => redshiftIn(name));
  if (z.length === 0 || !z.every(isNumeric))
    throw new InputError('the FITS file holds no EBL table', EBL_LAYOUTS, { file });
  return {
    z: z.map(Number),
    energies: energy.cells.map(Number),
    unit: energy.unit && /^lo?g/i.test(energy.name) && !/^log/i.test(energy.unit) ? `log(${energy.unit})` : energy.unit,
    tau: columns.map(({ cells }) => cells.map(Number)),
  };
}

/** Published tables list a redshift or an energy twice, with the same depths. */
function withoutRepeats(grid: EblGrid, file: string): EblGrid {
  const firsts = (axis: number[], what: string, depths: (k: number) => number[]) =>
    [...axis.keys()].filter((k) => {
      if (axis[k] !== axis[k - 1]) return true;
      const before = depths(k - 1);
      if (depths(k).every((depth, n) => Math.abs(depth - before[n]) <= 0.01 * depth)) return false;
      throw new InputError(`the ${what} ${axis[k]} is listed twice, with different depths`, 'Remove one.', { file });
    });
  const rows = firsts(grid.z, 'redshift', (i) => grid.tau[i]);
  const columns = firsts(grid.energies, 'energy', (j) => grid.tau.map((row) => row[j]));
  return {
    z: rows.map((i) => grid.z[i]),
    energies: columns.map((j) => grid.energies[j]),
    unit: grid.unit,
    tau: rows.map((i) => columns.map((j) => grid.tau[i][j])),
  };
}

/**
 * Every EBL model has τ between 0.7 and 2 at 1 TeV and z = 0.1, and τ grows with both. Says what is wrong with a
 * table that is over `margin` times off, as one is whose energies are taken in the wrong unit.
 */
function implausibility({ z, nu, tau }: OpticalDepths, margin: number): string | undefined {
  const distance = (value: number) => Math.abs(Math.log(value / 0.1));
  const i = z.reduce((best, value, k) => (distance(value) < distance(z[best]) ? k : best), 0);
  const [above, below] = [nu.findIndex((one) => one > 0.999 * TEV), nu.findLastIndex((one) => one < 1.001 * TEV)];
  const gives = (j: number) =>
    `it gives τ = ${Number(tau[i][j].toPrecision(3))} at ${formatFrequency(nu[j])} and z = ${z[i]}`;
  if (nu[0] > 20 * TEV) return `it starts at ${formatFrequency(nu[0])}`;
  if (nu[nu.length - 1] < 0.01 * TEV) return `it ends at ${formatFrequency(nu[nu.length - 1])}`;
  if (tau[i][above] < z[i] / 0.1 / margin) return gives(above);
  if (tau[i][below] > (margin * Math.max(z[i], 0.1)) / 0.1) return gives(below);
  return tau[z.length - 1][above] < tau[0][above] ? 'its depths fall with redshift, as exp(−τ) would' : undefined;
}

function refuseImplausible(table: OpticalDepths, grid: EblGrid, file: string, isText: boolean): void {
  const fault = implausibility(table, 20);
  if (!fault) return;
  const units = ['TeV', 'GeV', 'MeV', 'keV', 'eV'].flatMap((unit) => [unit, `log10(${unit})`]);
  const fitting = units.filter((unit) => !implausibility({ ...table, nu: frequencies(grid.energies, unit, file) }, 3));
  const [unit = 'UNIT'] = fitting.length === 1 ? fitting : [];
  const where = isText ? `start the file with the line "# energy in ${unit}"` : `give their column the unit ${unit}`;
  throw new InputError(
    `with energies in ${grid.unit ?? 'TeV'} this is no EBL table: ${fault}, where the EBL has τ near 1 at 1 TeV and z = 0.1`,
    `Check that it holds optical depths. If its energies are in another unit, ${where}.`,
    { file },
  );
}

/** Optical depths from a file in the layout of ebltable, gammapy or JetSeT. Energies of no stated unit are in TeV. */
export async function readEblTable(file: string): Promise<OpticalDepths> {
  const bytes = await readBytes(file);
  const written = isFits(bytes) ? fromFits(bytes, file) : readEblText(await decodeText(bytes, file), file);
  const isSound = (row: number[]) =>
    row.length === written.energies.length && row.every((depth) => depth >= 0 && depth < Infinity);
  const bad = written.tau.findIndex((row) => !isSound(row));
  if (bad >= 0) {
    const problem = `an optical depth at z = ${written.z[bad]} is missing or negative`;
    throw new InputError(problem, 'Correct the table.', { file });
  }
  const grid = withoutRepeats(written, file);
  const unit = grid.unit ?? 'TeV';
  // A stored run is recognised by every digit of its table, and text in TeV is rounded by way of eV.
  const byWayOfEv = !isFits(bytes) && unit === 'TeV';
  const nu = byWayOfEv
    ? frequencies(
        grid.energies.map((energy) => energy * 1e12),
        'eV',
        file,
      )
    : frequencies(grid.energies, unit, file);
  const table = { z: grid.z, nu, tau: grid.tau };
  const rises = (axis: number[]) =>
    axis.length > 1 && axis.every((value, i) => Number.isFinite(value) && (i === 0 || value > axis[i - 1]));
  if (!rises(table.z) || table.z[0] < 0)
    throw new InputError('the redshifts are not two or more, rising from 0 or above', EBL_LAYOUTS, { file });
  if (!rises(table.nu) || table.nu[0] <= 0) {
    const remedy = `${EBL_LAYOUTS} For logarithms, add a comment of the form "# energy in log10(UNIT)".`;
    throw new InputError('the energies are not two or more, positive and rising', remedy, { file });
  }
  refuseImplausible(table, grid, file, !isFits(bytes));
  return table;
}

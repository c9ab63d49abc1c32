import { DATE_RANGE } from '../dates.js';
import type { Context } from '../meaning/context.js';
import { fluxName, plainRole } from '../names.js';
import { isMissing } from '../numbers.js';
import { type Column, meaningOf } from '../table.js';
import { findFilter } from '../units/filters.js';
import { splitErrors } from '../value-with-errors.js';

/** Tables in papers write a value and its errors in one cell. */
export function errorsInCells({ table }: Context): void {
  table.columns = table.columns.flatMap((column): Column[] => {
    if (!column.cells.some((cell) => typeof cell === 'string' && splitErrors(cell))) return [column];
    const parts = column.cells.map((cell) => {
      const [value, error] = String(cell)
        .split('±')
        .map((half) => half.trim());
      return splitErrors(String(cell)) ?? [error !== undefined && isMissing(error) ? value : cell, '', ''];
    });
    const suffixes = parts.every(([, low, high]) => low === high) ? ['err'] : ['errn', 'errp'];
    const errors = suffixes.map((suffix, k) => ({
      name: `${column.name}_${suffix}`,
      unit: column.unit,
      cells: parts.map((part) => part[k + 1]),
    }));
    return [{ ...column, cells: parts.map(([value]) => value) }, ...errors];
  });
}

/** A period in one cell, as in 55000.1–55000.9. A single date among them is an instant. */
export function periodsInCells({ table }: Context): void {
  table.columns = table.columns.flatMap((column): Column[] => {
    if (
      plainRole(column.name) !== 'time' ||
      !column.cells.some((cell) => typeof cell === 'string' && DATE_RANGE.test(cell))
    )
      return [column];
    return ['start', 'stop'].map((end, k) => ({
      ...column,
      name: `${column.name}_${end}`,
      cells: column.cells.map((cell) => DATE_RANGE.exec(String(cell))?.[k + 1] ?? cell),
    }));
  });
}

/** At CDS, E_ marks an upper error, and e_ is then the lower one. */
export function cdsErrors({ table }: Context): void {
  const named = new Map(table.columns.map((column) => [column.name, column]));
  for (const [name, upper] of named) {
    const lower = name.startsWith('E_') && named.has(name.slice(2)) && named.get(`e${name.slice(1)}`);
    if (lower) [lower.meaning, upper.meaning] = [`${name.slice(2)}_errn`, `${name.slice(2)}_errp`];
  }
}

/** Photometry with a column for each filter: `R`, `R_err`, `V`, `V_err`. */
export function filterColumns({ table, options }: Context): void {
  if (options.columns?.flux || table.columns.some((column) => fluxName(meaningOf(column))?.role === 'flux')) return;
  for (const column of table.columns.filter(({ name }) => findFilter(name))) {
    const spelt = (...forms: string[]) =>
      table.columns.find(({ name }) => forms.some((form) => form.replace('%', column.name) === name));
    const errors = {
      err: spelt('%_err', '%err', '%_error', 'e_%', 'e%', 'err_%', 'd%'),
      errn: spelt('%_errn'),
      errp: spelt('%_errp'),
    };
    for (const [role, error] of Object.entries(errors)) if (error) error.name = `flux_${role}_${column.name}`;
    if (Object.values(errors).some(Boolean)) column.name = `flux_${column.name}`;
  }
}

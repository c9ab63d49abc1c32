import type { Components } from '../model/simulation-types.js';

/** An array with its unit, as the client's tables hold it. */
export interface Column {
  values: Float64Array;
  shape: number[];
  unit: string;
  /** Set where 0 and 1 stand for false and true. */
  flags?: boolean;
}

export type Columns = Record<string, Column>;

export function columnOf(values: readonly number[] | readonly number[][], unit = ''): Column {
  const [first] = values;
  const shape = Array.isArray(first) ? [values.length, first.length] : [values.length];
  return { values: Float64Array.from(values.flat()), shape, unit };
}

/** The named arrays of a result, each with its unit. */
export function columnsOf<Name extends string>(
  result: Record<NoInfer<Name>, number[] | number[][]>,
  units: Record<Name, string>,
): Columns {
  return Object.fromEntries((Object.keys(units) as Name[]).map((name) => [name, columnOf(result[name], units[name])]));
}

export const inOneUnit = (arrays: Record<string, number[] | number[][]>, unit: string): Columns =>
  Object.fromEntries(Object.entries(arrays).map(([name, values]) => [name, columnOf(values, unit)]));

export const partsOf = ({ synchrotron, compton, components }: Components): Record<string, number[]> => ({
  synchrotron,
  compton,
  ...components,
});

import { InputError } from '../numerics/input-error.js';

/** Far above any real campaign, and below what would exhaust Node's default heap. */
export const LIMITS = {
  /** Of a file, and of what it decompresses to. */
  bytes: 256 * 2 ** 20,
  rows: 2_000_000,
  columns: 2000,
  cells: 30_000_000,
  /** Characters in one line of a text table. */
  line: 100_000,
  /** Characters of YAML above an ECSV table. */
  header: 2 ** 20,
  /** Nesting of XML elements and of YAML. */
  depth: 64,
  datasets: 1000,
};

export function checkTableSize(file: string, rows: number, columns: number, cells = rows * columns): void {
  const sizes = { rows, columns, cells };
  for (const what of ['rows', 'columns', 'cells'] as const) {
    if (sizes[what] > LIMITS[what]) {
      throw new InputError(
        `the table has more than ${LIMITS[what].toLocaleString('en-US')} ${what}`,
        'Bin the data, or save only the rows and columns that you fit.',
        { file },
      );
    }
  }
}

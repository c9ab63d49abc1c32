import { InputError } from '../numerics/input-error.js';
import { readTable } from './formats/read-table.js';
import { interpret } from './meaning/interpret.js';
import { readNumbers } from './numbers.js';
import type { ReadOptions } from './options.js';
import { quoted } from './table.js';
import { hasPowers, parseUnit } from './units/parse.js';

/** A tabulated function, with `x` strictly increasing. */
export interface Points {
  x: number[];
  y: number[];
}

function sorted(points: { x: number; y: number; line: number }[], file: string): Points {
  if (points.length < 2)
    throw new InputError('the table has fewer than two rows', 'A curve needs at least two.', { file });
  points.sort((a, b) => a.x - b.x);
  const repeat = points.find((point, i) => i > 0 && point.x === points[i - 1].x);
  if (repeat) {
    const remedy = 'A curve has one value at each point. For a step, set the two rows slightly apart.';
    throw new InputError(`two rows are at ${repeat.x}`, remedy, { file, line: repeat.line });
  }
  return { x: points.map(({ x }) => x), y: points.map(({ y }) => y) };
}

/** A table of two columns. A first column that has a unit of time comes back in seconds. */
export async function readCurve(file: string): Promise<Points> {
  const table = await readTable(file);
  if (table.columns.length !== 2) {
    throw new InputError(`the table has ${table.columns.length} columns`, 'A curve has two: x, then y.', { file });
  }
  const [x, y] = table.columns.map((column) => {
    const unit = parseUnit(column.unit ?? '');
    const values = readNumbers(table, column);
    const gap = values.findIndex(Number.isNaN);
    if (gap >= 0) {
      throw new InputError(`column ${quoted(column.name)} has no value here`, 'Fill it in, or remove the row.', {
        file,
        line: table.lines[gap],
      });
    }
    const scale = unit && column === table.columns[0] && hasPowers(unit, { time: 1 }) ? unit.scale : 1;
    return values.map((value) => (unit?.log || /^log(10)?[_ ]/i.test(column.name) ? 10 ** value : value) * scale);
  });
  return sorted(
    table.lines.map((line, i) => ({ x: x[i], y: y[i], line })),
    file,
  );
}

/**
 * A spectrum as νF_ν (erg/cm²/s, positive) against ν (Hz), from any file that reads as an SED. Errors are not
 * needed, limits and zeros are left out, and values at one frequency are averaged in the logarithm.
 */
export async function readSedCurve(file: string, options: ReadOptions = {}): Promise<Points> {
  const table = await readTable(file, options);
  const columns = table.columns.length === 2 ? { nu: 1, flux: 2 } : undefined;
  const { parts } = interpret(table, { columns, ...options, kind: 'sed', mjd: 'none', split_by: [], error_floor: 1 });
  const logs = new Map<number, number[]>();
  for (const { nu = 0, flux, upperLimit } of parts.flatMap(({ rows }) => rows)) {
    if (flux > 0 && !upperLimit) logs.set(nu, [...(logs.get(nu) ?? []), Math.log(flux)]);
  }
  const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
  return sorted(
    [...logs].map(([x, values]) => ({ x, y: Math.exp(mean(values)), line: 0 })),
    file,
  );
}

import { join } from 'node:path';
import { expect } from 'vitest';
import type { Row } from '../../src/data/dataset.js';
import { type ReadOptions, readDatasets } from '../../src/data/read.js';
import { InputError } from '../../src/numerics/input-error.js';
import { folderWith, ROOT } from '../support/command.js';

export const FIXTURES = join(ROOT, 'test/fixtures/data');
/** Hz, by CODATA 2018's own table rather than from the product's constants. */
export const KEV = 2.417989242e17;
export const ERG_PER_TEV = 1.602176634;

/** The light curve of the fixtures: 2-10 keV, in bins of 216 s. */
export const CURVE = [
  { mjd: 55244.3125, flux: 2.5e-10, error: 1.5e-11 },
  { mjd: 55244.315, flux: -1.25e-11, error: 1.75e-11 },
  { mjd: 55244.3175, flux: 4.5e-10, error: 0 },
  { mjd: 55244.32, flux: 3.125e-10, error: 2e-11 },
];

export const fileWith = (content: string | Uint8Array, name = 'data.txt') =>
  join(folderWith({ [name]: content }), name);

export const readContent = (content: string | Uint8Array, options?: ReadOptions) =>
  readDatasets(fileWith(content), options);

export const rowsIn = async (content: string, options?: ReadOptions) =>
  (await readContent(content, options)).datasets[0].rows;

export const ORDINARY = join(ROOT, 'test/fixtures/ordinary');

export const warningsIn = async (content: string | Uint8Array, options?: ReadOptions) =>
  (await readContent(content, options)).notes.filter((note) => note.startsWith('warning: '));

/** The lines that a refusal asks for, without their comments. */
export const linesIn = (message: string) =>
  [...message.matchAll(/^ {4}(\w+:.*?)(?: {3}#.*)?$/gm)].map(([, line]) => line);

/** The message of the InputError that a promise must end in. */
export async function refusal(promise: Promise<unknown>) {
  const outcome = await promise.catch((error: unknown) => error);
  expect(outcome).toBeInstanceOf(InputError);
  return (outcome as InputError).message;
}

export function expectClose(actual: number | null | undefined, expected: number, tolerance = 1e-9) {
  expect(Math.abs((actual ?? Number.NaN) - expected), `${actual} against ${expected}`).toBeLessThanOrEqual(
    tolerance * Math.abs(expected),
  );
}

export function expectCurve(rows: Row[], factor = 1) {
  expect(rows.map((row) => row.upperLimit)).toEqual([false, false, true, false]);
  for (const [i, { mjd, flux, error }] of CURVE.entries()) {
    expectClose(rows[i].mjd, mjd, 1e-12);
    expectClose(rows[i].exposure, 216, 1e-5);
    expectClose(rows[i].flux, factor * flux);
    expectClose(rows[i].errorLow, factor * error);
    expectClose(rows[i].errorHigh, factor * error);
  }
}

import { CholeskyDecomposition } from 'ml-matrix';

export type Vector = ArrayLike<number>;

/** A loop, because `Array.from({ length })` is ten times slower and these sit in every move. */
export function tabulate<T>(length: number, at: (i: number) => T): T[] {
  const items: T[] = [];
  for (let i = 0; i < length; i++) items.push(at(i));
  return items;
}

export const range = (length: number): number[] => tabulate(length, (i) => i);
export const zeros = (length: number): number[] => tabulate(length, () => 0);
export const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
export const clamp = (x: number, low: number, high: number): number => Math.min(high, Math.max(low, x));
export const column = (rows: readonly number[][], k: number): number[] => rows.map((row) => row[k]);

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** a + factor × b. */
export function along(a: readonly number[], factor: number, b: Vector): number[] {
  return a.map((value, i) => value + factor * b[i]);
}

/** At most `count` items, evenly spaced. */
export function spaced<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  return range(count).map((i) => items[Math.floor(((i + 0.5) * items.length) / count)]);
}

/** factor × JᵀJ + diag(diagonal), for J given by its columns. */
export function normalMatrix(columns: readonly Vector[], diagonal: Vector, factor = 1): number[][] {
  const matrix = columns.map(() => zeros(columns.length));
  columns.forEach((a, i) => {
    for (let j = 0; j <= i; j++) matrix[i][j] = matrix[j][i] = factor * dot(a, columns[j]);
    matrix[i][i] += diagonal[i];
  });
  return matrix;
}

/** The lower factor L of a symmetric matrix L Lᵀ, or null unless it is finite and positive definite. */
export function cholesky(matrix: number[][]): number[][] | null {
  // The library throws on a NaN, which it takes for an asymmetry.
  if (!matrix.every((row) => row.every(Number.isFinite))) return null;
  const factors = new CholeskyDecomposition(matrix);
  const lower = factors.lowerTriangularMatrix.to2DArray();
  return factors.isPositiveDefinite() && lower.every((row) => row.every(Number.isFinite)) ? lower : null;
}

/** Solves L x = b. */
export function solveLower(lower: readonly Vector[], b: Vector): number[] {
  const x: number[] = [];
  for (let i = 0; i < lower.length; i++) x.push((b[i] - dot(x, lower[i])) / lower[i][i]);
  return x;
}

/** Solves Lᵀ x = b. */
export function solveUpper(lower: readonly Vector[], b: Vector): number[] {
  const x = Array.from(b);
  for (let i = lower.length - 1; i >= 0; i--) {
    x[i] /= lower[i][i];
    for (let j = 0; j < i; j++) x[j] -= lower[i][j] * x[i];
  }
  return x;
}

/** The inverse of a positive definite matrix. One that rounding has made singular gets the least ridge that works. */
export function invert(matrix: number[][]): number[][] | null {
  for (const ridge of [0, 1e-14, 1e-11, 1e-8]) {
    const lower = cholesky(matrix.map((row, i) => row.with(i, row[i] * (1 + ridge))));
    if (!lower) continue;
    const columns = matrix.map((row, i) => solveLower(lower, zeros(row.length).with(i, 1)));
    return normalMatrix(columns, zeros(matrix.length));
  }
  return null;
}

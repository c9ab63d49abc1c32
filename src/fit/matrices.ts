import { EigenvalueDecomposition } from 'ml-matrix';
import { dot, total, type Vector, zeros } from '../numerics/lists.js';

/** JᵀJ + diag(diagonal), for J given by its columns. */
export function normalMatrix(columns: readonly Vector[], diagonal: Vector): number[][] {
  const matrix = columns.map(() => zeros(columns.length));
  columns.forEach((a, i) => {
    for (let j = 0; j <= i; j++) matrix[i][j] = matrix[j][i] = dot(a, columns[j]);
    matrix[i][i] += diagonal[i];
  });
  return matrix;
}

/**
 * The lower factor L of a symmetric matrix L Lᵀ, or null unless it is finite and positive definite. A history's sampler
 * takes five for each gradient, so it is written out: the library's is several times slower.
 */
export function cholesky(matrix: number[][]): number[][] | null {
  const lower: number[][] = [];
  for (const [i, given] of matrix.entries()) {
    const row = solveLower(lower, given);
    const square = given[i] - dot(row, row);
    if (!(square > 0 && square < Infinity)) return null;
    row.push(Math.sqrt(square));
    while (row.length < matrix.length) row.push(0);
    lower.push(row);
  }
  return lower;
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

/** J w, for J given by its columns. */
export function combination(columns: readonly Vector[], weights: Vector): number[] {
  const sum = zeros(columns[0].length);
  for (const [k, column] of columns.entries()) for (let i = 0; i < sum.length; i++) sum[i] += weights[k] * column[i];
  return sum;
}

/** A symmetric matrix's eigenvalues, rising, and its eigenvectors as rows. */
export function principalAxes(matrix: number[][]): { values: number[]; vectors: number[][] } {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return { values: realEigenvalues, vectors: eigenvectorMatrix.transpose().to2DArray() };
}

export function moments(points: readonly number[][], weights: readonly number[] = points.map(() => 1)) {
  const sum = total(weights);
  const mean = combination(points, weights).map((value) => value / sum);
  const roots = weights.map((weight) => Math.sqrt(weight / sum));
  const offsets = mean.map((middle, k) => points.map((point, n) => (point[k] - middle) * roots[n]));
  return { mean, covariance: normalMatrix(offsets, zeros(mean.length)) };
}

/** The weighted least-squares linear map from terms to outputs, with a row for each term. `ridge` holds each back. */
export function regress(
  terms: number[][],
  outputs: number[][],
  { weights = terms.map(() => 1), ridge = () => 1e-9 }: { weights?: number[]; ridge?: (term: number) => number },
): number[][] {
  const design = terms[0].map((_, k) => terms.map((row, n) => row[k] * Math.sqrt(weights[n])));
  const inverse =
    invert(
      normalMatrix(
        design,
        design.map((_, k) => ridge(k)),
      ),
    ) ?? design.map(() => zeros(design.length));
  const overlaps = design.map((values) =>
    combination(
      outputs,
      values.map((value, n) => value * Math.sqrt(weights[n])),
    ),
  );
  return inverse.map((row) => combination(overlaps, row));
}

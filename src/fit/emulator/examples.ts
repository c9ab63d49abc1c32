// What an emulator learns from. With P for a few orthonormal directions among the residuals r, and c = Pᵀr,
//   ln L = rest − |c|²/2.
// A network can learn c and the rest, which are smooth, from far fewer points than it needs for the thin ridge of ln L.

import { EigenvalueDecomposition } from 'ml-matrix';
import { along, dot, extent, range, spaced, type Vector, zeros } from '../../numerics/lists.js';
import { normalMatrix } from '../matrices.js';

/** What the model gave at the loose coordinates: ln L integrated over any stiff ones, their centre, and the residuals there. */
export interface Profile {
  logMass: number;
  ridge: number[];
  residuals: Vector;
}

export interface Examples {
  /** The columns of P. */
  directions: number[][];
  /** The outputs at the loose coordinates x are the rest, then c, then the ridge times `RIDGE_UNIT`. */
  rows: { x: number[]; outputs: number[]; logMass: number }[];
}

/** A guess at the ridge is good enough within a few hundredths of a prior, and c within a half. */
export const RIDGE_UNIT = 20;
/** Directions beyond one for each coordinate, for the ways in which the residuals bend. */
const SPARE = 6;
/** The directions are the principal components of this many points. */
const COMPARED = 120;

/** Examples are most of a stored run, and need few digits. */
const rounded = (value: number, unit = 100) => Math.round(unit * value) / unit;

export function addExample({ directions, rows }: Examples, x: number[], { logMass, ridge, residuals }: Profile): void {
  const c = directions.map((direction) => dot(direction, residuals));
  const outputs = [logMass + dot(c, c) / 2, ...c, ...ridge.map((y) => RIDGE_UNIT * y)];
  if (outputs.every(Number.isFinite))
    rows.push({
      x: x.map((own) => rounded(own, 1e5)),
      outputs: outputs.map((own) => rounded(own)),
      logMass: rounded(logMass),
    });
}

/** How far each example's ln L is below those that draws have, which reach about one for each coordinate below the top. */
export function shortfallsOf(rows: Examples['rows']): number[] {
  const least = extent(rows.map(({ logMass }) => logMass))[1] - rows[0].x.length;
  return rows.map(({ logMass }) => Math.max(0, least - logMass));
}

/** The examples from these first profiles, or null if too few of them are finite. */
export function firstExamples(profiles: readonly (Profile & { x: number[] })[]): Examples | null {
  const found = profiles.filter(({ logMass }) => logMass > -Infinity);
  if (found.length < COMPARED) return null;
  const best = found.reduce((a, b) => (b.logMass > a.logMass ? b : a));
  // Each change counts alike, or the few points far off the ridge would choose every direction.
  const changes = spaced(found, COMPARED).map(({ residuals }) => {
    const change = along(Array.from(residuals), -1, best.residuals);
    const length = Math.sqrt(1 + dot(change, change));
    return change.map((value) => value / length);
  });
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(normalMatrix(changes, zeros(COMPARED)));
  const directions = range(COMPARED)
    .filter((i) => realEigenvalues[i] > 1e-9)
    .slice(-(best.x.length + SPARE))
    .map((i) =>
      changes.reduce(
        (sum, change, n) => along(sum, eigenvectorMatrix.get(n, i) / Math.sqrt(realEigenvalues[i]), change),
        zeros(best.residuals.length),
      ),
    );
  const examples = { directions, rows: [] };
  for (const profile of found) addExample(examples, profile.x, profile);
  return examples;
}

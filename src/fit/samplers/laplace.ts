// Laplace's approximation at the modes: where runs start, and what their draws are checked against.

import { EigenvalueDecomposition } from 'ml-matrix';
import { along, zeros } from '../../numerics/lists.js';
import { invert, normalMatrix } from '../matrices.js';
import type { Surface } from '../surface.js';
import { linearMap, type TransportMap, toLatent } from '../transport/map.js';
import { type Mixture, normalised } from '../transport/mixture.js';

const MOST_MODES = 8;
/** A mode whose approximate ln mass is this far below the greatest is dropped. */
const NEGLIGIBLE = 25;
const NUDGE = 1e-4;

/** −∇² of a function at x, from differences of its gradient, which is `slope` there. */
export function curvatureOf(slopeAt: (x: number[]) => number[], x: number[], slope: number[], nudge: number) {
  const changes = x.map((own, k) => along(slope, -1, slopeAt(x.with(k, own + nudge))));
  return changes.map((row, i) => row.map((value, j) => (value + changes[j][i]) / (2 * nudge)));
}

/**
 * The linear map of the curvature at x. Eigenvalues count by their size, so that
 * there is one away from a mode too.
 */
export function curvatureMap(surface: Surface, x: number[]): TransportMap | null {
  const slopeAt = (point: number[]) => surface.gradient(point).gradient;
  const hessian = curvatureOf(slopeAt, x, slopeAt(x), NUDGE);
  if (!hessian.flat().every(Number.isFinite)) return null;
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(hessian, { assumeSymmetric: true });
  const roots = eigenvectorMatrix
    .to2DArray()
    .map((row) => row.map((value, i) => value / Math.sqrt(Math.abs(realEigenvalues[i]) + 1e-3)));
  return linearMap(x, normalMatrix(roots, zeros(x.length)));
}

/** The approximations at these modes. A posterior's curvature is Gauss and Newton's. */
export function approximateModes(surface: Surface, points: readonly number[][]): Mixture {
  const { squares } = surface;
  const maps = squares
    ? points.slice(0, MOST_MODES).map((x) => {
        const covariance = invert(squares.precision(x));
        return covariance && linearMap(x, covariance);
      })
    : points.map((x) => curvatureMap(surface, x));
  const found = maps
    .flatMap((map, i) => (map ? [{ map, logMass: surface.value(points[i]) + toLatent(map, points[i]).logVolume }] : []))
    .toSorted((a, b) => b.logMass - a.logMass);
  const kept = found.filter(({ logMass }) => logMass > found[0].logMass - NEGLIGIBLE).slice(0, MOST_MODES);
  // The approximation misjudges a curved mode's mass by a large factor, so the weights are flattened.
  const modes = kept.map(({ map, logMass }) => ({ map, weight: Math.exp((logMass - kept[0].logMass) / 3) + 1e-3 }));
  return normalised(modes);
}

/** The squared radius |z|² within which a normal density of d coordinates has about 99% of its mass. */
export const coreOf = (d: number): number => d + 3.5 * Math.sqrt(2 * d);

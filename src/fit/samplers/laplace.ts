// Laplace's approximation at the modes: where runs start, and what their draws are checked against.

import { EigenvalueDecomposition } from 'ml-matrix';
import { along, range, zeros } from '../../numerics/lists.js';
import { invert, normalMatrix } from '../matrices.js';
import type { Surface } from '../surface.js';
import { linearMap, type TransportMap, toLatent } from '../transport/map.js';
import { type Mixture, normalised } from '../transport/mixture.js';
import { looseOf, stiffCoordinates } from './conditional-laplace/stiffness.js';

const MOST_MODES = 8;
/** A mode whose approximate ln mass is this far below the greatest is dropped. */
const NEGLIGIBLE = 25;
const NUDGE = 1e-4;

/**
 * The linear map of the curvature at x, from differences of the gradient. Eigenvalues count by their size, so that
 * there is one away from a mode too.
 */
export function curvatureMap(surface: Surface, x: number[]): TransportMap | null {
  const { gradient } = surface.gradient(x);
  const changes = x.map((own, k) => along(gradient, -1, surface.gradient(x.with(k, own + NUDGE)).gradient));
  const hessian = changes.map((row, i) => row.map((value, j) => (value + changes[j][i]) / (2 * NUDGE)));
  if (!hessian.flat().every(Number.isFinite)) return null;
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(hessian, { assumeSymmetric: true });
  const roots = eigenvectorMatrix
    .to2DArray()
    .map((row) => row.map((value, i) => value / Math.sqrt(Math.abs(realEigenvalues[i]) + 1e-3)));
  return linearMap(x, normalMatrix(roots, zeros(x.length)));
}

/** The approximations at these modes, and for a posterior the coordinates that are stiff at all of them. */
export function approximateModes(surface: Surface, points: readonly number[][]): { modes: Mixture; stiff: number[] } {
  const { squares } = surface;
  const all = range(points[0]?.length ?? 0);
  const precisions = squares ? points.slice(0, MOST_MODES).map((x) => squares.precision(x)) : [];
  const narrow = stiffCoordinates(precisions, squares?.shapeless ?? []);
  const stiff = narrow.length < all.length ? narrow : [];
  const maps = squares
    ? precisions
        .map(invert)
        .map((covariance, i) => covariance && linearMap(points[i], covariance, [...looseOf(all, stiff), ...stiff]))
    : points.map((x) => curvatureMap(surface, x));
  const found = maps
    .flatMap((map, i) => (map ? [{ map, logMass: surface.value(points[i]) + toLatent(map, points[i]).logVolume }] : []))
    .toSorted((a, b) => b.logMass - a.logMass);
  const kept = found.filter(({ logMass }) => logMass > found[0].logMass - NEGLIGIBLE).slice(0, MOST_MODES);
  // The approximation misjudges a curved mode's mass by a large factor, so the weights are flattened.
  const modes = kept.map(({ map, logMass }) => ({ map, weight: Math.exp((logMass - kept[0].logMass) / 3) + 1e-3 }));
  return { modes: normalised(modes), stiff: modes.length ? stiff : [] };
}

/** The squared radius |z|² within which a normal density of d coordinates has about 99% of its mass. */
export const coreOf = (d: number): number => d + 3.5 * Math.sqrt(2 * d);

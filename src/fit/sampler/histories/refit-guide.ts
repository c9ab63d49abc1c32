// Fits a guide to draws: G from Jacobians, and b and the widths from the log density's slopes.
import { mean, median, standardDeviation } from 'simple-statistics';
import { along, column, dot, spaced, total, zeros } from '../../../numerics/lists.js';
import { combination, normalMatrix, principalAxes, regress, solveLower } from '../../matrices.js';
import type { LeastSquares } from '../../surface.js';
import type { Target } from '../../target.js';
import { inCurve } from './first-guide.js';
import { curveOf, type Guide, gaussianOf, located, picked, slopeInCurve, termsOf, whitening } from './guide.js';

export interface Sloped {
  x: number[];
  gradient: number[];
}

/** G is the mean over this many draws. */
const JACOBIANS = 3;
/** The products in b, and the widths' slopes, are held back as much as by so many draws that show none. */
const RIDGE = 3;
/** A direction's width is measured together with so many on either side, which the data fix about as well. */
const BAND = 2;

/** The draws must outnumber the outer parameters. */
export function refitGuide(target: Target, squares: LeastSquares, old: Guide, draws: Sloped[]): Guide {
  const { inner, outer, histories } = old;
  const grams = spaced(draws, JACOBIANS).map(({ x }) =>
    normalMatrix(inCurve(target, old, x, squares.linearise(x).columns), zeros(inner.length)),
  );
  const gram = grams[0].map((row, i) => row.map((_, j) => mean(grams.map((one) => one[i][j]))));
  const values = draws.map(({ x }) => located(target, old, picked(x, outer)));
  const natural = values.map((own) => own.map(({ y }) => y));
  const [centre, scale] = [mean, standardDeviation].map((of) => outer.map((_, k) => of(column(natural, k)) || 1));
  const shown = draws.map(({ x, gradient }, n) => {
    const [rows, z] = [whitening(old, values[n]), picked(x, inner)];
    return along(slopeInCurve(rows, along(z, 1, picked(gradient, inner))), 1, combination(gram, curveOf(rows, z)));
  });
  const terms = natural.map((y) => termsOf({ centre, scale }, y));
  const pulls = regress(terms, shown, { ridge: (term) => (term > outer.length ? RIDGE : 1e-9) });
  const guide = { inner, outer, histories, centre, scale, gram, pulls };

  // The directions are those of G against the whole precision.
  const middling = outer.map((_, k) => ({ value: median(values.map((own) => own[k].value)) }));
  const { lower } = gaussianOf(guide, middling, zeros(inner.length));
  const half = gram.map((row) => solveLower(lower, row));
  if (!half.flat().every(Number.isFinite)) return old;
  const basis = principalAxes(half.map((_, i) => solveLower(lower, column(half, i)))).vectors;
  // In a Gaussian, a draw's distance over its slope is the width squared.
  const logWidths = draws.map(({ x, gradient }, n) => {
    const here = gaussianOf(guide, values[n], combination(pulls, terms[n]));
    const [distances, forces] = [here.w(picked(x, inner)), here.slope(picked(gradient, inner))].map((vector) =>
      basis.map((direction) => dot(direction, vector) ** 2),
    );
    const near = (squared: number[], i: number) => total(squared.slice(Math.max(i - BAND, 0), i + BAND + 1));
    return basis.map((_, i) => Math.log(near(distances, i) / near(forces, i)) / 4);
  });
  const linear = terms.map((own) => own.slice(0, outer.length + 1));
  const logs = regress(linear, logWidths, { ridge: (term) => (term ? RIDGE : 1e-9) });
  return logs.flat().every(Number.isFinite) ? { ...guide, widths: { basis, logs } } : guide;
}

// Fits a guide to draws. It is the mean of the tangents' guides at a few of them, corrected by the log density's slopes.
import { mean, median, standardDeviation } from 'simple-statistics';
import { along, column, dot, range, spaced, total, zeros } from '../../../numerics/lists.js';
import { combination, principalAxes, regress, solveLower } from '../../matrices.js';
import type { LeastSquares } from '../../surface.js';
import type { Target } from '../../target.js';
import { tangentGuide } from './first-guide.js';
import { curveOf, type Guide, gaussianOf, located, picked, slopeInCurve, termsOf, whitening } from './guide.js';

export interface Sloped {
  x: number[];
  gradient: number[];
}

/** The draws that give a tangent, and those that the widths are fitted to. */
const [TANGENTS, FOR_WIDTHS] = [2, 150];
/**
 * A correction is held back as much as by so many draws that show none. The points of a trajectory are worth few draws,
 * and a free fit to them can be twenty times worse than none. So the ridge is the one that best foretells the newest.
 */
const RIDGES = [1e9, 1000, 100, 10];
const HELD_OUT = 0.3;
/** A direction's width is measured together with so many on either side, which the data fix about as well. */
const BAND = 2;

const meanOf = (lists: number[][]) => combination(lists, zeros(lists.length).fill(1 / lists.length));

/** G and the linear terms of b, about this centre. */
function meanTangent(tangents: Guide[], centre: number[], scale: number[]): Pick<Guide, 'gram' | 'pulls'> {
  const pulls = tangents.map((one) => [
    combination(one.pulls, termsOf(one, centre)),
    ...scale.map((unit, k) => one.pulls[k + 1].map((slope) => slope * unit)),
  ]);
  const averaged = (matrices: number[][][]) => matrices[0].map((_, i) => meanOf(matrices.map((rows) => rows[i])));
  return { gram: averaged(tangents.map(({ gram }) => gram)), pulls: averaged(pulls) };
}

/** The regression of outputs on terms, the oldest draw first, at the best of the ridges. */
function validated(terms: number[][], outputs: number[][], size: number, whiten = (error: number[]) => error) {
  const older = Math.round((1 - HELD_OUT) * terms.length);
  const fit = (count: number, [linear, products]: number[]) =>
    regress(terms.slice(0, count), outputs.slice(0, count), {
      ridge: (term) => (term > size ? products : term ? linear : 1e-9),
    });
  const choices = RIDGES.flatMap((ridge, i) => [[ridge, ridge], ...(i ? [[ridge, RIDGES[i - 1]]] : [])]);
  const losses = choices.map((ridges) => {
    const coefficients = fit(older, ridges);
    const errors = terms
      .slice(older)
      .map((own, n) => whiten(along(outputs[older + n], -1, combination(coefficients, own))));
    return total(errors.map((error) => dot(error, error))) || Infinity;
  });
  return fit(terms.length, choices[losses.indexOf(Math.min(...losses))]);
}

/** The draws come with the oldest first, and must outnumber the outer parameters. */
export function refitGuide(target: Target, squares: LeastSquares, old: Guide, draws: Sloped[]): Guide {
  const { inner, outer, histories } = old;
  const layout = { inner, outer, histories };
  const values = draws.map(({ x }) => located(target, old, picked(x, outer)));
  const natural = values.map((own) => own.map(({ y }) => y));
  const [centre, scale] = [mean, standardDeviation].map((of) => outer.map((_, k) => of(column(natural, k)) || 1));
  const tangents = spaced(draws.slice(draws.length / 2), TANGENTS).map(({ x }) =>
    tangentGuide(target, layout, x, squares.linearise(x)),
  );
  const base = { ...layout, centre, scale, ...meanTangent(tangents, centre, scale) };
  const middling = outer.map((_, k) => ({ value: median(values.map((own) => own[k].value)) }));
  const { lower } = gaussianOf(base, middling, zeros(inner.length));
  const half = base.gram.map((row) => solveLower(lower, row));
  if (!half.flat().every(Number.isFinite)) return old;

  const terms = natural.map((y) => termsOf(base, y));
  const missed = draws.map(({ x, gradient }, n) => {
    const [rows, z] = [whitening(old, values[n]), picked(x, inner)];
    const shown = along(
      slopeInCurve(rows, along(z, 1, picked(gradient, inner))),
      1,
      combination(base.gram, curveOf(rows, z)),
    );
    return along(shown, -1, combination(base.pulls, terms[n]));
  });
  const corrections = validated(terms, missed, outer.length, (error) => solveLower(lower, error));
  const guide = {
    ...base,
    pulls: corrections.map((own, term) => along(own, 1, base.pulls[term] ?? zeros(own.length))),
  };

  // The directions are those of G against the whole precision.
  const basis = principalAxes(half.map((_, i) => solveLower(lower, column(half, i)))).vectors;
  // In a Gaussian, a draw's distance over its slope is the width squared.
  const some = spaced(range(draws.length), FOR_WIDTHS);
  const logWidths = some.map((n) => {
    const { x, gradient } = draws[n];
    const here = gaussianOf(guide, values[n], combination(guide.pulls, terms[n]));
    const [distances, forces] = [here.w(picked(x, inner)), here.slope(picked(gradient, inner))].map((vector) =>
      basis.map((direction) => dot(direction, vector) ** 2),
    );
    const near = (squared: number[], i: number) => total(squared.slice(Math.max(i - BAND, 0), i + BAND + 1));
    return basis.map((_, i) => Math.log(near(distances, i) / near(forces, i)) / 4);
  });
  const linear = some.map((n) => terms[n].slice(0, outer.length + 1));
  const logs = validated(linear, logWidths, outer.length);
  return logs.flat().every(Number.isFinite) ? { ...guide, widths: { basis, logs } } : guide;
}

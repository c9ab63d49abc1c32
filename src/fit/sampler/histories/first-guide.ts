// The guide of the residuals' tangent at one point.
import { resolveParameters } from '../../../model/resolve.js';
import { along, column, dot, range, type Vector, zeros } from '../../../numerics/lists.js';
import { combination, normalMatrix } from '../../matrices.js';
import { coefficientsOf } from '../../minimizer/occam.js';
import { coordinatesOf, type Posterior, type Target } from '../../target.js';
import {
  curveOf,
  type Guide,
  type Layout,
  located,
  picked,
  slopeInCurve,
  type Wanderer,
  whitened,
  whitening,
} from './guide.js';

/** From the residuals' slopes at x. An amplitude is known by acting as all its coefficients do together. */
function layoutOf(posterior: Posterior, x: number[], columns: Vector[]): Layout {
  const { problem, names } = posterior;
  const all = coefficientsOf(posterior);
  const outer = range(x.length).filter((k) => !all.includes(k));
  const ownerOf = (k: number) => names[k].replace(/\.z\d+$/, '');
  const owners = [...new Set(all.map(ownerOf))];
  const groups = owners.map((owner) => all.filter((k) => ownerOf(k) === owner));
  const histories = groups.map((own, h): Wanderer => {
    const definition = problem.parameters[owners[h]];
    const shape =
      typeof definition === 'object' && definition.expression.op === 'history' && definition.expression.history;
    const name = `${owners[h]}.timescale`;
    const place = outer.indexOf(names.indexOf(name));
    const swell = combination(
      own.map((k) => columns[k]),
      picked(x, own),
    );
    const likeness = outer.map((k, j) =>
      j !== place && coordinatesOf(posterior)[k].min >= 0
        ? dot(columns[k], swell) / Math.sqrt(dot(columns[k], columns[k]) * dot(swell, swell)) || 0
        : 0,
    );
    const likest = Math.max(...likeness);
    return {
      count: own.length,
      spacing: shape && 'spacing' in shape ? shape.spacing : 1,
      timescale: place < 0 ? { value: resolveParameters(problem)[name] ?? 1 } : { place },
      amplitude: likest > 0.7 ? likeness.indexOf(likest) : null,
    };
  });
  return { inner: groups.flat(), outer, histories };
}

/** The residuals' slopes in each c at x, from those in x. */
function inCurve(target: Target, layout: Layout, x: number[], columns: Vector[]): number[][] {
  const rows = whitening(layout, located(target, layout, picked(x, layout.outer)));
  const inZ = layout.inner.map((k) => columns[k]);
  const byPoint = range(columns[0].length).map((i) => slopeInCurve(rows, column(inZ, i)));
  return inZ.map((_, j) => column(byPoint, j));
}

type Tangent = { residuals: Vector; columns: Vector[] };

export const firstGuide = (posterior: Posterior, x: number[], tangent: Tangent): Guide =>
  tangentGuide(posterior, layoutOf(posterior, x, tangent.columns), x, tangent);

export function tangentGuide(posterior: Target, layout: Layout, x: number[], { residuals, columns }: Tangent): Guide {
  const [outer, z] = [picked(x, layout.outer), picked(x, layout.inner)];
  const values = located(posterior, layout, outer);
  const [c, slopes] = [curveOf(whitening(layout, values), z), inCurve(posterior, layout, x, columns)];
  const pullOf = (offsets: Vector) => slopes.map((own) => -dot(own, offsets));
  const byParameter = layout.outer.map((index, j) => {
    // With c held still, a change of amplitude or time scale moves z.
    const nudged = whitening(layout, located(posterior, layout, outer.with(j, outer[j] + 1e-6)));
    const moves = along(whitened(nudged, c), -1, z).map((move) => move / 1e-6);
    const change = along(
      combination(
        layout.inner.map((k) => columns[k]),
        moves,
      ),
      1,
      columns[index],
    );
    return pullOf(change.map((value) => value / values[j].dy));
  });
  return {
    ...layout,
    centre: values.map(({ y }) => y),
    scale: values.map(() => 1),
    gram: normalMatrix(slopes, zeros(z.length)),
    pulls: [pullOf(along(Array.from(residuals), -1, combination(slopes, c))), ...byParameter],
  };
}

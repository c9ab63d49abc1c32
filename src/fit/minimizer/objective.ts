import { dot, type Vector, zeros } from '../../numerics/lists.js';
import type { Evaluations } from '../results.js';
import { linearise } from '../surface.js';
import { coordinatesOf, locate, type Posterior, thetaAt } from '../target.js';
import type { Objective } from './levenberg-marquardt.js';

export interface Shaping {
  /**
   * The weight of a term that pulls each coordinate to zero. At 1 the cost is −2 ln of the posterior density in the
   * unbounded coordinates; at 0 it is χ² and the normal priors' terms. In between it is an interior-point barrier.
   */
  pull: number;
  /** Residuals beyond this many σ count by their logarithm, so that a flux decades too high does not rule the step. */
  soften?: number;
}

export function objectiveOf(posterior: Posterior, { pull, soften }: Shaping, evaluations: Evaluations): Objective {
  const priorWeights = coordinatesOf(posterior).map(({ scale }) => (scale.flat ? 0 : Math.sqrt(1 - pull * pull)));
  // The residuals after the data's belong to fitted variances, and only their sum of squares has a meaning.
  const { points } = posterior.likelihood;
  const stack = (data: Vector, x: number[]) => [
    ...Array.from(data, (r, i) => (soften && i < points ? soften * Math.asinh(r / soften) : r)),
    ...locate(posterior, x).map(({ y }, k) => priorWeights[k] * y),
    ...x.map((value) => pull * value),
  ];
  return {
    residuals(x) {
      evaluations.values++;
      return stack(posterior.likelihood.residuals(thetaAt(posterior, x)), x);
    },
    linearise(x) {
      evaluations.jacobians++;
      const data = linearise(posterior, x);
      const point = locate(posterior, x);
      const residuals = stack(data.residuals, x);
      const columns = data.columns.map((slopes, k) => [
        ...slopes.map((slope, i) => (soften && i < points ? slope / Math.hypot(1, data.residuals[i] / soften) : slope)),
        ...zeros(x.length).with(k, priorWeights[k] * point[k].dy),
        ...zeros(x.length).with(k, pull),
      ]);
      // Toward a bound the map flattens, y″/y′ = −x (+ y y′ for a normal prior), and that curvature is all there is.
      const stiffness = columns.map((slopes, k) => {
        const bending = (coordinatesOf(posterior)[k].scale.flat ? 0 : point[k].y * point[k].dy) - x[k];
        return Math.max(0, (dot(slopes, residuals) - pull * pull * x[k]) * bending);
      });
      return { residuals, columns, stiffness };
    },
  };
}

/** The sum of squares at x, or Infinity. */
export function costAt(objective: Objective, x: number[]): number {
  const residuals = objective.residuals(x);
  const cost = dot(residuals, residuals);
  return Number.isNaN(cost) ? Infinity : cost;
}

import { along, dot, type Vector, zeros } from '../../numerics/lists.js';
import { draftOf, withHeldSteps } from '../draft.js';
import type { Evaluations } from '../results.js';
import { coordinatesOf, locate, type Posterior } from '../target.js';
import type { Linearisation, Objective } from './levenberg-marquardt.js';
import { Misfit, type Sloped } from './misfit.js';
import { coefficientsOf, occamNear, type Terms } from './occam.js';

export interface Shaping {
  /**
   * The weight of a term that pulls each coordinate to zero. At 1 the cost is −2 ln of the posterior density in the
   * unbounded coordinates; at 0 it is χ² and the normal priors' terms. In between it is an interior-point barrier.
   */
  pull: number;
  /** Residuals beyond this many σ count by their logarithm, so that a flux decades too high does not rule the step. */
  soften?: number;
  /**
   * Whether the coefficients of random histories are held still. The data then say nothing of what sets the timing, so
   * the pull is toward `origin`, where the descent began. Toward zero, it would make all starts the same.
   */
  held?: boolean;
  origin?: number[];
  /**
   * Whether the errors are widened while χ² is far too high. A random history would otherwise be asked to make up for
   * all that is still wrong with the blob, and its amplitude would run to its bound.
   */
  annealed?: boolean;
  /** The gradients spent on the slope of the integral over the coefficients. More make it more exact. */
  probes?: number;
}

/** While annealing, errors are widened until χ² is at most this for each point. */
const ANNEALED = 4;

function annealing(residuals: Vector, points: number): number {
  const own = Array.from(residuals).slice(0, points);
  return Math.min(1, Math.sqrt((ANNEALED * points) / dot(own, own)));
}

/** The draft's slopes serve while its residuals are within this rms of the true ones, in standard deviations. */
const NEAR_ENOUGH = 0.3;

/**
 * The solver's steps react sharply to a history that is nearly flat, and slopes that follow them can be wrong by decades
 * over any move that a descent makes. So with a random history they are taken at fixed steps.
 */
export const steadied = (posterior: Posterior): Posterior =>
  coefficientsOf(posterior).length ? withHeldSteps(posterior) : posterior;

/** A column for each coefficient is most of a fit's work, so they come from the draft wherever it holds. */
export function guideAt(posterior: Posterior, x: number[], residuals: Vector, evaluations: Evaluations): Posterior {
  const draft = draftOf(posterior);
  const { points } = posterior.likelihood;
  const offset = along(Array.from(new Misfit(draft, evaluations).residuals(x)), -1, residuals);
  const allowed = NEAR_ENOUGH ** 2 * Math.max(points, dot(residuals, residuals) / ANNEALED);
  return dot(offset, offset) < allowed ? draft : posterior;
}

export function objectiveOf(posterior: Posterior, shaping: Shaping, evaluations: Evaluations): Objective {
  const { pull, soften, held, origin, annealed, probes = 1 } = shaping;
  const centre = (held && origin) || zeros(posterior.start.length);
  const misfitOf = (model: Posterior, weight = 1) => new Misfit(steadied(model), evaluations, soften, weight);
  const plain = misfitOf(posterior);
  const coordinates = coordinatesOf(posterior);
  const priorWeights = coordinates.map(({ scale }) => (scale.flat ? 0 : Math.sqrt(1 - pull * pull)));
  const stack = (residuals: Vector, x: number[]) => [
    ...Array.from(residuals),
    ...locate(posterior, x).map(({ y }, k) => priorWeights[k] * y),
    ...x.map((value, k) => pull * (value - centre[k])),
  ];
  const coefficients = coefficientsOf(posterior);
  const integrates = !held && coefficients.length > 0;

  /** `occam` stands in for the integral over the coefficients. */
  function linearisation(data: Misfit, known: Sloped, occam?: Terms): Linearisation {
    const { x } = known;
    const [point, extra] = [locate(posterior, x), occam?.(x) ?? []];
    const valuesOf = (terms: ReturnType<Terms>) => terms.map(({ value }) => value);
    const residuals = [...stack(known.residuals, x), ...valuesOf(extra)];
    const columns = known.columns.map((slopes, k) => [
      ...Array.from(slopes),
      ...zeros(x.length).with(k, priorWeights[k] * point[k].dy),
      ...zeros(x.length).with(k, pull),
      ...extra.map((term) => term.slopes[k]),
    ]);
    // Toward a bound the map flattens, y″/y′ = −x (+ y y′ for a normal prior), and that curvature is all there is.
    const stiffness = columns.map((slopes, k) => {
      const bending = (coordinates[k].scale.flat ? 0 : point[k].y * point[k].dy) - x[k];
      return Math.max(0, (dot(slopes, residuals) - pull * pull * (x[k] - centre[k])) * bending);
    });
    return {
      residuals,
      columns,
      stiffness,
      at: (trial) => [...stack(data.residuals(trial), trial), ...valuesOf(occam?.(trial) ?? [])],
      follow: occam && ((next, left) => linearisation(data, data.follow(known, next, left), occam)),
    };
  }

  return {
    residuals: (x) => stack(plain.residuals(x), x),
    linearise(x, earlier) {
      const weight = annealed ? annealing(plain.residuals(x), posterior.likelihood.points) : 1;
      if (!integrates) {
        const data = annealed ? misfitOf(posterior, weight) : plain;
        return linearisation(data, data.linearise(x, coefficients));
      }
      const draft = guideAt(posterior, x, plain.residuals(x), evaluations);
      const [data, guide] = [posterior, draft].map((one) => misfitOf(one, weight));
      const rough = guide.linearise(x);
      const known = draft === posterior ? rough : data.corrected(x, rough.columns);
      const slopeAt = (at: number[], weights: number[]) => guide.slopeAt(at, weights, rough.residuals);
      const { cost, learnt, terms } = occamNear(posterior, x, rough.columns, { slopeAt, most: probes }, earlier);
      const squares = stack(known.residuals, x);
      const height = dot(squares, squares) + cost;
      const station = weight === 1 && Number.isFinite(height) ? { ...learnt, cost: height } : undefined;
      return { ...linearisation(data, known, terms), station };
    },
  };
}

/** The sum of squares at x, or Infinity. */
export function costAt(objective: Objective, x: number[]): number {
  const residuals = objective.residuals(x);
  const cost = dot(residuals, residuals);
  return Number.isNaN(cost) ? Infinity : cost;
}

import { clamp } from '../numerics/lists.js';
import {
  inverseLogNormalCdf,
  logNormalCdf,
  logNormalPdf,
  logSumExp,
  normalCdf,
  normalQuantile,
} from '../numerics/special.js';
import type { Prior } from './problem.js';

/**
 * The map between a parameter and the unbounded coordinate x = Φ⁻¹(F(value)), in which its prior F is exactly the
 * standard normal. A logit would serve for bounds alone, but would leave each prior with a density of its own.
 *
 * In between lies the prior's natural scale y: the value or its logarithm, shifted and scaled so that the prior is
 * flat on 0..1 or a truncated standard normal.
 */
export interface Coordinate {
  scale: Scale;
  /** Bounds on the value, which may be infinite. */
  min: number;
  max: number;
  /** The e-folds of the value in a unit of y, or 0 if the prior is not logarithmic. */
  eFolds: number;
  /** y, ∂y/∂x, the value and ∂value/∂y. */
  at(x: number): { y: number; dy: number; value: number; dValue: number };
  /** ±Infinity on or beyond a bound. */
  toUnbounded(value: number): number;
}

/** A prior on its natural scale y, which runs from `low` to `high`. */
export interface Scale {
  flat: boolean;
  low: number;
  high: number;
  toY: (x: number) => number;
  toX: (y: number) => number;
  logDensity: (y: number) => number;
}

const FLAT: Scale = {
  flat: true,
  low: 0,
  high: 1,
  toY: normalCdf,
  toX: normalQuantile,
  logDensity: () => 0,
};

/** ln (Φ(b) − Φ(a)), from whichever tail keeps its digits. */
function logMass(a: number, b: number): number {
  if (a > 0) return logMass(-b, -a);
  const upper = logNormalCdf(b);
  return upper + Math.log(-Math.expm1(logNormalCdf(a) - upper));
}

export function truncatedNormal(a: number, b: number): Scale {
  const mass = logMass(a, b);
  const logDensity = (y: number) => logNormalPdf(y) - mass;
  const common = { flat: false, low: a, high: b, logDensity };
  if (a === -Infinity && b === Infinity) return { ...common, toY: (x) => x, toX: (y) => y };
  return {
    ...common,
    toY(x) {
      const below = logSumExp([logNormalCdf(a), mass + logNormalCdf(x)]);
      const above = logSumExp([logNormalCdf(-b), mass + logNormalCdf(-x)]);
      return below < above ? inverseLogNormalCdf(below) : -inverseLogNormalCdf(above);
    },
    toX(y) {
      const [below, above] = [logMass(a, y) - mass, logMass(y, b) - mass];
      return below < above ? inverseLogNormalCdf(below) : -inverseLogNormalCdf(above);
    },
  };
}

export const isLogarithmic = (kind: Prior['prior']): boolean => kind === 'log-uniform' || kind === 'log-normal';

export function coordinateOf(prior: Prior): Coordinate {
  const logarithmic = isLogarithmic(prior.prior);
  const warp = (value: number) => (logarithmic ? Math.log(value) : value);
  const min = Math.max(prior.min ?? -Infinity, logarithmic ? 0 : -Infinity);
  const max = prior.max ?? Infinity;
  const flat = prior.prior !== 'normal' && prior.prior !== 'log-normal';
  const origin = warp(flat ? min : prior.prior === 'normal' ? prior.mean : prior.median);
  const width = flat ? warp(max) - origin : prior.sigma;
  const natural = (value: number) => (warp(value) - origin) / width;
  const scale = flat ? FLAT : truncatedNormal(natural(min), natural(max));
  return {
    scale,
    min,
    max,
    eFolds: logarithmic ? width : 0,
    at(x) {
      const y = scale.toY(x);
      const value = clamp(logarithmic ? Math.exp(origin + width * y) : origin + width * y, min, max);
      return {
        y,
        dy: Math.exp(logNormalPdf(x) - scale.logDensity(y)),
        value,
        dValue: logarithmic ? width * value : width,
      };
    },
    toUnbounded(value) {
      if (value <= min) return -Infinity;
      return value >= max ? Infinity : scale.toX(natural(value));
    },
  };
}

export function priorQuantile(prior: Prior, p: number): number {
  return coordinateOf(prior).at(normalQuantile(p)).value;
}

/** Per unit of the parameter itself. */
export function priorDensity(prior: Prior, value: number): number {
  const coordinate = coordinateOf(prior);
  if (value < coordinate.min || value > coordinate.max) return 0;
  const x = clamp(coordinate.toUnbounded(value), -30, 30);
  const { dy, dValue } = coordinate.at(x);
  return Math.exp(logNormalPdf(x)) / (dy * dValue);
}

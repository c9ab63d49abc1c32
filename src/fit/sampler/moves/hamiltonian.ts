// Hamiltonian dynamics in a chart, whose metric is the identity.
import { along, dot } from '../../../numerics/lists.js';
import type { Random } from '../../random.js';

export interface Height {
  value: number;
  gradient: number[];
}

/** A position v with its log density, and a momentum p. */
export type Phase<H = Height> = { v: number[]; p: number[]; at: H };

/** An energy error beyond this means that the integrator has left the trajectory. */
export const DIVERGENCE = 100;

export const energyOf = ({ p, at }: Phase): number => dot(p, p) / 2 - at.value;

export function leapfrog<H extends Height>(density: (v: number[]) => H, from: Phase<H>, step: number): Phase<H> {
  const half = along(from.p, step / 2, from.at.gradient);
  const v = along(from.v, step, half);
  const at = density(v);
  return { v, p: along(half, step / 2, at.gradient), at };
}

/**
 * Steps are drawn about their tuned size, and some are far shorter, for the places where a ridge is thinnest. A few are
 * shorter still, by up to so many `halvings`.
 */
export function jittered(step: number, random: Random, halvings = 0): number {
  const share = random.uniform();
  return step * 2 ** (0.7 - 3 * share ** 2 - halvings * share ** 20);
}

// Hamiltonian dynamics in a chart, whose metric is the identity.
import { along, dot } from '../../../numerics/lists.js';
import { normals, type Random } from '../../random.js';
import type { Height } from '../kernel/chart.js';

/** A position v with its log density, and a momentum p. */
export type Phase<H = Height> = { v: number[]; p: number[]; at: H };

/** An energy error beyond this means that the integrator has left the trajectory. */
export const DIVERGENCE = 100;

export const energyOf = ({ p, at }: Phase): number => dot(p, p) / 2 - at.value;

export function leapfrog<H extends Height>(density: (v: number[]) => H, from: Phase<H>, step: number): Phase<H> {
  // A step that has crossed a bound is mirrored there, which keeps the energy and can be retraced (Skilling 2012).
  const { wall, gradient } = from.at;
  const p = wall ? along(from.p, (-2 * dot(from.p, wall)) / dot(wall, wall), wall) : from.p;
  const half = along(p, step / 2, gradient);
  const v = along(from.v, step, half);
  const at = density(v);
  return { v, p: along(half, step / 2, at.gradient), at };
}

/** Steps are drawn about their tuned size, and some are far shorter, for the places where a ridge is thinnest. */
export const jittered = (step: number, random: Random): number => step * 2 ** (0.7 - 3 * random.uniform() ** 2);

const MOST_STEPS = 64;

/** Leapfrog steps over about `length`, and the Metropolis rule on the change of energy. */
export function trajectory<H extends Height>(
  density: (v: number[]) => H,
  { v, at }: Omit<Phase<H>, 'p'>,
  { step, length }: { step: number; length: number },
  random: Random,
) {
  const steps = Math.ceil(length / step);
  let phase = { v, at, p: normals(random, v.length) };
  const start = energyOf(phase);
  let [low, high] = [start, start];
  for (let i = 0; i < Math.min(steps, MOST_STEPS); i++) {
    phase = leapfrog(density, phase, length / steps);
    [low, high] = [Math.min(low, energyOf(phase)), Math.max(high, energyOf(phase))];
    if (!(high - low < DIVERGENCE)) return { v, at, acceptance: 0 };
  }
  const acceptance = Math.min(1, Math.exp(start - energyOf(phase)));
  return { ...(random.uniform() < acceptance && !phase.at.wall ? phase : { v, at }), acceptance };
}

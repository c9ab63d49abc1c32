import type { Accuracy } from './source.js';

/** Every number that trades time for accuracy. docs/numerics.md has the errors measured with them. */
export interface Resolution {
  /** Between electron nodes, in ln γ, and between Compton outputs, in ln ν. */
  spacing: number;
  /** Seed photons are this many `spacing`s apart in ln ν. */
  seedStride: number;
  /** How far the accelerating front moves in one time step, in ln γ. */
  advance: number;
  /** The factor, less 1, by which time steps grow once nothing new happens. */
  growth: number;
  /** Electrons are followed until their power is e^−depth of its peak. */
  depth: number;
  /** Scatterings to less than this fraction of the highest possible energy are left out. */
  leastGain: number;
  /** Passes over each time step that settle Compton cooling against the light it depends on. */
  passes: number;
}

export const RESOLUTIONS: Record<Accuracy, Resolution> = {
  fast: { spacing: 0.32, seedStride: 3, advance: 0.9, growth: 0.45, depth: 10, leastGain: 3e-3, passes: 2 },
  default: { spacing: 0.2, seedStride: 3, advance: 0.5, growth: 0.25, depth: 14, leastGain: 1e-4, passes: 2 },
  high: { spacing: 0.1, seedStride: 3, advance: 0.2, growth: 0.1, depth: 22, leastGain: 1e-7, passes: 3 },
};

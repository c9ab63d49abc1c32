import type { Accuracy } from './source.js';

/** Every number that trades time for accuracy. docs/numerics.md has the errors measured with them. */
export interface Resolution {
  /** Between electron nodes, in ln γ, and between Compton outputs, in ln ν. */
  spacing: number;
  /** `spacing` is halved if the electrons' cutoff is narrower than this in ln γ. */
  sharpCutoff: number;
  /** It is also halved where electrons span few decades, but never below this. */
  finest: number;
  /** How far the accelerating front moves in one time step, in ln γ. */
  advance: number;
  /** The factor, less 1, by which time steps grow once nothing new happens. */
  growth: number;
  /** Steps start 2^onset times shorter in an empty blob, whose self-absorbed light appears almost at once. */
  onset: number;
  /** Electrons are followed until their power is e^−depth of its peak. */
  depth: number;
  /** Scatterings to less than this fraction of the highest possible energy are left out. */
  leastGain: number;
  /** Passes over each time step that settle Compton cooling against the light it depends on. */
  passes: number;
  /** Whether passes after the first take the whole step again. Otherwise they estimate the change, for a fifth of the cost. */
  wholePasses?: boolean;
  /** Whether the light will be seen only through a sphere's crossing. A fit knows; a simulation may be asked for any view. */
  blurred?: boolean;
  /** Whether the spacing is halved once less than it should be. */
  draft?: boolean;
}

export const RESOLUTIONS: Record<Accuracy, Resolution> = {
  fast: {
    spacing: 0.28,
    sharpCutoff: 0,
    finest: 0.07,
    advance: 2.8,
    growth: 0.55,
    onset: 2,
    depth: 9,
    leastGain: 7e-3,
    passes: 2,
  },
  default: {
    spacing: 0.2,
    sharpCutoff: 0.75,
    finest: 0.05,
    advance: 1.3,
    growth: 0.3,
    onset: 5,
    depth: 15,
    leastGain: 3.5e-4,
    passes: 2,
  },
  high: {
    spacing: 0.1,
    sharpCutoff: 0.75,
    finest: 0.025,
    advance: 0.45,
    growth: 0.1,
    onset: 6,
    depth: 24,
    leastGain: 1e-7,
    passes: 3,
    wholePasses: true,
  },
};

/** For the start of a descent, whose end is checked at the project's own accuracy. */
export const DRAFT: Resolution = { ...RESOLUTIONS.fast, draft: true };

import type { Accuracy } from './source.js';

/** Every number that trades time for accuracy. docs/numerics.md has the errors measured with them. */
export interface Resolution {
  /** Between electron nodes, in ln γ, and between Compton outputs, in ln ν. */
  spacing: number;
  /** The spacings for electrons that span few decades, fewer, and very few. */
  refined: [number, number, number];
  /** The first of those is also taken if the electrons' cutoff is narrower than this in ln γ. */
  sharpCutoff: number;
  /** How far the accelerating front moves in one time step, in ln γ. */
  advance: number;
  /** The factor, less 1, by which time steps grow once nothing new happens. */
  growth: number;
  /** Light crossing smooths away a change this many times quicker than both itself and the flare's own pace. */
  blur: number;
  /** Whether the light will be seen only through a sphere's crossing. A fit knows; a simulation may be asked for any view. */
  blurred?: boolean;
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
}

export const RESOLUTIONS: Record<Accuracy, Resolution> = {
  fast: {
    spacing: 0.28,
    sharpCutoff: 0,
    refined: [0.14, 0.07, 0.07],
    blur: 5,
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
    refined: [0.1, 0.05, 0.05],
    blur: 10,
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
    refined: [0.05, 0.025, 0.025],
    blur: 100,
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
export const DRAFT: Resolution = { ...RESOLUTIONS.fast, refined: [0.28, 0.14, 0.07] };

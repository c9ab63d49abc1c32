import type { Accuracy } from './source.js';

/** Every number that trades time for accuracy. docs/numerics.md has the errors measured with them. */
export interface Resolution {
  /** Between electron nodes, in ln γ, and between Compton outputs, in ln ν. */
  spacing: number;
  /** `spacing` is halved if the electrons' cutoff is narrower than this in ln γ. */
  sharpCutoff: number;
  /** It is also halved where electrons span few decades, but never below this. */
  finest: number;
  /** Between photon nodes, in ln ν: a multiple of `spacing`. */
  photonSpacing: number;
  /** The fourth difference in time that a step may have, relative to the light. */
  tolerance: number;
  /** That holds for light down to this share of the brightest. */
  faintest: number;
  /** While the light grows, that share rises with the growth that is still to come, up to this. */
  foresight: number;
  /** The first step after a switch, over the quickest time scale then. */
  firstStep: number;
  /** The most by which one step is longer than the last, as a factor less 1. */
  growth: number;
  /** The longest step, over the time in which a pulse, the blob or its surroundings change. */
  pace: number;
  /** Steps start 2^onset times shorter in an empty blob, whose self-absorbed light appears almost at once. */
  onset: number;
  /** Electrons are followed until their power is e^−depth of its peak. */
  depth: number;
  /** Scatterings to less than this fraction of the highest possible energy are left out. */
  leastGain: number;
  /** The photons of a steady state are iterated until they change by less than this share. */
  balance: number;
  /** While the feedback of the photons on the electrons is under this, a step takes one rate of cooling on them throughout. */
  slight: number;
  /** While it is under this, a step takes one pass. */
  weak: number;
  /** Passes over each time step that settle the electrons against the light that they depend on. */
  passes: number;
  /** Whether passes after the first take the whole step again. Otherwise they estimate the change, for a fifth of the cost. */
  wholePasses?: boolean;
  /** Whether the light will be seen only through a sphere's crossing. A fit knows; a simulation may be asked for any view. */
  blurred?: boolean;
  /** Whether derivatives hold the time steps still. They then lack the quick ripple of the solver's error, and so steer better. */
  heldSteps?: boolean;
  /** Whether the spacing is halved once less than it should be. */
  draft?: boolean;
}

export const RESOLUTIONS: Record<Accuracy, Resolution> = {
  fast: {
    spacing: 0.28,
    sharpCutoff: 0.75,
    finest: 0.07,
    photonSpacing: 0.84,
    tolerance: 0.14,
    faintest: 1e-3,
    foresight: 1,
    firstStep: 0.3,
    growth: 0.6,
    pace: 0.8,
    onset: 4,
    depth: 13,
    leastGain: 3e-3,
    balance: 1e-5,
    slight: 0.1,
    weak: 0.2,
    passes: 2,
  },
  default: {
    spacing: 0.2,
    sharpCutoff: 0.75,
    finest: 0.05,
    photonSpacing: 0.8,
    tolerance: 0.1,
    faintest: 1e-3,
    foresight: 1,
    firstStep: 0.3,
    growth: 0.55,
    pace: 0.7,
    onset: 5,
    depth: 15,
    leastGain: 3.5e-4,
    balance: 1e-7,
    slight: 0.04,
    weak: 0.2,
    passes: 2,
  },
  high: {
    spacing: 0.1,
    sharpCutoff: 0.75,
    finest: 0.025,
    photonSpacing: 0.4,
    tolerance: 0.01,
    faintest: 1e-4,
    foresight: 0.1,
    firstStep: 0.05,
    growth: 0.2,
    pace: 0.25,
    onset: 6,
    depth: 24,
    leastGain: 1e-7,
    balance: 1e-9,
    slight: 3e-4,
    weak: 3e-4,
    passes: 3,
    wholePasses: true,
  },
};

/** For the start of a descent, whose end is checked at the project's own accuracy. */
export const DRAFT: Resolution = {
  ...RESOLUTIONS.fast,
  sharpCutoff: 0,
  tolerance: 1,
  faintest: 1e-2,
  firstStep: 0.5,
  growth: 0.7,
  pace: 1.4,
  onset: 2,
  depth: 9,
  leastGain: 7e-3,
  draft: true,
};

// Every move, and which of them each sampler is made of.
import type { SamplerName } from '../../results.js';
import { delayedAcceptance } from './delayed-acceptance.js';
import { guidedHmc } from './guided-hmc.js';
import { laplaceJump } from './laplace-jump.js';
import { manifoldHmc } from './manifold.js';
import type { Move } from './move.js';
import { nuts } from './nuts.js';
import { slice } from './slice.js';
import { differentialEvolution, independence, randomWalk, stretch } from './steps.js';

/** What a target offers. A posterior has residuals, and with a random history it is sampled through a guide. */
export interface Offer {
  gradient: boolean;
  residuals: boolean;
  emulator: boolean;
  guide: boolean;
}

interface Entry {
  apply: Move;
  /** A first guess at the work of a call, and its first share of the work beside the others'. */
  work: number;
  weight?: number;
  /** Its size at first and at most, and the acceptance that warm-up steers it to. */
  scale?: { start: number; least?: number; most: number; goal: number };
  /** Whether it does without the emulator and the mixture, and so can look for what the learning missed. */
  local?: true;
  needs?: (offer: Offer) => boolean;
}

const SHORT = { start: 0.3, most: 2, goal: 0.3 };

const ENTRIES = {
  'delayed acceptance': {
    apply: delayedAcceptance,
    work: 2,
    weight: 40,
    scale: { start: 2, least: 0.2, most: 40, goal: 0.12 },
    needs: ({ emulator }) => emulator,
  },
  'guided HMC': {
    apply: guidedHmc,
    work: 40,
    scale: { start: 0.2, most: 1, goal: 0.68 },
    local: true,
    needs: ({ guide }) => guide,
  },
  independence: { apply: independence, work: 1, needs: ({ guide }) => !guide },
  'random walk': { apply: randomWalk, work: 1, scale: SHORT, needs: ({ guide }) => !guide },
  'differential evolution': { apply: differentialEvolution, work: 1, scale: SHORT },
  stretch: { apply: stretch, work: 1 },
  NUTS: {
    apply: nuts,
    work: 40,
    scale: { start: 0.3, most: 1.5, goal: 0.8 },
    needs: ({ gradient, emulator, guide }) => gradient && !emulator && !guide,
  },
  'manifold HMC': {
    apply: manifoldHmc,
    work: 60,
    scale: { start: 0.3, most: 1.2, goal: 0.75 },
    local: true,
    needs: ({ residuals, guide }) => residuals && !guide,
  },
  'Laplace jump': { apply: laplaceJump, work: 50, local: true, needs: ({ gradient, guide }) => gradient && !guide },
  // Its first tries lie far outside a prior, where a flare can take seconds to evolve.
  slice: { apply: slice, work: 6, local: true, needs: ({ residuals }) => !residuals },
} satisfies Record<string, Entry>;

export type MoveName = keyof typeof ENTRIES;
export const MOVES: Record<MoveName, Entry> = ENTRIES;

const ALL = Object.keys(MOVES) as MoveName[];
const but = (...left: MoveName[]) => ALL.filter((name) => !left.includes(name));

const RECIPES: Record<SamplerName, MoveName[]> = {
  auto: but('differential evolution', 'stretch'),
  smc: but('random walk', 'stretch'),
  ensemble: ['differential evolution', 'stretch'],
  'nuts-only': ['NUTS'],
};

export const movesFor = (offer: Offer, sampler: SamplerName): MoveName[] =>
  RECIPES[sampler].filter((name) => MOVES[name].needs?.(offer) ?? true);

// What a run learns in warm-up, from its own past alone.

import { spaced } from '../../numerics/lists.js';
import { type Example, fitEmulator } from '../emulator/emulator.js';
import type { Random } from '../random.js';
import type { Surface } from '../surface.js';
import type { Mixture } from '../transport/mixture.js';
import type { Run } from './chain.js';
import { looseOf } from './conditional-laplace/stiffness.js';
import { MOVES } from './moves/table.js';
import { fitProposals, type Proposals } from './proposals.js';
import { tuningOf } from './tuning.js';

export interface Learner {
  /** The Laplace approximations that it began with. */
  modes: Mixture;
  proposals: Proposals;
  /** Its past paths, the newest first. */
  history: number[][][];
  /** What its emulator learns from, or null if it is to have none. */
  examples: Example[] | null;
}

/** The most points of a path that are remembered, and the most paths. */
const [MOST_POINTS, MOST_PATHS] = [700, 4];
const MOST_EXAMPLES = 10000;
const VISITS_KEPT = 200;

export function remember(learner: Learner, path: number[][]): Learner {
  return { ...learner, history: [spaced(path, MOST_POINTS), ...learner.history].slice(0, MOST_PATHS) };
}

/** Fits the maps again, and trains the emulator further. With the first one, delayed acceptance joins the moves. */
export function learn({ squares }: Surface, run: Run, random: Random): Run {
  if (!run.learner) return run;
  const { modes, history, proposals: old } = run.learner;
  const proposals = fitProposals(modes, old.stiff, history);
  if (old.anchor) proposals.anchor = old.anchor;
  const examples = run.learner.examples && spaced(run.learner.examples, MOST_EXAMPLES);
  let { tuning } = run;
  if (examples && squares) {
    const visited = spaced(history.flat(), VISITS_KEPT).map((x) =>
      looseOf(
        squares.scales.map((scale, k) => scale.toY(x[k])),
        old.stiff,
      ),
    );
    const emulator = fitEmulator(
      examples,
      visited,
      old.emulator,
      Math.min(200 * visited[0].length + examples.length, 600 * visited[0].length),
      random,
    );
    if (emulator) proposals.emulator = emulator;
    if (emulator && !old.emulator) {
      const halved = tuning.map((tuned) => (MOVES[tuned.name].learnt ? { ...tuned, share: tuned.share / 2 } : tuned));
      const share = halved.reduce((left, tuned) => left - tuned.share, 1);
      tuning = [...halved, { ...tuningOf({ 'delayed acceptance': 1 })[0], share }];
    }
  }
  // What a walker kept of its conditional density belongs to the old proposals.
  const walkers = run.walkers.map(({ x, logDensity }) => ({ x, logDensity }));
  return { walkers, tuning, learner: { ...run.learner, proposals, examples } };
}

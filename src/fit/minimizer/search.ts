import { InputError } from '../../numerics/input-error.js';
import { clamp, range, total } from '../../numerics/lists.js';
import { seedState } from '../random.js';
import type { Failures } from '../results.js';
import type { Posterior } from '../target.js';
import { type Basin, CONTENDING, type DescentTask, mergeBasins, polishTask, searchTask } from './descent-task.js';
import { coefficientsOf } from './occam.js';

/** The multi-start search, between rounds. */
export interface Search {
  seed: number;
  /** Starts in a round, and the most there may be in all. */
  batch: number;
  limit: number;
  /** A posterior needs every mode, so while new minima keep turning up its search goes on to this many starts. */
  ruggedLimit?: number;
  started: number;
  /** Modes of the posterior density, best first. */
  modes: Basin[];
  /** The best of those, followed to the least χ². Null until then. */
  minima: Basin[] | null;
}

const MOST_POLISHED = 6;
const RUGGED = { minima: 7, share: 0.4 };
export const RUGGED_STARTS = 96;

/**
 * Without a number of `starts`, more are tried while the best minimum has been reached too seldom to trust. A random
 * history makes each start dear, but also leaves no dates to find, and so few minima.
 */
export function startSearch(posterior: Posterior, seed: number, starts?: number): Search {
  const [batch, batches] = coefficientsOf(posterior).length ? [2, 1] : [16, 4];
  return { seed, batch: starts ?? batch, limit: starts ?? batch * batches, started: 0, modes: [], minima: null };
}

export function contenders({ modes }: Search): Basin[] {
  return modes.filter(({ cost }) => cost < modes[0].cost + CONTENDING);
}

/** How many starts came within Δχ² = 1 of the best. */
export function confirmations(basins: readonly Basin[]): number {
  return total(basins.filter(({ cost }) => cost < basins[0].cost + 1).map(({ starts }) => starts));
}

/** Whether new minima keep turning up. */
const isRugged = ({ modes, started }: Search) => modes.length >= Math.max(RUGGED.minima, RUGGED.share * started);

export function searchWarnings(search: Search): string[] {
  const { modes, started } = search;
  if (!isRugged(search)) return [];
  return [
    `The ${started} starts ended in ${modes.length} different minima, so a better one may be unseen, and missing from the result. Try several hundred starts.`,
  ];
}

/** The next round, or none once the search is over. `failures` are the job's so far. */
export function planSearch(search: Search, failures?: Failures): DescentTask[] {
  const { seed, batch, limit, ruggedLimit = 0, started, modes, minima } = search;
  if (minima) return [];
  const rugged = started < ruggedLimit && isRugged(search);
  if (rugged || (started < limit && confirmations(modes) < Math.min(3, batch / 2))) {
    return range(batch).map((i) => searchTask(started + i, seedState(seed, 0, started + i), modes[0]?.cost));
  }
  if (modes.length === 0) {
    throw new InputError(
      `The model could not be evaluated at any of ${started} starts${failures ? `: ${failures.cause}` : ''}.`,
      'Check the starting values with flarefit simulate, and narrow the priors to where the model holds.',
    );
  }
  return contenders(search)
    .slice(0, clamp(Math.ceil(batch / 2), 2, MOST_POLISHED))
    .map(polishTask);
}

export function mergeSearch(search: Search, tasks: readonly DescentTask[]): Search {
  const basins = tasks.flatMap(({ basin }) => basin ?? []);
  if (tasks[0].goal === 'polish') return { ...search, minima: basins.length ? mergeBasins(basins) : search.modes };
  return { ...search, started: search.started + tasks.length, modes: mergeBasins([...search.modes, ...basins]) };
}

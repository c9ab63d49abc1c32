// Several fits of each cause, since one that is stuck looks just like a cause that is wrong.
import { join } from 'node:path';
import type { Project } from '../project.js';
import { hasResult } from '../run-folder/read-run.js';
import { type FitRun, readFits } from './assess.js';
import type { Candidate } from './candidates.js';
import { HOPELESS } from './rank.js';
import { advanceRuns, isOver, openRun, type Sitting } from './runs.js';
import { scattered, startedFrom } from './starts.js';

export interface Fitted extends Candidate {
  /** The folders of its fits. */
  fits: string[];
  /** Whether no more of them are due. */
  searched: boolean;
}

/** After its first, a cause has at most so many fits from a rival's, and so many from scattered starts. */
const FURTHER = 3;
/** Fits whose costs are this close are often one blob, as when `spectrum` does only what `power` does. */
const ALIKE = 4;

const costOf = ({ result }: FitRun) => result.minima[0].cost;

/** One cause's fits, and where the further ones began. */
interface Search {
  cause: Fitted;
  leads: FitRun[];
  scattered: number;
}

/**
 * The project of a cause's next fit, if one is due. `bests` has each cause's best fit, best first. A cause that is hopelessly
 * behind one that describes the data only follows that. If none describes them, the true one may be among the stuck.
 */
function nextStart(search: Search, bests: FitRun[], seed: number): Project | undefined {
  const { cause, leads } = search;
  const own = bests.find(({ folder }) => cause.fits.includes(folder));
  const lead = bests.find((fit) => fit !== own);
  if (lead && leads.length < FURTHER && leads.every((one) => Math.abs(costOf(one) - costOf(lead)) > ALIKE)) {
    leads.push(lead);
    return startedFrom(cause.project, lead);
  }
  const isHopeless = own && bests[0].result.checks?.passed && (costOf(own) - costOf(bests[0])) / 2 > HOPELESS;
  if (isHopeless || search.scattered === FURTHER) return undefined;
  return scattered(cause.project, seed, search.scattered++);
}

/** Fits each cause from its own file's start, and then again in rounds. */
export async function fitAll(candidates: Candidate[], out: string, seed: number, sitting: Sitting): Promise<Fitted[]> {
  const causes = candidates.map((one): Fitted => ({ ...one, fits: [], searched: false }));
  const searches = causes.map((cause): Search => ({ cause, leads: [], scattered: 0 }));
  const round = new Map<string, string>();
  const add = async ({ name, fits }: Fitted, suffix: string, project: Project) => {
    const folder = await openRun(join(out, `${name}-${suffix}`), project, { kind: 'fit', seed, starts: 1 });
    if (!fits.includes(folder)) fits.push(folder);
    round.set(name, folder);
  };
  for (const cause of causes) await add(cause, 'fit', cause.project);
  for (let doing = 'fitting'; round.size; doing = 'fitting again') {
    await advanceRuns(round, doing, sitting);
    // A round waits for all of the last, or its starts would depend on the clock.
    if (![...round.values()].every((folder) => isOver(folder, sitting))) break;
    round.clear();
    const ended = await Promise.all(causes.map(({ fits }) => readFits(fits.filter(hasResult))));
    const bests = ended.flatMap((fits) => fits.slice(0, 1)).sort((a, b) => costOf(a) - costOf(b));
    for (const search of searches) {
      const start = nextStart(search, bests, seed);
      search.cause.searched = !start;
      if (start) await add(search.cause, 'refit', start);
    }
  }
  return causes;
}

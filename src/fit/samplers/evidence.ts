import { mean, median, sampleVariance } from 'simple-statistics';
import { range, total } from '../../numerics/lists.js';
import { logSumExp } from '../../numerics/special.js';
import { createRandom, type Random } from '../random.js';
import { type Surface, surfaceOf } from '../surface.js';
import type { Target } from '../target.js';
import { drawFrom, mixtureAt } from '../transport/mixture.js';
import { conditionalLaplace } from './conditional-laplace/approximate.js';
import { looseOf } from './conditional-laplace/stiffness.js';
import { provided, type Walker } from './moves/move.js';
import { type Defended, defended, fitProposals, type Proposals } from './proposals.js';
import type { BaseTask } from './task.js';

export interface Evidence {
  logZ: number;
  error: number;
}

/** One run's estimate of the evidence. Its proposal is never one fitted to the same draws, which would bias it. */
export interface BridgeTask extends BaseTask {
  kind: 'bridge';
  draws: Walker[];
  /** How many independent draws those are worth. */
  ess: number;
  /** The run's own from warm-up, or else the paths of the other runs to fit some to. */
  proposals: Proposals | number[][][];
  /** Whether the ridges are too thin for a map, so that the stiff coordinates must be drawn given the loose ones. */
  conditional: boolean;
  count: number;
  evidence: Evidence | null;
}

/** Meng & Wong's (1996) optimal bridge, from ln (target / proposal) at draws of each; its error is Frühwirth-Schnatter's (2004). */
function bridge(atTarget: number[], atProposal: number[], ess: number): Evidence | null {
  const odds = Math.log(ess / atProposal.length);
  let logZ = median(atTarget);
  let terms: number[][] = [];
  for (let i = 0, change = Infinity; i < 500 && Math.abs(change) > 1e-6; i++) {
    const denominator = (ratio: number) => logSumExp([odds + ratio - logZ, 0]);
    terms = [
      atProposal.map((ratio) => Math.exp(ratio - logZ - denominator(ratio))),
      atTarget.map((ratio) => Math.exp(-denominator(ratio))),
    ];
    change = Math.log(mean(terms[0]) / mean(terms[1]));
    logZ += change;
  }
  const [proposalSpread, targetSpread] = terms.map((values) => sampleVariance(values) / mean(values) ** 2);
  const error = Math.sqrt(proposalSpread / atProposal.length + targetSpread / ess);
  return Number.isFinite(logZ + error) ? { logZ, error } : null;
}

/** ln (target / proposal) at a point of known density, and at a new draw from the proposal. */
interface Ratios {
  at(walker: Walker): number;
  drawn(random: Random): number;
}

function overMaps(surface: Surface, { whole }: Defended): Ratios {
  const at = ({ x, logDensity }: Walker) => logDensity - mixtureAt(whole, x).logDensity;
  const drawn = (random: Random) => {
    const x = drawFrom(whole, random);
    const logDensity = surface.value(x);
    return logDensity > -Infinity ? at({ x, logDensity }) : -Infinity;
  };
  return { at, drawn };
}

function overConditionals(surface: Surface, proposals: Defended): Ratios {
  const given = (loose: number[]) => conditionalLaplace(provided(surface.squares), proposals, loose).conditional;
  const loosened = (x: number[]) => looseOf(x, proposals.stiff);
  const ratio = (x: number[], logDensity: number, logConditional = -Infinity) =>
    logDensity - mixtureAt(proposals.loose, loosened(x)).logDensity - logConditional;
  return {
    // A draw whose ridge is not found is out of the proposal's reach, which the bridge allows if the ratio is finite.
    at: ({ x, logDensity }) => Math.min(ratio(x, logDensity, given(loosened(x))?.logDensity(x)), 1e300),
    drawn(random) {
      const conditional = given(drawFrom(proposals.loose, random));
      const x = conditional?.draw(random);
      return conditional && x?.every(Number.isFinite)
        ? ratio(x, surface.value(x), conditional.logDensity(x))
        : -Infinity;
    },
  };
}

export function advanceBridge(target: Target, task: BridgeTask): BridgeTask {
  const surface = surfaceOf(target, { ...task.evaluations });
  const random = createRandom(task.random);
  const proposals = defended(
    target,
    Array.isArray(task.proposals) ? fitProposals([], [], task.proposals) : task.proposals,
  );
  const ratios = (task.conditional ? overConditionals : overMaps)(surface, proposals);
  const atTarget = task.draws.map((walker) => ratios.at(walker));
  const atProposal = range(task.count).map(() => ratios.drawn(random));
  return { ...task, done: true, evaluations: surface.evaluations, evidence: bridge(atTarget, atProposal, task.ess) };
}

/** The runs' mean. Its error is the larger of what they claim and what their scatter shows. */
export function combineEvidence(estimates: readonly Evidence[]): Evidence | null {
  if (estimates.length < 2) return null;
  const values = estimates.map(({ logZ }) => logZ);
  const claimed = total(estimates.map(({ error }) => error * error)) / estimates.length;
  return { logZ: mean(values), error: Math.sqrt(Math.max(claimed, sampleVariance(values)) / estimates.length) };
}

// From each cause's evidence to its standing against the best.
import type { SampleResult } from '../../fit/results.js';
import type { Signature } from '../../fit/signatures/types.js';
import type { Assessment } from './assess.js';
import { separationOf } from './forecast.js';
import type { Cause, MissedFeature } from './types.js';

export interface Entrant extends Assessment {
  name: string;
  file: string;
  /** Whether no more fits of it are due. */
  searched: boolean;
  /** `missed` if it has converged away from the best fit. */
  sample?: { folder: string; evidence: SampleResult['evidence']; missed?: boolean };
}

/** Odds of 150 to 1, which Kass & Raftery (1995) call very strong. The margin adds twice the error of the difference. */
const DECISIVE = 5;
/** A cause whose fits have not all been made, or have not converged, must be this far behind to be ruled out. */
export const HOPELESS = 100;
/** Of a campaign's hundred signatures one or two reach 3σ by chance, and a replicate's spread is itself uncertain. */
const MISSED = 4;

export const survives = (status: Cause['status']): boolean => status === 'best' || status === 'allowed';

const evidenceOf = ({ sample, evidence }: Entrant) => sample?.evidence ?? evidence;

/** The change that wider priors make is always Laplace's. */
function widerOf(entrant: Entrant): number {
  const { evidence } = entrant;
  return (evidenceOf(entrant)?.logZ ?? -Infinity) + (evidence ? evidence.logZWider - evidence.logZ : 0);
}

/** Why its ln Z may be too low. */
function doubtsOf({ ended, searched, result, sample }: Entrant): string[] {
  if (sample?.evidence) return [];
  if (ended === 0) return ['its fit has not ended'];
  return [
    ...(result.converged ? [] : ['its fit has not converged']),
    ...(ended < 2 ? ['it has had only one start'] : searched ? [] : ['more fits of it are due']),
  ];
}

function featureOf(own: Signature[], best: Signature[]): MissedFeature | null {
  const key = ({ name, band, against, mjd }: Signature) => JSON.stringify([name, band, against, mjd]);
  const ofBest = new Map(best.map((one) => [key(one), Math.abs(one.deviation ?? 0)]));
  const missed = own.flatMap((one): MissedFeature[] => {
    const { name, band, against, mjd, unit, value, model, deviation } = one;
    if (value === null || !model || deviation === null) return [];
    const isMissed = Math.abs(deviation) > Math.max(MISSED, 2 * (ofBest.get(key(one)) ?? Infinity));
    return isMissed ? [{ name, band, against, mjd, unit, observed: value, predicted: model.median, deviation }] : [];
  });
  return missed.sort((a, b) => Math.abs(b.deviation) - Math.abs(a.deviation)).at(0) ?? null;
}

function standingOf(entrant: Entrant, best: Entrant): Pick<Cause, 'status' | 'behind' | 'margin' | 'behindWider'> {
  const [own, top] = [entrant, best].map(evidenceOf);
  if (!own || !top) return { status: 'undecided', behind: null, margin: null, behindWider: null };
  if (entrant === best) return { status: 'best', behind: 0, margin: null, behindWider: 0 };
  const [behind, behindWider] = [top.logZ - own.logZ, widerOf(best) - widerOf(entrant)];
  // Where most starts of the best cause stick, all of an equal rival's may have.
  const margin = DECISIVE + 2 * Math.hypot(own.error, top.error) + best.stuck;
  // A cause is not ruled out by a prior that it strains.
  const gap = Math.min(behind, behindWider);
  // A fit can be stuck any distance behind. An unfinished leader's ln Z is taken away from its mode, and may be too high.
  const isHopeless = entrant.ended > 1 && gap > HOPELESS && (entrant.searched || best.result.checks?.passed);
  const isSure = best.ended > 0 && (doubtsOf(entrant).length === 0 || isHopeless);
  return { status: gap <= margin ? 'allowed' : isSure ? 'ruled out' : 'undecided', behind, margin, behindWider };
}

/** The causes whose order a posterior could settle. It cannot tell whether a fit is stuck. */
export function racers(entrants: Entrant[]): string[] {
  const close = rank(entrants.map((one) => ({ ...one, stuck: 0 }))).filter(({ status }) => survives(status));
  return close.length > 1 ? close.map(({ name }) => name) : [];
}

/** Best first, and without their reasons in words. */
export function rank(entrants: Entrant[]): (Omit<Cause, 'reason'> & { doubts: string[]; stuck: number })[] {
  const height = (entrant: Entrant) => evidenceOf(entrant)?.logZ ?? -Number.MAX_VALUE;
  const order = entrants.toSorted((a, b) => height(b) - height(a));
  const [best] = order;
  return order.map((entrant) => {
    const { name, result, sample, forecast } = entrant;
    const { status, ...gaps } = standingOf(entrant, best);
    const isRival = status === 'allowed' || status === 'undecided';
    return {
      name,
      status,
      lnZ: evidenceOf(entrant)?.logZ ?? null,
      lnZError: evidenceOf(entrant)?.error ?? null,
      method: sample?.evidence ? 'sampled' : 'laplace',
      ...gaps,
      chi2: result.chi2,
      converged: result.converged,
      passed: result.checks?.passed ?? null,
      failed: result.checks?.datasets.flatMap((check) => (check.passed ? [] : check.name)) ?? [],
      datasets: entrant.datasets.flatMap(({ name: dataset, deviance, systematic }) => {
        const other = best.datasets.find((one) => one.name === dataset);
        return other ? { name: dataset, excess: deviance - other.deviance, systematic } : [];
      }),
      feature: featureOf(entrant.measures, best.measures),
      separation: isRival && forecast && best.forecast ? separationOf(best.forecast, forecast) : null,
      file: entrant.file,
      fit: entrant.fit,
      sample: sample?.folder ?? null,
      doubts: doubtsOf(entrant),
      stuck: entrant.stuck,
    };
  });
}

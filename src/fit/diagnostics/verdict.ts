import { mean, sampleVariance } from 'simple-statistics';
import { isCoefficient } from '../../model/histories/history.js';
import { total } from '../../numerics/lists.js';
import type { Discard, SampleResult } from '../results.js';
import { TOLERABLE_SOLVER_ERROR } from '../sampler/stages/check.js';
import type { Sampling } from '../sampler/state.js';
import { LOG_DENSITY, RHAT_LIMIT, shortfall } from '../sampler/trace.js';
import type { Mixing } from './convergence.js';

type Findings = Omit<SampleResult, 'converged' | 'verdict' | 'warnings'>;

/** Step sizes are drawn at random, so some share of trajectories diverges on any target. */
const USUAL_DIVERGENCES = 0.05;

const percent = (share: number) => `${Number((100 * share).toPrecision(2))}%`;

/** What can still be wrong with draws that mix well, and lack nothing that was tested. */
function lastObjection({ stage, tails, solverError }: Sampling): string | null {
  if (stage !== 'finished') return 'the chains agree, but their tails are still to be tested. Give it more time.';
  const untested = tails.filter(({ outcome }) => outcome === 'untested');
  if (untested.length) {
    const names = untested.map(({ side, name }) => `the ${side} tail of ${name}`).join(', ');
    return `the chains agree, but the direct test ran out of work before it had crossed ${names}. Allow more evaluations.`;
  }
  if (solverError === null || solverError <= TOLERABLE_SOLVER_ERROR) return null;
  return `the solver's error could move the result by up to ${solverError.toPrecision(2)} standard deviations. Sample again at accuracy high.`;
}

/** Why the draws cannot be trusted, or null if they can. `mixings` end with the log density's. */
function objection(names: readonly string[], mixings: readonly Mixing[], sampling: Sampling | null): string | null {
  if (!sampling?.traces.length) return 'the run was stopped before it had any draws to keep. Give it more time.';
  const { settings, stage, tails, missedMode } = sampling;
  const longer = stage === 'finished' ? 'Allow more evaluations' : 'Give it more time';
  const other = settings.sampler === 'auto' ? '' : ', use the default sampler';
  const [short] = tails
    .flatMap(({ outcome, missing, ...which }) => (outcome === 'short' && missing ? { ...which, missing } : []))
    .toSorted((a, b) => b.missing - a.missing);
  if (short && !missedMode) {
    return (
      `the chains agree, but a direct test finds about ${percent(short.missing)} of the posterior beyond their draws, in the ` +
      `${short.side} tail of ${short.name}. ${longer}${other}, or choose parameters in which that tail is less narrow.`
    );
  }
  if (missedMode) {
    return (
      `the chains agree, but have ${percent(missedMode.found)} of their draws at a mode that holds about ` +
      `${percent(missedMode.expected)} of the posterior. ${longer}${other}, or sample each mode under a prior of its own.`
    );
  }
  if (!sampling.traceWork) return 'these draws were discarded, and the chains are warming up again. Give it more time.';

  const factors = mixings.map((mixing) => shortfall(mixing, settings.ess));
  const slowest = factors.indexOf(Math.max(...factors));
  if (factors[slowest] <= 1) return lastObjection(sampling);
  const { rhat, essBulk, essTail } = mixings[slowest];
  const state =
    rhat === null
      ? 'has too few distinct draws to judge'
      : `has R-hat ${rhat.toFixed(3)} (below ${RHAT_LIMIT} is needed) and an effective sample size of ` +
        `${Math.floor(Math.min(essBulk, essTail))} (${settings.ess} is needed)`;
  const narrow = slowest < names.length ? ', or narrow its prior or fix it' : '';
  return `${names[slowest] ?? LOG_DENSITY} is slowest, and ${state}. ${longer}${other}${narrow}.`;
}

export function judge(names: readonly string[], mixings: readonly Mixing[], sampling: Sampling | null) {
  const reason = objection(names, mixings, sampling);
  if (reason) return { converged: false, verdict: `Not converged: ${reason}` };
  const least = Math.floor(
    Math.min(...mixings.slice(0, names.length).flatMap(({ essBulk, essTail }) => [essBulk, essTail])),
  );
  return {
    converged: true,
    verdict: `Converged: every R-hat is below ${RHAT_LIMIT}, every effective sample size is at least ${least}, and no tail was found short.`,
  };
}

const DISCARDS: Record<Exclude<Discard['reason'], 'warm-up'>, string> = {
  'slow mixing': 'they mixed too slowly',
  'short tail': 'they were short of a tail',
  'missed mode': 'they were short of a mode',
  'solver error': "the solver's error could have moved them, so the new ones are made at a higher accuracy",
  'earlier version': 'an earlier flarefit, whose model or samplers may differ, began this run',
};

function discardWarnings(discarded: readonly Discard[]): string[] {
  return discarded.flatMap(({ reason, draws, divergences }) => {
    if (reason === 'warm-up') return [];
    const diverged = divergences ? `, with ${divergences} divergences,` : '';
    const what = draws
      ? `${draws} draws${diverged} were discarded and the chains began again`
      : 'The chains began again';
    return [`${what}, as ${DISCARDS[reason]}.`];
  });
}

export function warn(findings: Findings, sampling: Sampling | null): string[] {
  const { parameters, chains, divergences, modes, evidence, moves, discarded } = findings;
  const warnings: string[] = [];
  const entries = Object.entries(parameters).filter(([name]) => !isCoefficient(name));
  const repeating = entries.filter(([, { repeatsPrior }]) => repeatsPrior).map(([name]) => name);
  if (repeating.length)
    warnings.push(`The posterior of ${repeating.join(', ')} only repeats the prior: do not quote it as a measurement.`);
  for (const [name, { atBound }] of entries) {
    if (atBound) warnings.push(`${name} piles up at its ${atBound}. Widen its prior, or quote a limit.`);
  }
  if (modes.length > 1) {
    const weights = modes.map(({ weight }) => `${(100 * weight).toPrecision(2)}%`).join(', ');
    warnings.push(
      `The posterior has ${modes.length} separate modes (${weights}), and a median may fall between them. Look at the corner plot.`,
    );
  }
  const trajectories = total(moves.filter(({ name }) => name.includes('NUTS')).map(({ calls }) => calls));
  if (divergences > USUAL_DIVERGENCES * trajectories) {
    warnings.push(
      `${divergences} of NUTS's trajectories diverged, where the posterior is narrow or has an edge. If the divergent ` +
        'draws cluster, check the result with the smc sampler.',
    );
  }
  warnings.push(...discardWarnings(discarded));
  const stuck = total(chains.map(({ stuckWalkers }) => stuckWalkers.length));
  if (stuck > 0)
    warnings.push(
      `${stuck} ${stuck > 1 ? 'walkers are' : 'walker is'} stuck, which can bias the tails. Check the result with another sampler.`,
    );
  const tempered = sampling?.settings.sampler === 'smc' ? sampling.learners.map(({ logZ }) => logZ) : [];
  if (
    evidence &&
    tempered.length > 1 &&
    mean(tempered) - evidence.logZ > 2 + 4 * Math.sqrt(sampleVariance(tempered) / tempered.length)
  ) {
    warnings.push(
      `Tempering gave ln Z = ${mean(tempered).toFixed(1)}, well above the ${evidence.logZ.toFixed(1)} of the final draws, ` +
        'which may have lost a mode. Sample again with another seed.',
    );
  }
  return warnings;
}

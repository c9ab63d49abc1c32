import { mean, sampleVariance } from 'simple-statistics';
import { total } from '../../numerics/lists.js';
import type { SampleResult } from '../results.js';
import { RHAT_LIMIT, type Sampling, shortfall } from '../samplers/sampling.js';
import { misfitWarnings } from './goodness.js';

type Findings = Omit<SampleResult, 'converged' | 'verdict' | 'warnings'>;

/** A scatter s in ln L can move a posterior mean by at most s standard deviations. */
const TOLERABLE_SOLVER_ERROR = 0.3;

export function judge(
  { parameters, names, sampler }: Findings,
  sampling: Sampling | null,
): { converged: boolean; verdict: string } {
  if (!sampling?.traces.length) {
    return {
      converged: false,
      verdict: 'Not converged: the run was stopped before it had any draws to keep. Give it more time.',
    };
  }
  const { ess } = sampling.settings;
  const slowest = names.reduce((a, b) => (shortfall(parameters[b], ess) > shortfall(parameters[a], ess) ? b : a));
  const slow = parameters[slowest];
  const longer = sampling.stage === 'sampling' ? 'Give it more time' : 'Allow more evaluations';
  if (shortfall(slow, ess) <= 1) {
    if (sampling.surprised && sampling.needed) {
      const verdict = `Not converged: the runs agree, but are still finding new parts of the posterior. ${longer}.`;
      return { converged: false, verdict };
    }
    const least = Math.floor(Math.min(...names.map((name) => parameters[name].ess)));
    return {
      converged: true,
      verdict: `Converged: every R-hat is below ${RHAT_LIMIT} and every effective sample size is at least ${least}.`,
    };
  }
  const state =
    slow.rhat === null
      ? 'has too few distinct draws to judge'
      : `has R-hat ${slow.rhat.toFixed(3)} (below ${RHAT_LIMIT} is needed) and an effective sample size of ${Math.floor(slow.ess)} (${ess} is needed)`;
  const other = sampler === 'ensemble' ? ', use the default sampler' : '';
  return {
    converged: false,
    verdict: `Not converged: ${slowest} is slowest, and ${state}. ${longer}${other}, or narrow its prior or fix it.`,
  };
}

export function warn(findings: Findings, sampling: Sampling | null): string[] {
  const { parameters, chains, divergences, modes, solverError, best, names, evidence } = findings;
  const warnings = best ? misfitWarnings(best.chi2, best.points, names.length) : [];
  const entries = Object.entries(parameters);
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
  if (divergences > 0) {
    warnings.push(
      `${divergences} of NUTS's trajectories diverged, where the posterior is narrow or has an edge. The other moves do not ` +
        'depend on them; if the divergent draws cluster, check the result with the smc sampler.',
    );
  }
  if (sampling?.surprised && !sampling.needed) {
    warnings.push(
      'The runs kept finding parts of the posterior that they did not expect, so its tails may be short. Compare with another seed.',
    );
  }
  const stuck = total(chains.map(({ stuckWalkers }) => stuckWalkers.length));
  if (stuck > 0)
    warnings.push(
      `${stuck} ${stuck > 1 ? 'walkers are' : 'walker is'} stuck, which can bias the tails. Check the result with another sampler.`,
    );
  if (solverError !== null && solverError > TOLERABLE_SOLVER_ERROR) {
    warnings.push(
      `The solver's error could move the result by up to ${solverError.toPrecision(2)} standard deviations. Sample again at accuracy high.`,
    );
  }
  const tempered = sampling?.temperedLogZ ?? [];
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

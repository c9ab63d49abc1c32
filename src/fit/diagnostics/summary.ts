import { mean, standardDeviation } from 'simple-statistics';
import { withoutCoefficients } from '../../model/histories/history.js';
import { column, total } from '../../numerics/lists.js';
import { logNormalPdf } from '../../numerics/special.js';
import { renormalised } from '../derived/normalisation.js';
import { coefficientsOf } from '../minimizer/occam.js';
import { isPortable } from '../posterior.js';
import { allowedShare } from '../refusals.js';
import type { Chain, Evaluations, MoveReport, SampledParameter, SampleResult } from '../results.js';
import type { Sampling, SamplingSettings } from '../sampler/state.js';
import { addTallies, coordinateTraces, mixingByCoordinate, stuckWalkers, type Trace } from '../sampler/trace.js';
import { workOf } from '../surface.js';
import { isPosterior, namesOf, type Posterior, type Target, thetaAt } from '../target.js';
import { autocorrelationTime, type Mixing } from './convergence.js';
import { accountOf } from './failures.js';
import { goodnessAt, misfitWarnings } from './goodness.js';
import { checkModel } from './model-checks.js';
import { modelWarnings } from './model-warnings.js';
import { findModes } from './modes.js';
import { againstPrior, strainedPriors } from './prior-checks.js';
import { quantilesOf } from './quantiles.js';
import { rangeWarnings } from './range-warnings.js';
import { judge, warn } from './verdict.js';

/** A smaller share of the prior than this moves ln Z by more than its usual error. */
const NOTABLY_ALLOWED = 0.97;

const without = (traces: readonly Trace[], left: number[]): Trace[] =>
  traces.map((trace) => ({ ...trace, draws: trace.draws.map((x) => x.filter((_, k) => !left.includes(k))) }));

function chainOf(target: Target, trace: Trace): Chain {
  const tallies = Object.values(trace.tallies);
  return {
    draws: trace.draws.map((x) => (isPosterior(target) ? Array.from(thetaAt(target, x)) : x)),
    logDensity: trace.logDensity,
    walkers: trace.walkers,
    divergent: [...new Set(trace.divergent)],
    acceptance: total(tallies.map(({ accepted }) => accepted)) / total(tallies.map(({ calls }) => calls)),
    stuckWalkers: stuckWalkers(trace),
  };
}

function movesOf(traces: readonly Trace[]): MoveReport[] {
  const tallies = Object.entries(addTallies(traces.map((trace) => trace.tallies)));
  const all = total(tallies.map(([, { work }]) => work)) || 1;
  return tallies
    .map(([name, { calls, accepted, work }]) => ({ name, calls, acceptance: accepted / calls, share: work / all }))
    .toSorted((a, b) => b.share - a.share);
}

function describe(target: Target, traces: readonly Trace[], mixings: Mixing[], values: number[][]): SampledParameter[] {
  return mixings.slice(0, target.start.length).map((mixing, k) => {
    const own = column(values, k);
    const series = coordinateTraces(traces, k).flat();
    const ess = Math.min(mixing.essBulk, mixing.essTail);
    const prior = isPosterior(target) ? target.problem.free[k] : undefined;
    return {
      ...quantilesOf(own),
      mean: mean(own),
      sd: standardDeviation(own),
      unit: prior?.unit ?? '',
      ...mixing,
      ess,
      autocorrelationTime: autocorrelationTime(series),
      ...(prior ? againstPrior(prior, series.flat(), ess) : { repeatsPrior: false, atBound: null }),
    };
  });
}

function bestPoint(
  posterior: Posterior,
  traces: readonly Trace[],
  minimum: number[] | undefined,
): SampleResult['best'] {
  const drawn = traces.flatMap(({ draws, logDensity }) =>
    draws.map((x, i) => ({ x, height: logDensity[i] - total(x.map(logNormalPdf)) })),
  );
  const candidates = drawn.length ? [drawn.reduce((a, b) => (b.height > a.height ? b : a)).x] : [];
  const [best] = [...(minimum ? [minimum] : []), ...candidates]
    .map((x) => ({ x, ...goodnessAt(posterior, x) }))
    .toSorted((a, b) => b.logLikelihood - a.logLikelihood);
  return best
    ? {
        parameters: posterior.toParameters(best.x),
        chi2: best.chi2,
        logLikelihood: best.logLikelihood,
        points: best.points,
      }
    : null;
}

/** `sampling` is null while the minimizer is still at work, and `minimum` is its best point. */
export function summariseSampling(
  target: Target,
  { sampler, seed }: SamplingSettings,
  sampling: Sampling | null,
  minimum: number[] | undefined,
  evaluations: Evaluations,
): SampleResult {
  const names = namesOf(target);
  const traces = sampling?.traces ?? [];
  const chains = traces.map((trace) => chainOf(target, trace));
  const values = chains.flatMap(({ draws }) => draws);
  const needed = sampling?.needed ?? null;
  const mixings = traces.length ? mixingByCoordinate(traces) : [];
  const best = isPosterior(target) ? bestPoint(target, traces, minimum) : null;
  const checked = isPortable(target) && sampling?.stage === 'finished' ? target : null;
  const checks = checked && checkModel(checked.problem, { best, chains }, checked.likelihood);
  const { warnings: failed, ...account } = accountOf(evaluations);
  const judgement = judge(names, mixings, sampling);
  const outOfRange =
    best && isPortable(target) ? rangeWarnings(target.problem, best.parameters, judgement.converged ? values : []) : [];
  const findings = {
    finished: sampling?.stage === 'finished',
    rangeWarnings: outOfRange,
    sampler,
    seed,
    names,
    parameters: Object.fromEntries(describe(target, traces, mixings, values).map((one, k) => [names[k], one])),
    chains,
    modes: traces.length ? findModes(without(traces, coefficientsOf(target)), values, names) : [],
    divergences: total(traces.map(({ divergent }) => divergent.length)),
    evidence: sampling?.evidence ?? null,
    best,
    solverError: sampling?.solverError ?? null,
    remaining: needed === null ? null : needed / workOf(evaluations),
    moves: movesOf(traces),
    discarded: sampling?.discarded ?? [],
    tails: sampling?.tails ?? [],
    ...account,
    checks,
  };
  const allowed = findings.evidence && isPortable(target) ? allowedShare(target) : { share: 1, error: 0, cause: '' };
  const integral = findings.evidence && {
    logZ: findings.evidence.logZ - Math.log(allowed.share),
    error: Math.hypot(findings.evidence.error, allowed.error),
  };
  const evidence = integral && isPosterior(target) ? renormalised(target, integral, seed) : integral;
  const warnings = [
    ...(best && sampling && isPosterior(target)
      ? misfitWarnings(target, best.parameters, best.chi2, withoutCoefficients(target.problem.free).length)
      : []),
    ...warn(findings, sampling),
    ...strainedPriors(isPosterior(target) ? withoutCoefficients(target.problem.free) : [], findings.parameters).map(
      (strain) => `${strain}, which holds it back and lowers ln Z. Widen that prior, unless you trust it.`,
    ),
    ...(checked && checks ? modelWarnings(checked.problem, checks) : []),
    ...(allowed.share < NOTABLY_ALLOWED
      ? [
          `The model refuses ${Math.round(100 * (1 - allowed.share))}% of the prior (as where ${allowed.cause}), and ln Z is for the rest.`,
        ]
      : []),
    ...(integral && !evidence
      ? [
          'There is no ln Z: the priors on derived quantities allow too little of the parameters’ priors to be normalised. Widen them.',
        ]
      : []),
    ...failed,
    ...outOfRange,
  ];
  return { ...judgement, warnings, ...findings, evidence };
}

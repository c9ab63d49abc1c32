import { accountOf } from '../diagnostics/failures.js';
import { goodnessAt, misfitWarnings } from '../diagnostics/goodness.js';
import { checkModel } from '../diagnostics/model-checks.js';
import { modelWarnings } from '../diagnostics/model-warnings.js';
import { isPortable } from '../posterior.js';
import type { Evaluations, FitResult } from '../results.js';
import type { Posterior } from '../target.js';
import { audited, SOLVER_SHIFT } from './audit.js';
import type { Basin } from './descent-task.js';
import { estimateErrors } from './errors.js';
import { confirmations, type Search } from './search.js';

const solverAdvice = (shift: number) =>
  `the solver's error here amounts to ${shift.toPrecision(2)} standard deviations. Fit again with accuracy: high.`;

function verdictOf(search: Search, basins: readonly Basin[], shift: number): { converged: boolean; verdict: string } {
  const failure = (verdict: string) => ({ converged: false, verdict: `Not converged: ${verdict}` });
  if (!search.minima) return failure('the fit was stopped before it ended. This is the best point so far.');
  if (basins[0].status === 'running') {
    return failure(
      'χ² was still falling at the last step. Start again from these values, or fix a parameter that the data leave free.',
    );
  }
  if (basins[0].status !== 'converged') {
    return failure(
      'the descent stalled where χ² still has a slope. Try accuracy: high, or start again from these values.',
    );
  }
  if (shift > SOLVER_SHIFT.refuse) return failure(solverAdvice(shift));
  return {
    converged: true,
    verdict: `Converged: ${confirmations(basins)} of ${search.started} starts reached this minimum.`,
  };
}

export function summariseFit(posterior: Posterior, search: Search, evaluations: Evaluations): FitResult {
  const basins: ReturnType<typeof audited> = search.minima ? audited(posterior, search.minima) : search.modes;
  const x = basins[0]?.x ?? Array.from(posterior.start);
  const names = [...posterior.names];
  const goodness = goodnessAt(posterior, x);
  const { parameters, correlation } = estimateErrors(posterior, x);

  const warnings = misfitWarnings(posterior, posterior.toParameters(x), goodness.chi2);
  parameters.forEach(({ atBound }, k) => {
    if (atBound)
      warnings.push(`${names[k]} is at its ${atBound}, so its error is only a guide. Widen its prior, or fix it.`);
  });
  const shift = basins[0]?.shift ?? 0;
  if (shift > SOLVER_SHIFT.warn && shift <= SOLVER_SHIFT.refuse) warnings.push(`Take care: ${solverAdvice(shift)}`);
  const loose = names.filter((_, k) => parameters[k].unconstrained);
  if (loose.length)
    warnings.push(`The data hardly constrain ${loose.join(', ')}. Sample the posterior for honest intervals.`);
  if (search.minima && confirmations(basins) < 2) {
    warnings.push('Only one start reached this minimum, so a better one may exist. Try more starts, or another seed.');
  }
  const rivals = basins.filter(({ cost }) => cost < basins[0].cost + 4).length - 1;
  if (rivals > 0) {
    warnings.push(
      `${rivals} other ${rivals > 1 ? 'minima fit' : 'minimum fits'} within Δχ² = 4, which these errors ignore. Sample the posterior.`,
    );
  }

  const { warnings: failed, ...account } = accountOf(evaluations);
  const { problem, likelihood } = posterior;
  const estimates = Object.fromEntries(names.map((name, k) => [name, parameters[k]]));
  const checks =
    search.minima && isPortable(posterior) ? checkModel(problem, { parameters: estimates }, likelihood) : null;

  return {
    ...verdictOf(search, basins, shift),
    warnings: [...warnings, ...(checks ? modelWarnings(problem, checks) : []), ...failed],
    ...goodness,
    names,
    parameters: estimates,
    correlation,
    minima: basins.map((basin) => ({
      chi2: goodnessAt(posterior, basin.x).chi2,
      cost: basin.cost,
      starts: basin.starts,
      parameters: posterior.toParameters(basin.x),
    })),
    starts: search.started,
    seed: search.seed,
    ...account,
    checks,
  };
}

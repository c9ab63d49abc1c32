import { checkModel, type ModelChecks } from '../../fit/diagnostics/model-checks.js';
import type { Problem } from '../../fit/problem.js';
import { type Result, summarize } from './summary.js';

/** A result's own checks. They are made here for one that was stored without them. */
export function checksOf(problem: Problem, result: Result): ModelChecks | null {
  if (result.checks !== undefined) return result.checks;
  return summarize(problem, result).length ? checkModel(problem, result) : null;
}

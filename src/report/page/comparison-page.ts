import { basename, resolve } from 'node:path';
import { unitOf } from '../../project/file/names.js';
import { type Comparison, compareRuns } from '../../project/run-folder/compare-runs.js';
import type { Run } from '../../project/run-folder/run.js';
import { VERSION } from '../../project/version.js';
import { type Compared, comparisonFigures } from '../figures/comparison.js';
import type { FigureOptions } from '../figures/result.js';
import { summarize } from '../fitted/summary.js';
import { minus, unitLabel } from '../plot/label.js';
import { figureSections, type Report, type Table, tableSections, type Verdict } from './page.js';
import { intervalLabel } from './result-tables.js';

/** Each run's project name if those differ, else its folder's name, else its whole path. */
function shortNames(runs: Run[]): string[] {
  const choices = [
    runs.map((run) => run.project.name),
    runs.map((run) => basename(resolve(run.folder))),
    runs.map((run) => run.folder),
  ];
  return (
    choices.find((names) => new Set(names).size === runs.length) ?? runs.map((run, k) => `${run.folder} (${k + 1})`)
  );
}

function evidenceTable({ runs }: Comparison, names: string[]): Table {
  const best = Math.max(...runs.map(({ logZ }) => logZ ?? -Infinity));
  const rows = runs.map(({ folder, kind, converged, free, logZ, logZError, chi2, aic, bic }, k) => [
    names[k],
    converged ? 'yes' : 'no',
    String(free),
    ...(logZ === null
      ? ['–', '–']
      : [`${logZ.toFixed(2)} ± ${logZError?.toFixed(2)}`, (logZ - best).toFixed(2)].map(minus)),
    ...[chi2, aic, bic].map((value) => minus(value.toFixed(1))),
    `${folder} (${kind})`,
  ]);
  const header = ['Run', 'Converged', 'Free', 'ln Z', 'Δ ln Z', 'χ²', 'AIC', 'BIC', 'Folder'];
  return {
    title: 'Evidence',
    header,
    rows,
    caption: `${runs[0].points} points. Higher ln Z is better; lower χ², AIC and BIC are better.`,
  };
}

function parametersTable(runs: Run[], compared: Compared[]): Table {
  const summaries = compared.map(({ project, result }) => summarize(project, result));
  const units = new Map(runs.flatMap(({ project }) => project.free.map(({ name }) => [name, unitOf(project, name)])));
  const rows = [...units].map(([name, unit]) => {
    const estimates = summaries.map((summary) => summary.find(({ parameter }) => parameter.name === name));
    return [name, ...estimates.map((estimate) => (estimate ? intervalLabel(estimate) : '–')), unitLabel(unit)];
  });
  const header = ['Parameter', ...compared.map(({ name }) => name), 'Unit'];
  return { title: 'Parameters', header, rows, caption: 'A dash marks a parameter that a run does not fit.' };
}

/** No rows unless some run has draws. */
function predictionTable({ runs }: Comparison, names: string[]): Table {
  const withError = (value: number | null, error: number | null) =>
    value === null ? '–' : minus(value.toFixed(1)) + (error ? ` ± ${error.toFixed(1)}` : '');
  const rows = runs.map((run, k) => [
    names[k],
    withError(run.elpd, run.elpdError),
    withError(run.elpdDifference, run.elpdDifferenceError),
    String(run.influentialPoints ?? '–'),
  ]);
  return {
    title: 'Prediction of left-out points',
    header: ['Run', 'elpd', 'Δ elpd', 'Influential points'],
    rows: runs.some(({ elpd }) => elpd !== null) ? rows : [],
    caption:
      'The expected log predictive density by PSIS-LOO: higher is better. It needs a posterior, and is unreliable at influential points.',
  };
}

/** Runs on different data are an InputError. */
export function comparisonReport(runs: Run[], options: FigureOptions = {}): Report {
  const comparison = compareRuns(runs);
  const names = shortNames(runs);
  const compared = runs.flatMap((run, k) =>
    run.kind === 'calibrate' ? [] : [{ name: names[k], project: run.project, result: run.result }],
  );
  const figures = comparisonFigures(compared, options);
  const state = comparison.runs.every(({ converged }) => converged) ? 'neutral' : 'bad';
  const verdict: Verdict = { state, headline: comparison.verdict, lines: [], warnings: comparison.warnings };
  const sections = [
    ...tableSections([evidenceTable(comparison, names), predictionTable(comparison, names)]),
    ...figureSections(figures),
    ...tableSections([parametersTable(runs, compared)]),
  ];
  return {
    page: { title: 'Comparison', subtitle: `${names.join(' · ')} · flarefit ${VERSION}`, verdict, sections },
    figures,
  };
}

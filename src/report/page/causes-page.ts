import type { Cause, CauseComparison } from '../../project/causes/types.js';
import { USUAL_CAUSES } from '../../project/causes/usual.js';
import { gapText } from '../../project/causes/words.js';
import { VERSION } from '../../project/version.js';
import { type Compared, comparisonFigures } from '../figures/comparison.js';
import { historyFigure } from '../figures/history.js';
import { bestModel } from '../fitted/best-model.js';
import { minus } from '../plot/label.js';
import { figureSections, type Page, type Table, tableSections, withNotice } from './page.js';

const figure = (value: number | null) => (value === null ? '–' : minus(gapText(value)));

const METHODS = { laplace: 'Laplace', sampled: 'posterior' };

function rankingTable({ causes, points }: CauseComparison): Table {
  const rows = causes.map((cause) => [
    cause.name,
    cause.status,
    cause.lnZ === null ? '–' : minus(`${cause.lnZ.toFixed(1)} ± ${cause.lnZError?.toFixed(1)}`),
    METHODS[cause.method],
    ...[cause.behind, cause.margin, cause.behindWider, cause.chi2].map(figure),
    cause.passed === null ? '–' : cause.passed ? 'passed' : 'failed',
    cause.converged ? 'yes' : 'no',
  ]);
  return {
    title: 'Evidence',
    header: [
      'Cause',
      'Verdict',
      'ln Z',
      'From',
      'Behind',
      'Margin',
      'Behind, wider priors',
      'χ²',
      'Checks',
      'Converged',
    ],
    rows,
    caption:
      'A cause is ruled out when it is further behind in ln Z than its margin, with the priors as they are and three times as wide. ' +
      `The margin is 5, for odds of 150 to 1, with twice the error of the gap and the distance by which half the starts of the best cause missed its best. There are ${points} points. ` +
      'A fitted systematic or scatter can bring χ² near that number even for a wrong cause, which then pays in ln Z.',
  };
}

const meaningOf = ({ name }: Cause) =>
  Object.entries(USUAL_CAUSES).find(([key]) => key === name)?.[1] ?? 'as its file says';

const reasonsTable = ({ causes }: CauseComparison): Table => ({
  title: 'Why',
  header: ['Cause', 'What varies', 'What the data say'],
  rows: causes.map((cause) => [cause.name, meaningOf(cause), cause.reason]),
  wrapped: true,
});

function datasetsTable({ causes: [best, ...rivals] }: CauseComparison): Table {
  const excess = ({ datasets }: Cause, name: string) => datasets.find((one) => one.name === name)?.excess ?? null;
  return {
    title: `Δχ² against ${best.name}`,
    header: ['Dataset', ...rivals.map(({ name }) => name)],
    rows: rivals.length
      ? best.datasets.map(({ name }) => [name, ...rivals.map((one) => figure(excess(one, name)))])
      : [],
    caption: 'The rise in −2 ln L, which includes the price of any fitted errors. A negative one is a better fit.',
  };
}

const filesTable = ({ causes }: CauseComparison): Table => ({
  title: 'Files',
  header: ['Cause', 'Project file', 'Best fit', 'Posterior'],
  rows: causes.map(({ name, file, fit, sample }) => [name, file, fit, sample ?? '']),
  caption: 'flarefit report writes the whole page of any of these run folders.',
  folded: true,
});

const driverFigure = ({ name, project, result }: Compared) =>
  historyFigure(bestModel(project, result), result).map((one) => ({
    ...one,
    title: `The history, if the cause is ${name}`,
  }));

/** `fits` are the best fits of the causes to draw, best first. */
export function causesPage(comparison: CauseComparison, fits: Compared[]): Page {
  const { verdict: headline, findings: lines, warnings, finished, described, causes } = comparison;
  const isDecided = causes.length > 1 && causes.slice(1).every(({ status }) => status === 'ruled out');
  const state = !finished || !described ? 'bad' : isDecided ? 'good' : 'neutral';
  // The causes' parameters mean different things, so their corner plot is left out.
  const compared = fits.length ? comparisonFigures(fits).filter(({ corner }) => !corner) : [];
  const figures = [...compared, ...fits.slice(0, 1).flatMap(driverFigure)];
  const sections = [
    ...tableSections([rankingTable(comparison), reasonsTable(comparison), datasetsTable(comparison)]),
    ...figureSections(figures),
    ...tableSections([filesTable(comparison)]),
  ];
  const page: Page = {
    title: 'What caused the flare?',
    subtitle: `${comparison.name} · flarefit ${VERSION}`,
    verdict: { state, headline, lines, warnings },
    sections,
  };
  return finished
    ? page
    : withNotice('Not every fit has ended. Provisional, not to be quoted.', { page, figures }).page;
}

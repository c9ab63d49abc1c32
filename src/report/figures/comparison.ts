import type { Problem } from '../../fit/problem.js';
import type { Member, Track } from '../../fit/tracks.js';
import { InputError } from '../../numerics/input-error.js';
import { extent } from '../../numerics/lists.js';
import { bestModel } from '../fitted/best-model.js';
import type { Fitted } from '../fitted/curves.js';
import { trackRows } from '../fitted/matched.js';
import { isSample, type Result } from '../fitted/summary.js';
import type { Figure, Line, Panel, Points } from '../plot/figure.js';
import { plain } from '../plot/label.js';
import { FREQUENCY_AXIS } from './axes.js';
import { cornerFigure } from './corner.js';
import { residualPanel } from './data-marks.js';
import { flickerOf, flickers } from './flicker.js';
import { dataPoints, dateStacks, fluxPanel, modelLine, residualPoints } from './lightcurves.js';
import { chooseParameters, cloudOf, type FigureOptions } from './result.js';
import { epochLabel, printedEpochs, sedAxis, sedHeight, sedRange } from './sed.js';
import { sedFlicker, sedPoints } from './sed-points.js';

/** One of several fits or posteriors of the same data. */
export interface Compared {
  name: string;
  project: Problem;
  result: Result;
}

/** Later runs have open symbols, so that the first shows through where the runs agree. */
const asRun = ({ label }: Fitted, k: number) => ({ name: label, color: k, symbol: k, dash: k, open: k > 0 });

const flickerOfRun = (line: Line, { label }: Fitted, k: number): Line => ({
  ...line,
  name: `${label} with flicker`,
  color: k,
  dash: 2,
});

const WITH_FLICKER =
  'A dotted line adds the flicker that a run’s data imply. That run’s Δ/σ sets each point against what the earlier ones forecast.';

/** A run's own copy of a dataset, known by its measurements: its name, unit and calibration may all differ. */
function counterpart({ curves }: Fitted, { name, kind, members: [{ row: first }] }: Track): Track | undefined {
  const same = ({ row }: Member) =>
    Math.abs(row.mjd - first.mjd) < 1e-6 && Math.abs(row.flux - first.flux) <= 1e-6 * Math.abs(first.flux);
  const holders = curves.plan.tracks.filter(({ members }) => members.some(same));
  // Runs that split their SEDs differently may follow other frequencies through time.
  if (holders.length || kind === 'sed') return holders.find((track) => track.name === name) ?? holders.at(0);
  throw new InputError(`not every run has the data of "${name}"`, 'Compare runs of the same data.');
}

/** A wrong model can soar between the observations. The axis stops at this many times the data's top, or they would be flat. */
const HEADROOM = 3;

function heldToData(panel: Panel, data: Points, lines: Line[]): Panel {
  const [low, top] = extent([...data.y, ...(data.low ?? []), ...(data.high ?? [])]);
  const soars = top > 0 && lines.some(({ y }) => extent(y)[1] > HEADROOM * top);
  return soars ? { ...panel, y: { ...panel.y, range: [Math.min(low, 0) - 0.1 * top, HEADROOM * top] } } : panel;
}

function lightCurves(models: Fitted[]): Figure[] {
  const panels = models[0].curves.plan.tracks.map((track) => {
    const runs = models.flatMap((model, k): { lines: Line[]; residuals: Points }[] => {
      const own = counterpart(model, track);
      if (!own) return [];
      const flicker = flickerOf(model, own).marks.filter((mark) => mark.kind === 'line');
      const lines = [
        ...flicker.map((line) => flickerOfRun(line, model, k)),
        { ...modelLine(model, own), ...asRun(model, k) },
      ].map((line) => ({ ...line, y: line.y.map((flux) => (flux * own.unit.cgs) / track.unit.cgs) }));
      const residuals = { ...residualPoints(trackRows(model, own)), ...asRun(model, k) };
      return [{ lines, residuals }];
    });
    const [lines, residuals] = [runs.flatMap((run) => run.lines), runs.map((run) => run.residuals)];
    const data = dataPoints(track, trackRows(models[0], track));
    return [heldToData(fluxPanel(track, [data, ...lines]), data, lines), residualPanel(track.name, residuals)];
  });
  const caption = `Each run’s best model, and its residuals in the same colour. Error bars have the first run’s systematic and scatter.${models.some(flickers) ? ` ${WITH_FLICKER}` : ''}`;
  return panels.length
    ? [{ name: 'comparison-lightcurves', title: 'Light curves', caption, stacks: dateStacks(models[0], panels) }]
    : [];
}

function seds(models: Fitted[]): Figure {
  const { plan } = models[0].curves;
  const epochs = printedEpochs(models[0]).map((i) => plan.epochs[i]);
  const spectra = models.map(({ curves }) => curves.seds(epochs).map((sed) => sed.nuFnu));
  const y = sedAxis(sedRange(models[0], spectra.flat()));
  const stacks = epochs.map((epoch, i) => {
    const name = epochLabel(epoch);
    const lines = models.map(
      (model, k): Line => ({
        kind: 'line',
        ...asRun(model, k),
        listed: true,
        x: model.curves.plan.nu,
        y: spectra[k][i],
      }),
    );
    const data = sedPoints(models[0], epoch).map(
      ({ flux }): Points => ({ ...flux, color: flux.color === 'muted' ? 'muted' : 'ink' }),
    );
    const residuals = models.flatMap((model, k) =>
      sedPoints(model, epoch).map(({ residual }) => ({ ...residual, ...asRun(model, k), listed: false })),
    );
    const flicker = models.flatMap((model, k) => sedFlicker(model, epoch).map((line) => flickerOfRun(line, model, k)));
    const panel = {
      name,
      title: plain(name),
      y,
      height: sedHeight(epochs.length),
      marks: [...flicker, ...lines, ...data],
    };
    return {
      x: { ...FREQUENCY_AXIS, range: extent(plan.nu) },
      panels: [panel, ...(data.length ? [residualPanel(name, residuals)] : [])],
    };
  });
  const caption = 'Each run’s best model. The first run’s baselines and scales are taken out of the data.';
  return { name: 'comparison-sed', title: 'Spectral energy distribution', caption, stacks };
}

function posteriors(runs: Compared[], options: FigureOptions): Figure[] {
  const clouds = runs.map(({ project, result, name }, k) => cloudOf(project, result, name, k));
  const holders = (name: string) => clouds.filter(({ draws }) => draws.has(name)).length;
  const free = [...new Map(runs.flatMap(({ project }) => project.free).map((each) => [each.name, each])).values()];
  const shared = free.filter(({ name }) => holders(name) > 1);
  const candidates = options.parameters || !shared.length ? free.filter(({ name }) => holders(name)) : shared;
  const gaussian = runs.some(({ result }) => !isSample(result)) ? ' A fit is shown by its Gaussian approximation.' : '';
  const heading = {
    name: 'comparison-corner',
    title: 'Posteriors',
    caption: `Regions hold 68% and 95% of each run’s draws.${gaussian}`,
  };
  return cornerFigure(heading, chooseParameters(candidates, options), clouds);
}

/** Names the runs that are unfinished or have not converged. */
export function comparisonNotice(runs: Compared[]): string | undefined {
  const names = runs.filter(({ result }) => !result.converged).map(({ name }) => name);
  return names.length ? `Not converged: ${names.join(', ')}. Provisional, not to be quoted.` : undefined;
}

/** Light curves, SEDs and posteriors of several runs over the same data. */
export function comparisonFigures(runs: Compared[], options: FigureOptions = {}): Figure[] {
  if (!runs.length) throw new InputError('there is nothing to compare', 'Give at least one run.');
  const models = runs.map(({ name, project, result }) => ({ ...bestModel(project, result), label: name }));
  const notice = comparisonNotice(runs);
  return [...lightCurves(models), seds(models), ...posteriors(runs, options)].map((figure) => ({ ...figure, notice }));
}

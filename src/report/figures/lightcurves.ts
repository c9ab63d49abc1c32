import { extent } from '../../numerics/lists.js';
import { componentNames, type Fitted, type LightCurveSet, lightCurveSets } from '../fitted/curves.js';
import { halfWidth, isDated } from '../fitted/plan.js';
import type { Figure, Line, Mark, Panel, Points, Stack } from '../plot/figure.js';
import { channelTitle, DATE_AXIS, fluxAxis } from './axes.js';
import { bandMarks, fluxColumns, limitFlags, partLine, residualPanel } from './data-marks.js';

/** The dated rows of a dataset, each with what one model makes of it. */
function matched({ fits }: Fitted, set: LightCurveSet) {
  const fit = fits.find(({ name }) => name === set.name);
  if (!fit) return [];
  return set.rows
    .map((row, i) => ({ ...row, model: fit.model[i], residual: fit.residual[i], sigma: fit.sigma[i] }))
    .filter(isDated);
}

export function dataPoints(set: LightCurveSet): Points {
  const rows = set.rows.filter(isDated);
  const binned = rows.some((row) => row.exposure > 0);
  return {
    kind: 'points',
    name: rows.every((row) => row.upperLimit) ? 'Upper limits' : 'Data',
    color: 'ink',
    listed: true,
    x: rows.map((row) => row.mjd),
    left: binned ? rows.map((row) => row.mjd - halfWidth(row)) : undefined,
    right: binned ? rows.map((row) => row.mjd + halfWidth(row)) : undefined,
    ...fluxColumns(rows, (flux) => flux / set.unit.cgs),
  };
}

export function residualPoints(fitted: Fitted, set: LightCurveSet): Points {
  const rows = matched(fitted, set);
  const [x, y] = [rows.map((row) => row.mjd), rows.map((row) => row.residual)];
  return { kind: 'points', name: 'Residual', color: 'ink', x, y, limit: limitFlags(rows) };
}

export function modelLine({ curves, label }: Fitted, set: LightCurveSet): Line {
  const y = curves.lightcurve(set).map((flux) => flux / set.unit.cgs);
  return { kind: 'line', name: label, color: 0, listed: true, x: curves.plan.mjd, y };
}

function componentLines({ curves }: Fitted, set: LightCurveSet): Line[] {
  const x = curves.plan.mjd;
  const line = (name: string, flux: number[], color: Line['color'], dash: number) =>
    partLine(
      name,
      x,
      flux.map((value) => value / set.unit.cgs),
      color,
      dash,
    );
  const lines = componentNames(curves.problem).map((name, i) =>
    line(name || 'Flare', curves.sourceCurve(set, name), 1 + (i % 5), 1 + (i % 4)),
  );
  const { baseline } = curves.calibration(set);
  return baseline
    ? [
        ...lines,
        line(
          'Baseline',
          x.map(() => baseline),
          'muted',
          2,
        ),
      ]
    : lines;
}

/** Where the model changes within a bin, the data meet its mean and not the curve. */
function binMeans(fitted: Fitted, set: LightCurveSet, { x, y }: Line): Line[] {
  const rows = matched(fitted, set).filter((row) => row.exposure > 0);
  const offCurve = (row: (typeof rows)[number]) => {
    const next = Math.max(
      1,
      x.findIndex((mjd) => mjd >= row.mjd),
    );
    const curve = y[next - 1] + ((y[next] - y[next - 1]) * (row.mjd - x[next - 1])) / (x[next] - x[next - 1]);
    return Math.abs(row.model - curve * set.unit.cgs) > row.sigma;
  };
  if (rows.length > x.length || !rows.some((row) => !row.upperLimit && offCurve(row))) return [];
  const ends = rows.flatMap((row) => [row.mjd - halfWidth(row), row.mjd + halfWidth(row), Number.NaN]);
  const means = rows.flatMap(({ model }) => [model / set.unit.cgs, model / set.unit.cgs, Number.NaN]);
  return [{ kind: 'line', name: 'Its mean over each bin', color: 4, listed: true, x: ends, y: means }];
}

export function fluxPanel(set: LightCurveSet, marks: Mark[]): Panel {
  const y = fluxAxis(set.measure.quantity, set.unit.label || undefined);
  return { name: set.name, title: channelTitle(set.name, set.measure), y, height: 11, marks };
}

export const dateStack = ({ curves }: Fitted, panels: Panel[]): Stack => ({
  x: { ...DATE_AXIS, range: extent(curves.plan.mjd) },
  panels,
});

/** None if the data have no light curve. */
export function lightCurveFigure(fitted: Fitted): Figure[] {
  const { curves, bands } = fitted;
  const panels = lightCurveSets(curves.problem).flatMap((set) => {
    const model = modelLine(fitted, set);
    const band = bandMarks(bands?.lightcurves.get(set.name), model.x, 0, set.unit.cgs);
    const marks = [...band, ...componentLines(fitted, set), dataPoints(set), ...binMeans(fitted, set, model), model];
    return [fluxPanel(set, marks), residualPanel(set.name, [residualPoints(fitted, set)])];
  });
  const caption =
    'Error bars are those of the files; arrows are upper limits. Δ/σ is data minus the model’s mean over the bin, over the whole error, with any systematic and scatter.';
  return panels.length
    ? [{ name: 'lightcurves', title: 'Light curves', caption, stacks: [dateStack(fitted, panels)] }]
    : [];
}

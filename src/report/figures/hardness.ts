import type { Row } from '../../data/dataset.js';
import { extent } from '../../numerics/lists.js';
import type { Fitted } from '../fitted/curves.js';
import { trackRows } from '../fitted/matched.js';
import { halfWidth } from '../fitted/plan.js';
import { isDated, type Track } from '../fitted/tracks.js';
import type { Figure, Line, Points, Stack } from '../plot/figure.js';
import { type Label, plain, unitLabel } from '../plot/label.js';
import { DATE_AXIS, fluxAxis } from './axes.js';

interface Bin {
  mjd: number;
  half: number;
  flux: number;
  error: number;
}

/** `added` widens a row's errors, in quadrature. */
interface Measurements {
  rows: (Row & { added?: number })[];
  unit: Track['unit'];
}

const MOST_PAIRS = 4;

const frequency = ({ measure }: Track) => ('band' in measure ? measure.band[0] : measure.nu);

/** The detections in the file's unit, in order of time. An instant reaches a little way toward its neighbours. */
function bins({ rows, unit }: Measurements): Bin[] {
  const dated = rows
    .filter(isDated)
    .filter((row) => !row.upperLimit)
    .sort((a, b) => a.mjd - b.mjd);
  const gaps = dated
    .slice(1)
    .map((row, i) => row.mjd - dated[i].mjd)
    .sort((a, b) => a - b);
  const reach = Math.min((gaps[gaps.length >> 1] ?? 0) / 2, 0.02);
  return dated.map((row) => ({
    mjd: row.mjd,
    half: halfWidth(row) || reach,
    flux: row.flux / unit.cgs,
    error: Math.hypot((row.errorLow + row.errorHigh) / 2, row.added ?? 0) / unit.cgs,
  }));
}

/** Each coarse bin beside the mean of the fine bins whose middles it holds. */
function pairUp(coarse: Bin[], fine: Bin[]): [Bin, Bin][] {
  let first = 0;
  return coarse.flatMap((bin): [Bin, Bin][] => {
    while (first < fine.length && fine[first].mjd < bin.mjd - bin.half) first++;
    let [count, sum, variance] = [0, 0, 0];
    for (let i = first; i < fine.length && fine[i].mjd <= bin.mjd + bin.half; i++) {
      [count, sum, variance] = [count + 1, sum + fine[i].flux, variance + fine[i].error ** 2];
    }
    return count ? [[bin, { ...bin, flux: sum / count, error: Math.sqrt(variance) / count }]] : [];
  });
}

/** The ratio of simultaneous fluxes against the softer one, where that is 3σ above zero: below, a ratio has no error. */
export function hardnessRatios(softSet: Measurements, hardSet: Measurements) {
  const [softBins, hardBins] = [bins(softSet), bins(hardSet)];
  const width = (each: Bin[]) => each.reduce((sum, bin) => sum + bin.half, 0) / each.length;
  const pairs =
    width(softBins) >= width(hardBins)
      ? pairUp(softBins, hardBins)
      : pairUp(hardBins, softBins).map((pair) => pair.toReversed());
  return pairs
    .filter(([soft]) => soft.flux > 3 * soft.error)
    .map(([soft, hard]) => {
      const ratio = hard.flux / soft.flux;
      return { soft, ratio, error: Math.hypot(hard.error, ratio * soft.error) / soft.flux };
    });
}

/** One unit over another. Of two that are plain products, such as `cm-2 s-1`, the factors they share cancel. */
function ratioUnit(above: string, below: string): Label {
  const [top, bottom] = [above, below].map((unit) => (/[/()]/.test(unit) ? [unit] : unit.split(/\s+/)));
  const own = (factors: string[], others: string[]) => factors.filter((each) => !others.includes(each)).join(' ');
  const [over, under] = [own(top, bottom), own(bottom, top)];
  return under ? [...unitLabel(over), ...plain(over ? ' per ' : 'per '), ...unitLabel(under)] : unitLabel(over);
}

function pairStack(fitted: Fitted, softSet: Track, hardSet: Track): Stack {
  const { curves, label } = fitted;
  const measured = (track: Track) => ({ rows: trackRows(fitted, track), unit: track.unit });
  const [first, last] = extent(curves.plan.mjd);
  const shade = (mjd: number) => (mjd - first) / (last - first);
  const ratios = hardnessRatios(measured(softSet), measured(hardSet));
  const data: Points = {
    kind: 'points',
    name: 'Data',
    color: 'ink',
    x: ratios.map(({ soft }) => soft.flux),
    left: ratios.map(({ soft }) => soft.flux - soft.error),
    right: ratios.map(({ soft }) => soft.flux + soft.error),
    y: ratios.map(({ ratio }) => ratio),
    low: ratios.map(({ ratio, error }) => ratio - error),
    high: ratios.map(({ ratio, error }) => ratio + error),
    ramp: ratios.map(({ soft }) => shade(soft.mjd)),
  };
  const [soft, hard] = [softSet, hardSet].map((set) => curves.lightcurve(set).map((flux) => flux / set.unit.cgs));
  const floor = 0.02 * extent(soft)[1];
  const y = hard.map((flux, i) => (soft[i] > floor ? flux / soft[i] : Number.NaN));
  const model: Line = { kind: 'line', name: label, color: 'ink', x: soft, y, ramp: curves.plan.mjd.map(shade) };
  const name = `${hardSet.name} / ${softSet.name}`;
  const x = fluxAxis(softSet.measure.quantity, softSet.unit.label || undefined);
  const [above, below] = [hardSet.unit.label, softSet.unit.label];
  const unit = ratioUnit(above, below);
  return {
    x: { ...x, name: [...x.name, ...plain(` of ${softSet.name}`)] },
    panels: [{ name, title: plain(name), y: { name: plain('Flux ratio'), unit }, height: 19, marks: [data, model] }],
  };
}

/** One panel for each pair of light curves that are neighbours in frequency. None with fewer than two bands. */
export function hardnessFigure(fitted: Fitted): Figure[] {
  const { plan } = fitted.curves;
  const sets = plan.tracks.filter(({ kind }) => kind === 'lightcurve').sort((a, b) => frequency(a) - frequency(b));
  const pairs = sets
    .slice(1)
    .map((hard, i) => [sets[i], hard])
    .filter(([soft, hard]) => frequency(hard) > frequency(soft));
  const stacks = pairs.slice(0, MOST_PAIRS).map(([soft, hard]) => pairStack(fitted, soft, hard));
  const caption =
    'The ratio of the harder band’s flux to the softer’s. The line is the model; a loop means that one band lags the other. Points are simultaneous detections whose softer flux is 3σ above zero.';
  const ramp = { ...DATE_AXIS, range: extent(plan.mjd) };
  return stacks.length ? [{ name: 'hardness', title: 'Hardness against flux', caption, stacks, ramp }] : [];
}

import type { CalibrationResult } from '../../project/run-folder/run.js';
import type { Figure, Mark, Stack } from '../plot/figure.js';
import { plain } from '../plot/label.js';
import { linearGrid } from './axes.js';

/** A calibration's rank histograms. None before the first replicate has been run. */
export function ranksFigure({ parameters }: CalibrationResult): Figure[] {
  const stacks = Object.entries(parameters).map(([name, { ranks }]): Stack => {
    const mean = ranks.reduce((sum, count) => sum + count, 0) / ranks.length;
    const reach = 2 * Math.sqrt(mean * (1 - 1 / ranks.length));
    const [low, high] = [mean - reach, mean + reach].map((count) => [Math.max(count, 0), Math.max(count, 0)]);
    const x = linearGrid(0, 1, ranks.length + 1).flatMap((edge) => [edge, edge]);
    const marks: Mark[] = [
      { kind: 'band', name: 'Uniform ± 2σ', color: 'muted', listed: true, x: [0, 1], low, high, opacity: 0.2 },
      {
        kind: 'line',
        name: 'Replicates',
        color: 0,
        listed: true,
        x,
        y: [0, ...ranks.flatMap((count) => [count, count]), 0],
      },
    ];
    const y = { name: plain('Count'), range: [0, 1.4 * Math.max(mean + reach, ...ranks)] as [number, number] };
    return {
      x: { name: plain('Share of the draws below the truth') },
      panels: [{ name, title: plain(name), y, height: 8, marks }],
    };
  });
  const caption =
    'A correct posterior gives flat histograms. A hump means errors too wide, a dip too narrow, a slope a bias.';
  return stacks.length ? [{ name: 'ranks', title: 'Ranks of the true values', caption, stacks }] : [];
}

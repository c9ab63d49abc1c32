import { contours } from 'd3-contour';
import { standardDeviation } from 'simple-statistics';
import { clamp } from '../../numerics/lists.js';
import type { Range } from '../plot/range.js';

/** Gaussian smoothing along one direction of a grid, mirrored at the ends so that a pile-up at a bound stays. */
function smooth(values: Float64Array, size: number, stride: number, sigma: number): Float64Array {
  const reach = Math.min(Math.ceil(3 * sigma), size);
  const kernel = Array.from({ length: 2 * reach + 1 }, (_, k) => Math.exp(-0.5 * ((k - reach) / sigma) ** 2));
  return values.map((_, index) => {
    const at = Math.floor(index / stride) % size;
    return kernel.reduce((sum, weight, k) => {
      const free = at + k - reach;
      const mirrored = free < 0 ? -1 - free : free >= size ? 2 * size - 1 - free : free;
      return sum + weight * values[index + (mirrored - at) * stride];
    }, 0);
  });
}

function binOf(value: number, [min, max]: Range, size: number): number {
  return value === max ? size - 1 : Math.floor(((value - min) / (max - min)) * size);
}

/** The probability per unit of the axis in each of `size` equal bins. */
export function histogram(values: number[], range: Range, size: number): number[] {
  const density = new Array<number>(size).fill(0);
  for (const value of values) {
    const bin = binOf(value, range, size);
    if (bin >= 0 && bin < size) density[bin] += size / (range[1] - range[0]) / values.length;
  }
  return density;
}

const GRID = 48;

/**
 * The outlines of the densest regions that hold these shares of the draws. The levels are set by counting draws, not
 * by summing the smoothed density, which would widen a narrow ridge's regions.
 */
export function credibleRegions(
  xs: number[],
  ys: number[],
  xRange: Range,
  yRange: Range,
  shares: number[],
  ess = xs.length,
) {
  const cells = xs.map((x, i) => {
    const [column, row] = [binOf(x, xRange, GRID), binOf(ys[i], yRange, GRID)];
    return column >= 0 && column < GRID && row >= 0 && row < GRID ? row * GRID + column : -1;
  });
  const counts = new Float64Array(GRID * GRID);
  for (const cell of cells) if (cell >= 0) counts[cell]++;
  // Scott's rule. Counting every draw of a chain as independent would draw its noise as islands.
  const sigma = (values: number[], [min, max]: Range) =>
    clamp((GRID * standardDeviation(values) * ess ** (-1 / 6)) / (max - min), 0.8, GRID / 10);
  const density = smooth(smooth(counts, GRID, 1, sigma(xs, xRange)), GRID, GRID, sigma(ys, yRange));
  const atDraws = Float64Array.from(cells, (cell) => density[cell] ?? 0).sort();
  const along = ([min, max]: Range, place: number) => min + ((max - min) * place) / GRID;
  return shares.map((share) => {
    const level = Math.max(atDraws[Math.floor((1 - share) * xs.length)], Number.MIN_VALUE);
    const rings = contours().size([GRID, GRID]).contour(Array.from(density), level).coordinates.flat();
    return rings.map((ring) => ({ x: ring.map(([x]) => along(xRange, x)), y: ring.map(([, y]) => along(yRange, y)) }));
  });
}

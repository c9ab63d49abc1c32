import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { writeFigure } from '../../../src/report/files/write-figure.js';
import { plain, typeset, unitLabel } from '../../../src/report/plot/label.js';
import { folderWith } from '../../support/command.js';
import { figureOf, HOSTILE, lacks } from '../support.js';

const points = (x, y, more = {}) => ({ kind: 'points', name: 'Data', color: 1, x, y, ...more }) as const;
const run = (program: string, ...args: string[]) => execFileSync(program, args, { encoding: 'utf8' });

/** Where Poppler puts the series' colour, as shares of the frame's width and height from its lower left. */
function inked(pdf: string) {
  const image = execFileSync('pdftoppm', ['-r', '150', pdf], { maxBuffer: 1 << 26 });
  const [width, height] = image.toString('latin1', 0, 20).split(/\s/).slice(1, 3).map(Number);
  const pixels = image.subarray(image.length - 3 * width * height);
  const [rows, columns, found] = [new Array(height).fill(0), new Array(width).fill(0), [] as number[][]];
  for (let i = 0; i < width * height; i++) {
    const [x, y, red, blue] = [i % width, Math.floor(i / width), pixels[3 * i], pixels[3 * i + 2]];
    if (red - blue > 60) found.push([x, y]);
    else if (red < 160) [rows[y], columns[x]] = [rows[y] + 1, columns[x] + 1];
  }
  const edges = (counts, least) => [counts.findIndex((n) => n > least), counts.findLastIndex((n) => n > least)];
  const [[top, bottom], [left, right]] = [edges(rows, 0.6 * width), edges(columns, 0.6 * height)];
  return found.map(([x, y]) => ({ x: (x - left) / (right - left), y: (bottom - y) / (bottom - top) }));
}

describe.skipIf(lacks('pdftoppm'))('PDF files, read by Poppler (skipped without poppler-utils)', () => {
  test('are a journal column wide, with embedded fonts, Greek and minus signs', async () => {
    const y = { name: typeset('*{νF}_{ν} γ'), unit: unitLabel('erg cm-2 s-1') };
    const [, pdf] = await writeFigure(figureOf([points([1, 2], [1, 2])], y), folderWith());
    expect(Number(run('pdfinfo', pdf).match(/Page size: +([\d.]+)/)?.[1])).toBeCloseTo((84 / 25.4) * 72, 1);
    expect(run('pdftotext', '-raw', pdf, '-').replace(/\s/g, '')).toContain('νFνγ(ergcm−2s−1)');
    const fonts = run('pdffonts', pdf).trim().split('\n').slice(2);
    expect(fonts).toHaveLength(2);
    for (const font of fonts) expect(font).toMatch(/Arimo.* yes +yes +yes/);
  });

  test('put a point where its values say, on axes of astronomical size', async () => {
    const figure = figureOf(
      [points([1e40], [1e-35])],
      { log: true, range: [1e-50, 1e-30] },
      { log: true, range: [1e38, 1e46] },
    );
    const ink = inked((await writeFigure(figure, folderWith()))[1]);
    expect(ink.length).toBeGreaterThan(10);
    expect(ink.reduce((sum, { x }) => sum + x, 0) / ink.length).toBeCloseTo(0.25, 2);
    expect(ink.reduce((sum, { y }) => sum + y, 0) / ink.length).toBeCloseTo(0.75, 1.7);
  });

  test('hang an arrow below a limit, and keep a negative flux on the lower edge of a log axis', async () => {
    const mark = points([0.25, 0.75], [10, -3], { limit: [true, false] });
    const ink = inked(
      (await writeFigure(figureOf([mark], { log: true, range: [1, 100] }, { range: [0, 1] }), folderWith()))[1],
    );
    const [limit, negative] = [ink.filter(({ x }) => x < 0.5), ink.filter(({ x }) => x > 0.5)].map((each) =>
      each.map(({ y }) => y),
    );
    expect(Math.max(...limit)).toBeCloseTo(0.5, 1.5);
    expect(Math.min(...limit)).toBeLessThan(0.44);
    expect(negative.length).toBeGreaterThan(5);
    expect(Math.max(...negative)).toBeLessThan(0.06);
  });

  test('keep one outlier among 100,000 points, in a small file, with every point in the CSV', async () => {
    const x = Array.from({ length: 100_000 }, (_, i) => i / 100_000);
    const y = x.map((_, i) => (i === 70_001 ? 0.9 : 0.2 + 0.05 * Math.sin(i * i)));
    const mark = points(x, y, { low: y.map((v) => v - 0.02), high: y.map((v) => v + 0.02) });
    const [svg, pdf, csv] = await writeFigure(figureOf([mark], { range: [0, 1] }, { range: [0, 1] }), folderWith());
    const high = inked(pdf).filter((pixel) => pixel.y > 0.4);
    expect(high.length).toBeGreaterThan(0);
    for (const pixel of high) expect(Math.hypot(pixel.x - 0.7, pixel.y - 0.9)).toBeLessThan(0.04);
    expect(readFileSync(svg).length).toBeLessThan(500_000);
    expect(readFileSync(csv, 'utf8').trim().split('\n')).toHaveLength(100_001);
  });
});

test('a name stays text in the SVG, and is no formula in the CSV', async () => {
  const figure = figureOf(
    [points([55244.33], [2e-9], { name: `=${HOSTILE}\0`, listed: true, low: [1e-9], high: [4e-9] })],
    { name: plain(HOSTILE) },
  );
  const [svg, , csv] = (await writeFigure(figure, folderWith())).map((path) => readFileSync(path, 'utf8'));
  expect(new Set(svg.match(/(?<=<)\w+/g))).toEqual(new Set(['svg', 'title', 'path', 'clipPath', 'g', 'text', 'tspan']));
  expect(svg).not.toContain('\0');
  expect(csv).toContain(`panel,"'=<img`);
  expect(csv).toContain(',point,55244.33,2e-9,1e-9,4e-9,,,x,');
});

test.each([
  ['no marks', []],
  ['one point', [points([5], [0])]],
  ['nothing finite', [points([1, 2], [Number.NaN, Infinity])]],
  ['values too small to be normal numbers', [points([1, 2], [0, 1e-322])]],
])('a panel with %s draws on both kinds of axis', async (_, marks) => {
  for (const log of [false, true]) {
    const [svg] = await writeFigure(figureOf(marks, { log }), folderWith());
    expect(readFileSync(svg, 'utf8')).not.toMatch(/NaN|Infinity|undefined/);
  }
});

test('a width that no journal has is refused', async () => {
  await expect(writeFigure(figureOf([]), folderWith(), { width: 3.5 })).rejects.toThrow(/50 to 1000 millimetres/);
});

import { join } from 'node:path';
import { InputError } from '../../numerics/input-error.js';
import { writeAtomic } from '../../project/run-folder/atomic.js';
import type { Figure } from '../plot/figure.js';
import { toCsv } from './csv.js';
import { toSvg } from './svg.js';

export interface FigureFileOptions {
  /** One or two journal columns, or millimetres. Default: one column for a single stack of panels, else two. */
  width?: 'single' | 'double' | number;
}

/** Millimetres, within the column and text widths of A&A, ApJ and MNRAS. */
const COLUMNS = { single: 84, double: 176 };
const POINTS_PER_MM = 72 / 25.4;
const TEXT_POINTS = 8;

export function widthInMillimetres(width: 'single' | 'double' | number): number {
  const millimetres = typeof width === 'number' ? width : COLUMNS[width];
  if (!(millimetres >= 50 && millimetres <= 1000)) {
    throw new InputError(`a figure cannot be "${width}" wide`, 'Give single, double, or 50 to 1000 millimetres.');
  }
  return millimetres;
}

/** A figure as the content of an SVG and of a PDF file. */
export async function renderFigure(
  figure: Figure,
  options: FigureFileOptions = {},
): Promise<{ svg: string; pdf: Uint8Array }> {
  const { width = figure.stacks.length > (figure.corner ? 3 : 1) ? 'double' : 'single' } = options;
  // pdfkit and d3 are slow to load, and only this needs them.
  const [{ drawFigure }, { toPdf }] = await Promise.all([import('../plot/layout.js'), import('./pdf.js')]);
  const drawing = drawFigure(figure, widthInMillimetres(width) * POINTS_PER_MM, TEXT_POINTS);
  return { svg: toSvg(drawing, figure.title), pdf: await toPdf(drawing, figure.title) };
}

/** Writes NAME.svg, NAME.pdf and NAME.csv into a folder, and returns their paths. */
export async function writeFigure(figure: Figure, folder: string, options: FigureFileOptions = {}): Promise<string[]> {
  const files = { ...(await renderFigure(figure, options)), csv: toCsv(figure) };
  return Object.entries(files).map(([extension, content]) => {
    const path = join(folder, `${figure.name}.${extension}`);
    writeAtomic(path, content);
    return path;
  });
}

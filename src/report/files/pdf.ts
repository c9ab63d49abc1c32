import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import addSvg from 'svg-to-pdfkit';
import { readAsset } from '../assets.js';
import type { Drawing } from '../plot/shape.js';
import { toSvg } from './svg.js';

/** One page the size of the drawing. The font is embedded: PDF's built-in ones have no Greek and no minus sign. */
export async function toPdf(drawing: Drawing, title: string): Promise<Uint8Array> {
  const document = new PDFDocument({ size: [drawing.width, drawing.height], margin: 0, info: { Title: title } });
  document.registerFont('upright', await readAsset('upright.ttf'));
  document.registerFont('italic', await readAsset('italic.ttf'));
  addSvg(document, toSvg(drawing, title, false), 0, 0, {
    fontCallback: (_family, _bold, italic) => (italic ? 'italic' : 'upright'),
  });
  document.end();
  return buffer(document);
}

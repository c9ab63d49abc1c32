import type { Color } from './figure.js';
import type { Label } from './label.js';

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface PathShape {
  /** SVG path data, which a canvas reads too. */
  path: string;
  stroke?: Color;
  fill?: Color;
  width?: number;
  dash?: number[];
  opacity?: number;
}

export interface TextShape {
  text: Label;
  x: number;
  /** Of the baseline. */
  y: number;
  size: number;
  anchor: 'start' | 'middle' | 'end';
  /** Degrees clockwise about (x, y). */
  angle?: number;
  color?: Color;
  /** Set where a wider font would make it run into something. */
  tight?: boolean;
}

/** What every plot comes down to, in points or pixels from the top left. A canvas and an SVG file each draw these. */
export type Shape = PathShape | TextShape | { clip: Box; shapes: Shape[] };

export interface Drawing {
  width: number;
  height: number;
  shapes: Shape[];
}

export const round = (value: number): number => Math.round(value * 100) / 100;

export const segment = (x0: number, y0: number, x1: number, y1: number): string =>
  `M${round(x0)} ${round(y0)}L${round(x1)} ${round(y1)}`;

export const rectangle = ({ left, top, width, height }: Box): string =>
  `M${round(left)} ${round(top)}h${round(width)}v${round(height)}h${round(-width)}Z`;

import type { Axis, Panel } from './figure.js';
import { type Label, labelWidth, shortened } from './label.js';
import { drawMark, type Frame } from './marks.js';
import { type Range, toAxis, yRange } from './range.js';
import { type Box, rectangle, type Shape, segment, type TextShape } from './shape.js';
import { type Ticks, ticks } from './ticks.js';

export interface Placement {
  box: Box;
  em: number;
  x: Axis;
  xRange: Range;
  yRange: Range;
  /** Which axes carry labels. Inner panels leave them to their neighbours. */
  labelX: boolean;
  labelY: boolean;
  /** The room left of the box. Titles line up along its edge. */
  margin: number;
  /** Set for a corner plot's small panels: few ticks, slanted labels. */
  compact?: boolean;
}

/** The room that labels take below a stack, in text heights. */
export const BOTTOM_MARGIN = { normal: 3.7, compact: 5.6 };
const LINE_HEIGHT = 1.2;
const SHORT_PANEL = 8;
const SMALLEST_TEXT = 0.65;

const inset = ([min, max]: Range, share: number): Range => [min + share * (max - min), max - share * (max - min)];

/** Labels on the edge are dropped, and a short panel cannot spare any, so its ticks keep inside. It has no minor ones. */
function sideTicks(axis: Axis, range: Range, height: number, compact = false): Ticks {
  const short = compact || height < SHORT_PANEL;
  const found = ticks(axis, short ? inset(range, 0.47 / height) : range, Math.max(2, height / 2.8));
  return short ? { ...found, minor: [] } : found;
}

/** The title on one line if it fits in `room` text heights, or else with the unit below the name. */
function titleLines({ name, unit }: Ticks, room: number): Label[] {
  if (!unit.length) return [name];
  const bracketed = [{ text: '(' }, ...unit, { text: ')' }];
  const whole = [...name, { text: ' ' }, ...bracketed];
  return labelWidth(whole) <= room ? [whole] : [name, bracketed];
}

/** The room that the panels' y labels need, in text heights. */
export function leftMargin(panels: Panel[]): number {
  const needs = panels.map((panel) => {
    const marks = sideTicks(panel.y, yRange(panel), panel.height);
    const widest = Math.max(1, ...marks.major.map((tick) => labelWidth(tick.label)));
    return widest + titleLines(marks, panel.height - 0.5).length * LINE_HEIGHT + 1;
  });
  return Math.max(0, ...needs);
}

/** Shrinks the lines to fit `room` text heights, as far as they stay legible, and then cuts the longest words. */
function title(lines: Label[], room: number, em: number, place: (line: number) => Omit<TextShape, 'text' | 'size'>) {
  const scale = Math.max(SMALLEST_TEXT, Math.min(1, room / Math.max(...lines.map(labelWidth))));
  const size = scale * em;
  return lines.map(
    (line, i): TextShape => ({ text: shortened(line, room / scale + 1), size, ...place(i * LINE_HEIGHT * size) }),
  );
}

/** Maps drawn values onto pixels. What lies far outside stays finite, since zero on a log axis is −Infinity. */
function projection([min, max]: Range, start: number, length: number): (at: number) => number {
  return (at) => start + length * Math.min(Math.max(Number.isNaN(at) ? -30 : (at - min) / (max - min), -30), 30);
}

export function drawPanel(panel: Panel, place: Placement): Shape[] {
  const { box, em, compact } = place;
  const [right, bottom] = [box.left + box.width, box.top + box.height];
  const toX = projection(place.xRange, box.left, box.width);
  const toY = projection(place.yRange, bottom, -box.height);
  const frame: Frame = {
    box,
    em,
    logY: panel.y.log ?? false,
    x: (value) => toX(toAxis(place.x, value)),
    y: (value) => toY(toAxis(panel.y, value)),
  };
  // A parameter has the same ticks along a corner plot's side as along its foot.
  const across = compact
    ? sideTicks(place.x, place.xRange, box.width / em, true)
    : ticks(place.x, place.xRange, Math.max(2, box.width / em / 6));
  const up = sideTicks(panel.y, place.yRange, box.height / em, compact);

  const xTick = (at: number, size: number) =>
    segment(toX(at), bottom, toX(at), bottom - size) + segment(toX(at), box.top, toX(at), box.top + size);
  const yTick = (at: number, size: number) =>
    segment(box.left, toY(at), box.left + size, toY(at)) + segment(right, toY(at), right - size, toY(at));
  const long = em * (compact ? 0.3 : 0.45);
  const strokes = [
    ...across.major.map((tick) => xTick(tick.at, long)),
    ...up.major.map((tick) => yTick(tick.at, long)),
    ...(compact ? [] : across.minor.map((at) => xTick(at, long / 2))),
    ...up.minor.map((at) => yTick(at, long / 2)),
  ];
  const shapes: Shape[] = [
    { clip: box, shapes: panel.marks.flatMap((mark) => drawMark(mark, frame)) },
    { path: rectangle(box) + strokes.join(''), stroke: 'ink', width: em * 0.065 },
  ];

  if (panel.title) {
    shapes.push(
      ...title([panel.title], box.width / em - 1.6, em, () => ({
        x: box.left + 0.8 * em,
        y: box.top + 1.5 * em,
        anchor: 'start',
      })),
    );
  }
  const size = em * 0.92;
  if (place.labelX) {
    for (const { at, label: text } of across.major) {
      const x = toX(at);
      if (!compact) shapes.push({ text, x, y: bottom + 1.3 * em, size, anchor: 'middle' });
      else shapes.push({ text, x: x + 0.3 * em, y: bottom + 0.7 * em, size, anchor: 'end', angle: -55 });
    }
    const [x, y] = [box.left + box.width / 2, bottom + (compact ? 3.9 : 2.8) * em];
    shapes.push(
      ...title(titleLines(across, compact ? box.width / em : Infinity), box.width / em - 0.3, em, (line) => ({
        x,
        y: y + line,
        anchor: 'middle',
      })),
    );
  }
  if (place.labelY) {
    for (const { at, label: text } of up.major) {
      // A label on the very edge would run into that of the next panel.
      if (toY(at) < box.top + 0.45 * em || toY(at) > bottom - 0.35 * em) continue;
      shapes.push({ text, x: box.left - 0.35 * em, y: toY(at) + 0.33 * em, size, anchor: 'end' });
    }
    const [x, y] = [box.left - place.margin + 1.05 * em, box.top + box.height / 2];
    shapes.push(
      ...title(titleLines(up, box.height / em - 0.5), box.height / em - 0.5, em, (line) => ({
        x: x + line,
        y,
        anchor: 'middle',
        angle: -90,
      })),
    );
  }
  return shapes;
}

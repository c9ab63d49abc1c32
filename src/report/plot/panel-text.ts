// A panel's titles and labels, placed so that none covers another or leaves its room.
import type { Panel } from './figure.js';
import type { Label } from './label.js';
import type { Frame } from './marks.js';
import type { TextShape } from './shape.js';
import { labelWidth, shortened } from './text-width.js';
import type { Ticks } from './ticks.js';

/** In text heights. An underscore must clear an exponent on the next line. */
export const LINE_HEIGHT = 1.35;
export const TICK_TEXT = 0.92;
const SMALLEST_TEXT = 0.65;

/**
 * The title on one line if it fits in `room` text heights. Or else on two, as even as may be: cut before the unit, or
 * after a dot in a name such as `flare.injection_profile.t_peak`.
 */
export function titleLines({ name, unit }: Ticks, room: number): Label[] {
  const bracketed = unit.length ? [{ text: '(' }, ...unit, { text: ')' }] : [];
  const whole = unit.length ? [...name, { text: ' ' }, ...bracketed] : name;
  if (labelWidth(whole) <= room) return [whole];
  const [first, ...rest] = whole;
  const atDots = Array.from(first.text.matchAll(/\.(?=\p{L})/gu), ({ index }) => [
    [{ ...first, text: first.text.slice(0, index + 1) }],
    [{ ...first, text: first.text.slice(index + 1) }, ...rest],
  ]);
  const widest = (lines: Label[]) => Math.max(...lines.map(labelWidth));
  return [unit.length ? [name, bracketed] : [whole], ...atDots].sort((a, b) => widest(a) - widest(b))[0];
}

/** Shrinks the lines to fit `room` text heights, as far as they stay legible, and then cuts the longest words. */
export function fittedLines(
  lines: Label[],
  room: number,
  em: number,
  place: (line: number) => Omit<TextShape, 'text' | 'size'>,
): TextShape[] {
  const scale = Math.max(SMALLEST_TEXT, Math.min(1, room / Math.max(...lines.map(labelWidth))));
  const size = scale * em;
  return lines.map((line, i) => ({
    text: shortened(line, room / scale),
    size,
    tight: labelWidth(line) * scale > 0.8 * room,
    ...place(i * LINE_HEIGHT * size),
  }));
}

/** Every label, or every second, third and so on: the first choice that keeps all neighbours `apart`. */
export function thinned(labels: TextShape[], apart: (a: TextShape, b: TextShape) => boolean): TextShape[] {
  for (let stride = 1; ; stride++) {
    const kept = labels.filter((_, i) => i % stride === 0);
    if (kept.every((label, i) => i === 0 || apart(kept[i - 1], label))) return kept;
  }
}

export const halfLength = ({ text, size }: TextShape): number => (labelWidth(text) * size) / 2;

/** The panel's title, and its rules' labels. Each of those hangs beside its rule, below whatever is in its way. */
export function innerText({ title, marks }: Panel, { box, em, x }: Frame): TextShape[] {
  const corner = { x: box.left + 0.8 * em, y: box.top + 1.5 * em, anchor: 'start' as const };
  const shapes = title ? fittedLines([title], box.width / em - 1.6, em, () => corner) : [];
  const taken = shapes.map((shape) => ({
    left: shape.x,
    right: shape.x + 2 * halfLength(shape),
    bottom: shape.y + 0.4 * em,
  }));
  for (const mark of marks) {
    if (mark.kind !== 'rule' || mark.axis !== 'x' || !mark.label) continue;
    const at = x(mark.at);
    if (at < box.left || at > box.left + box.width) continue;
    const baseline = at - box.left > 2 * em ? at - 0.45 * em : at + 1.15 * em;
    const [left, right] = [baseline - 0.9 * em, baseline + 0.45 * em];
    const above = taken.filter((other) => other.left < right && other.right > left).map(({ bottom }) => bottom);
    const bottom = Math.max(box.top + 0.3 * em, ...above) + (0.5 + labelWidth(mark.label)) * em;
    if (bottom > box.top + box.height - 0.5 * em) continue;
    taken.push({ left, right, bottom });
    shapes.push({ text: mark.label, x: baseline, y: bottom, size: em, anchor: 'start', angle: -90 });
  }
  return shapes;
}

import type { Mark, Rule } from './figure.js';
import { drawPoints } from './points.js';
import { type Box, round, type Shape, segment } from './shape.js';

/** A panel's box, its text height, and where a value falls in it. */
export interface Frame {
  box: Box;
  em: number;
  logY: boolean;
  x: (value: number) => number;
  y: (value: number) => number;
}

const DASHES = [[], [0.55, 0.3], [0.12, 0.24], [0.7, 0.24, 0.12, 0.24], [1.1, 0.3]];

/** A path through the points that lifts the pen where a value is missing. */
function trace(xs: number[], ys: number[], frame: Frame): string {
  let [path, pen] = ['', 'M'];
  for (const [i, x] of xs.entries()) {
    const known = Number.isFinite(x) && Number.isFinite(ys[i]);
    if (known) path += `${pen}${round(frame.x(x))} ${round(frame.y(ys[i]))}`;
    pen = known ? 'L' : 'M';
  }
  return path;
}

function drawRule({ axis, at, color, label }: Rule, { box, em, x, y }: Frame): Shape[] {
  const style = { stroke: color, width: em * 0.07 };
  if (axis === 'y') return [{ path: segment(box.left, y(at), box.left + box.width, y(at)), ...style }];
  const line = { path: segment(x(at), box.top, x(at), box.top + box.height), ...style };
  return [label ? { ...line, dash: DASHES[1].map((length) => length * em) } : line];
}

export function drawMark(mark: Mark, frame: Frame): Shape[] {
  const { em } = frame;
  switch (mark.kind) {
    case 'points':
      return drawPoints(mark, frame);
    case 'rule':
      return drawRule(mark, frame);
    case 'line': {
      const dash = DASHES[(mark.dash ?? 0) % DASHES.length].map((length) => length * em);
      const width = em * (mark.thin ? 0.09 : 0.14);
      if (!mark.ramp) return [{ path: trace(mark.x, mark.y, frame), stroke: mark.color, width, dash }];
      return mark.ramp.map((ramp, i) => {
        const path = trace(mark.x.slice(i, i + 3), mark.y.slice(i, i + 3), frame);
        return { path, stroke: { ramp }, width: 1.4 * width };
      });
    }
    case 'band': {
      const path = trace([...mark.x, ...mark.x.toReversed()], [...mark.high, ...mark.low.toReversed()], frame);
      return [{ path, fill: mark.color, opacity: mark.opacity }];
    }
    case 'region': {
      const path = mark.rings.map((ring) => `${trace(ring.x, ring.y, frame)}Z`).join('');
      const outline = { path, stroke: mark.color, width: em * 0.08 };
      return mark.opacity ? [{ path, fill: mark.color, opacity: mark.opacity }, outline] : [outline];
    }
  }
}

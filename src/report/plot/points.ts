import type { Color, Points } from './figure.js';
import type { Frame } from './marks.js';
import { type PathShape, round, segment } from './shape.js';

const POLYGONS = [
  [-0.9, -0.9, 0.9, -0.9, 0.9, 0.9, -0.9, 0.9],
  [0, -1.3, 1.3, 0, 0, 1.3, -1.3, 0],
  [0, -1.35, 1.2, 0.8, -1.2, 0.8],
];
const ARROWHEAD = [0, 0, -1, -1.7, 1, -1.7];

function polygon(corners: number[], x: number, y: number, r: number): string {
  return `M${corners.map((corner, i) => round((i % 2 ? y : x) + corner * r)).join(' ')}Z`;
}

export function marker(symbol: number, x: number, y: number, r: number): string {
  const shape = symbol % (POLYGONS.length + 1);
  if (shape) return polygon(POLYGONS[shape - 1], x, y, r);
  const half = `a${round(r)} ${round(r)} 0 1 0 `;
  return `M${round(x - r)} ${round(y)}${half}${2 * round(r)} 0${half}${-2 * round(r)} 0Z`;
}

/**
 * Upright bars that fall within one line width of each other are drawn as their union. With markers thinned the same
 * way, a dense dataset costs what its panel can show and no outlier is lost, which drawing every nth point would do.
 */
function mergedBars(bars: [x: number, top: number, bottom: number][], grain: number): string {
  const column = (bar: number[]) => Math.round(bar[0] / grain);
  const merged: typeof bars = [];
  for (const bar of bars.sort((a, b) => column(a) - column(b) || a[1] - b[1])) {
    const last = merged.at(-1);
    if (last && column(last) === column(bar) && bar[1] <= last[2]) last[2] = Math.max(last[2], bar[2]);
    else merged.push(bar);
  }
  return merged.map(([x, top, bottom]) => segment(x, top, x, bottom)).join('');
}

function pointShapes(mark: Points, rows: number[], color: Color, dense: boolean, frame: Frame): PathShape[] {
  const { em, box } = frame;
  const radius = em * (dense ? 0.09 : mark.open ? 0.24 : 0.19);
  const width = em * 0.075;
  const grain = dense ? radius * 1.3 : 0.01;
  const floor = box.top + box.height;
  const taken = new Set<string>();
  const bars: [number, number, number][] = [];
  let [strokes, markers, heads, sunk] = ['', '', '', ''];
  for (const i of rows) {
    const [x, y] = [frame.x(mark.x[i]), frame.y(mark.y[i])];
    const limit = mark.limit?.[i];
    if (mark.low && mark.high && !limit) bars.push([x, frame.y(mark.high[i]), frame.y(mark.low[i])]);
    const cell = `${Math.round(x / grain)} ${Math.round(y / grain)} ${limit}`;
    if (taken.has(cell)) continue;
    taken.add(cell);
    if (mark.left && mark.right) {
      const [left, right] = [frame.x(mark.left[i]), frame.x(mark.right[i])];
      if (right - left > 2 * radius) strokes += segment(left, y, right, y);
    }
    if (mark.quoted && !limit && !dense) {
      for (const end of [frame.y(mark.quoted.low[i]), frame.y(mark.quoted.high[i])]) {
        if (Math.abs(end - y) > 1.5 * radius) strokes += segment(x - 1.1 * radius, end, x + 1.1 * radius, end);
      }
    }
    // A logarithmic axis has no place for a flux of zero or less, so it sits on the lower edge.
    if (frame.logY && mark.y[i] <= 0) sunk += polygon(ARROWHEAD, x, floor - width, radius * 1.5);
    else if (limit) {
      strokes += segment(x - 1.5 * radius, y, x + 1.5 * radius, y) + segment(x, y, x, y + 4 * radius);
      heads += polygon(ARROWHEAD, x, y + 5.5 * radius, radius * 1.2);
    } else markers += marker(mark.symbol ?? 0, x, y, radius);
  }
  const shapes: PathShape[] = [
    {
      path: mergedBars(bars, dense ? width : grain) + strokes,
      stroke: color,
      width,
      opacity: dense || mark.ramp ? 0.4 : 0.8,
    },
    { path: markers, ...(mark.open ? { stroke: color, width: 1.4 * width } : { fill: color }) },
    { path: heads, fill: color },
    { path: sunk, fill: 'paper', stroke: color, width },
  ];
  return shapes.filter((shape) => shape.path);
}

export function drawPoints(mark: Points, frame: Frame): PathShape[] {
  const { box, em } = frame;
  const visible = [...mark.x.keys()].filter(
    (i) =>
      Number.isFinite(mark.y[i]) &&
      frame.x(mark.right?.[i] ?? mark.x[i]) >= box.left &&
      frame.x(mark.left?.[i] ?? mark.x[i]) <= box.left + box.width,
  );
  const dense = visible.length > (6 * box.width) / em;
  const { ramp } = mark;
  const rings = visible
    .filter((i) => mark.ringed?.[i])
    .map((i) => ({ path: marker(0, frame.x(mark.x[i]), frame.y(mark.y[i]), 0.45 * em), stroke: 1, width: 0.11 * em }));
  if (!ramp) return [...pointShapes(mark, visible, mark.color, dense, frame), ...rings];
  const shades = 32;
  return Array.from({ length: shades + 1 }, (_, shade) => {
    const rows = visible.filter((i) => Math.round(ramp[i] * shades) === shade);
    return pointShapes(mark, rows, { ramp: shade / shades }, dense, frame);
  }).flat();
}

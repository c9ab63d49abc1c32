import uPlot from 'uplot';
import type { Stack } from '../plot/figure.js';
import { labelText } from '../plot/label.js';
import { TOP_MARGIN } from '../plot/layout.js';
import { BOTTOM_MARGIN, drawPanel, RIGHT_MARGIN } from '../plot/panel.js';
import { type Range, xRange, yRange } from '../plot/range.js';
import { paint } from './canvas.js';
import { element } from './dom.js';
import { readout } from './readout.js';

interface Sizes {
  width: number;
  em: number;
  margin: number;
}

let stacksMade = 0;

/**
 * One uPlot a panel, with one cursor and one zoom for them all. uPlot's own axes and series stay off: its log axes
 * fail at astronomical sizes, and painting the shapes of the figure files keeps the two alike.
 */
export class StackView {
  readonly node = element('div', { class: 'stack', tabindex: '0', role: 'img' });
  private readonly plots: uPlot[];
  private zoom?: Range;
  private active = 0;

  constructor(
    private stack: Stack,
    private readonly sizes: Sizes,
    private readonly report: (text: string) => void,
  ) {
    const key = `stack${stacksMade++}`;
    this.plots = stack.panels.map((_, index) => this.createPlot(index, key));
    const names = stack.panels.map((panel) => panel.name).join(', ');
    this.node.setAttribute('aria-label', `${names} against ${labelText(stack.x.name)}`);
    this.node.addEventListener('keydown', (event) => this.press(event));
    this.node.addEventListener('dblclick', () => this.zoomTo(undefined));
  }

  /** Shows other marks in as many panels, at the same zoom. */
  update(stack: Stack): void {
    this.stack = stack;
    for (const plot of this.plots) plot.redraw(false);
  }

  destroy(): void {
    for (const plot of this.plots) plot.destroy();
  }

  private range(): Range {
    return this.zoom ?? xRange(this.stack);
  }

  /** The value at a fraction of the panels' width. */
  private at(fraction: number): number {
    const [min, max] = this.range();
    return min + fraction * (max - min);
  }

  private zoomTo(range: Range | undefined): void {
    if (range && range[1] - range[0] < 1e-11 * Math.abs(range[1])) return;
    this.zoom = range;
    this.update(this.stack);
  }

  private createPlot(index: number, key: string): uPlot {
    const { width, em, margin } = this.sizes;
    const last = index === this.stack.panels.length - 1;
    const [top, bottom] = [index ? 0 : Math.round(TOP_MARGIN * em), last ? Math.round(BOTTOM_MARGIN * em) : 0];
    const box = {
      left: margin,
      top,
      width: Math.round(width - margin - RIGHT_MARGIN * em),
      height: Math.round(this.stack.panels[index].height * em),
    };
    const draw = ({ ctx }: uPlot) => {
      const panel = this.stack.panels[index];
      const axes = { x: this.stack.x, xRange: this.range(), yRange: yRange(panel), labelX: last, labelY: true };
      paint(ctx, drawPanel(panel, { box, em, margin, ...axes }), uPlot.pxRatio);
    };
    const setCursor = ({ cursor: { left = -1 } }: uPlot) => {
      if (index !== this.active) return;
      this.report(
        left < 0 ? '' : readout(this.stack.panels[index], this.stack.x, this.range(), this.at(left / box.width)),
      );
    };
    const setSelect = (plot: uPlot) => {
      const { left, width: selected } = plot.select;
      if (index === this.active && selected > 4)
        this.zoomTo([this.at(left / box.width), this.at((left + selected) / box.width)]);
      plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    };
    const options: uPlot.Options = {
      width,
      height: top + box.height + bottom,
      padding: [top, width - margin - box.width, bottom, margin],
      pxAlign: false,
      axes: [{ show: false }, { show: false }],
      scales: { x: { time: false, range: [0, 1] }, y: { range: [0, 1] } },
      series: [{}, { show: false }],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { setScale: false }, sync: { key } },
      hooks: { draw: [draw], setCursor: [setCursor], setSelect: [setSelect] },
    };
    const plot = new uPlot(
      options,
      [
        [0, 1],
        [0, 1],
      ],
      this.node,
    );
    plot.over.addEventListener('mouseenter', () => {
      this.active = index;
    });
    return plot;
  }

  private press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const width = this.plots[0].over.clientWidth;
    const { left = -1 } = this.plots[this.active].cursor;
    let place = left < 0 ? 0.5 : left / width;
    const scaled = (factor: number): Range => [this.at(place * (1 - factor)), this.at(place + (1 - place) * factor)];
    const step = event.shiftKey ? 0.1 : 0.01;
    if (event.key === 'ArrowLeft') place = Math.max(0, place - step);
    else if (event.key === 'ArrowRight') place = Math.min(1, place + step);
    else if (event.key === 'Enter') this.active = (this.active + 1) % this.plots.length;
    else if (event.key === '+' || event.key === '=') this.zoomTo(scaled(0.5));
    else if (event.key === '-') this.zoomTo(scaled(2));
    else if (event.key === '0' || event.key === 'Escape') this.zoomTo(undefined);
    else return;
    event.preventDefault();
    for (const plot of this.plots) plot.setCursor({ left: place * width, top: 1 });
  }
}

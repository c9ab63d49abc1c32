import type { Figure } from '../plot/figure.js';
import { columnCount, drawFigure, stretched } from '../plot/layout.js';
import { drawLegend, drawRamp } from '../plot/legend.js';
import { leftMargin, RIGHT_MARGIN } from '../plot/panel.js';
import { picture } from './canvas.js';
import { element } from './dom.js';
import { StackView } from './stack-view.js';
import { onThemeChange } from './theme.js';

/** Below this many pixels a panel, a corner plot scrolls sideways. */
const SMALLEST_CELL = 64;

/** A figure in a page. It follows the page's width and theme. */
export class FigureView {
  readonly node: HTMLElement;
  private readonly legend = element('div');
  private readonly body = element('div', { class: 'stacks' });
  private readonly ramp = element('div');
  private readonly readout = element('p', { class: 'readout', 'aria-live': 'polite' });
  private stacks: StackView[] = [];
  private layout = '';
  private width = 0;
  private margin = 0;

  constructor(
    private figure: Figure,
    ...controls: Node[]
  ) {
    const caption = element('figcaption', {}, figure.caption);
    const parts = [...controls, this.legend, this.body, this.ramp, this.readout, caption];
    this.node = element('figure', { id: figure.name }, element('h2', {}, figure.title), ...parts);
    if (figure.corner) this.body.tabIndex = 0;
    onThemeChange(() => this.show(this.figure));
    new ResizeObserver(() => {
      // Drawing changes the height, which inside the observer would be reported as a loop.
      if (this.node.clientWidth !== this.width) requestAnimationFrame(() => this.show(this.figure));
    }).observe(this.node);
  }

  show(figure: Figure): void {
    this.figure = figure;
    const width = this.node.clientWidth;
    if (!width) return;
    if (width !== this.width) this.margin = 0;
    this.width = width;
    const em = width < 500 ? 12 : 14;
    if (figure.corner) {
      const drawing = drawFigure(figure, Math.max(width, SMALLEST_CELL * (figure.stacks.length + 1)), em);
      this.body.replaceChildren(picture(drawing, figure.title));
    } else this.showStacks(stretched(figure, width, em), width, em);
  }

  private showStacks(figure: Figure, width: number, em: number): void {
    // The margin only grows, so that the panels hold still while a slider moves.
    this.margin = Math.max(this.margin, Math.ceil(leftMargin(figure.stacks.flatMap((stack) => stack.panels)) * em));
    const { margin } = this;
    const sizes = { width: Math.floor(width / columnCount(figure, width, em)), em, margin };
    const layout = JSON.stringify([sizes, figure.stacks.map((stack) => stack.panels.map((panel) => panel.height))]);
    if (layout === this.layout) for (const [i, view] of this.stacks.entries()) view.update(figure.stacks[i]);
    else {
      for (const view of this.stacks) view.destroy();
      this.stacks = figure.stacks.map(
        (stack) => new StackView(stack, sizes, (text) => this.readout.replaceChildren(text)),
      );
      this.body.replaceChildren(...this.stacks.map((view) => view.node));
      this.layout = layout;
    }
    const right = width - RIGHT_MARGIN * em;
    const legend = drawLegend(figure, margin, width, em);
    this.legend.replaceChildren(...(legend.height ? [picture(legend)] : []));
    this.ramp.replaceChildren(
      ...(figure.ramp ? [picture({ ...drawRamp(figure.ramp, margin, right, 0, em), width })] : []),
    );
  }
}

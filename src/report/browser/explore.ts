import { InputError } from '../../numerics/input-error.js';
import { type Explorer, editedProject } from '../explore/explorer.js';
import { createScene } from '../explore/scene.js';
import { controlRow } from './control.js';
import { button, download, element, pageData } from './dom.js';
import { FigureView } from './figure-view.js';
import { header, KEYS, timeSlider, verdictBox } from './sections.js';

const explorer = pageData() as Explorer;
const values = explorer.controls.map(({ value }) => value);
let scene = createScene(explorer, values);

const status = element('div', { class: 'status', 'aria-live': 'polite' });
const warnings = element('ul', { class: 'warnings' });
const slider = timeSlider(scene.epochs, scene.start, (epoch) => sed.show(scene.sed(epoch)));
const sed: FigureView = new FigureView(scene.sed(scene.start), slider.node);
const lightcurves = scene.lightcurves.map((figure) => new FigureView(figure));
const jet = scene.jet.map((figure) => new FigureView(figure));
const plots = element(
  'div',
  { class: 'plots' },
  ...lightcurves.map((view) => view.node),
  element('div', {}, sed.node, warnings, ...jet.map((view) => view.node)),
);

function describe(): void {
  status.replaceChildren(verdictBox({ ...scene, state: 'neutral', warnings: [] }));
  warnings.replaceChildren(...scene.warnings.map((warning) => element('li', {}, warning)));
}

function redraw(): void {
  try {
    scene = createScene(explorer, values);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const lines = [error.problem, error.remedy];
    status.replaceChildren(verdictBox({ state: 'bad', headline: 'No model for these values', lines, warnings: [] }));
    plots.classList.add('stale');
    return;
  }
  plots.classList.remove('stale');
  describe();
  slider.relabel(scene.epochs);
  sed.show(scene.sed(slider.input.valueAsNumber));
  for (const [i, view] of lightcurves.entries()) view.show(scene.lightcurves[i]);
  for (const [i, view] of jet.entries()) view.show(scene.jet[i]);
}

/** A drag sends events faster than frames are shown, so the model runs once a frame, with the newest values. */
let frame = 0;
function set(index: number, value: number): void {
  values[index] = value;
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(redraw);
}

const rows = explorer.controls.map((control, i) => controlRow(control, (value) => set(i, value)));

function reset(): void {
  for (const [i, { value }] of explorer.controls.entries()) {
    rows[i].show(value);
    set(i, value);
  }
}

function group(title: string, free: boolean, open: boolean): HTMLElement[] {
  const nodes = rows.filter((_, i) => explorer.controls[i].free === free).map((row) => row.node);
  return nodes.length ? [element('details', open ? { open: '' } : {}, element('summary', {}, title), ...nodes)] : [];
}

const save = () => download(explorer.file.name, editedProject(explorer, values), 'application/yaml');
const controls = element(
  'div',
  { class: 'controls' },
  element('div', { class: 'actions' }, button('Download project file', save), button('Reset', reset)),
  ...group('Free parameters', true, true),
  ...group('Fixed parameters', false, !explorer.project.free.length),
);
describe();
document.body.className = 'explorer';
document.body.append(
  header(explorer.title, explorer.subtitle),
  element('main', {}, controls, element('div', { class: 'model' }, status, plots)),
  element('footer', {}, `Keep the downloaded file beside ${explorer.file.name}, since its paths are relative. ${KEYS}`),
);

import { yamlNumber } from '../../data/yaml-text.js';
import { describeRange, inRange } from '../../project/file/names.js';
import type { Control } from '../explore/explorer.js';
import { unitLabel } from '../plot/label.js';
import { element, labelNodes } from './dom.js';

const STEPS = 1000;

/** A slider and a text box for one value. `change` hears of every allowed value that the user gives. */
export function controlRow(control: Control, change: (value: number) => void) {
  const { min, max, log } = control.slider;
  const name = control.names.join(', ');
  const limits = { ...control.limits, unit: '', meaning: '' };
  const slider = element('input', { type: 'range', min: '0', max: String(STEPS), 'aria-label': name });
  const box = element('input', { type: 'text', inputmode: 'text', spellcheck: 'false', 'aria-label': `${name} value` });

  const show = (value: number) => {
    box.value = yamlNumber(value);
    box.removeAttribute('aria-invalid');
    box.setCustomValidity('');
    slider.setAttribute('aria-valuetext', box.value);
    slider.valueAsNumber =
      STEPS * ((log ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min)) || 0);
  };
  slider.addEventListener('input', () => {
    const [place, at] = [
      slider.valueAsNumber,
      (step: number) => (log ? min * (max / min) ** (step / STEPS) : min + ((max - min) * step) / STEPS),
    ];
    // Just the digits that tell one step from the next, so that the project file stays readable.
    const digits = Math.ceil(Math.log10(Math.abs(at(place)) / (at(place + 1) - at(place)))) + 1;
    const value = Math.min(Math.max(Number(at(place).toPrecision(Math.min(Math.max(digits, 1), 15))), min), max);
    if (!inRange(value, limits)) return;
    show(value);
    slider.valueAsNumber = place;
    change(value);
  });
  box.addEventListener('change', () => {
    const value = box.value.trim() ? Number(box.value.replaceAll('−', '-')) : Number.NaN;
    if (inRange(value, limits)) {
      show(value);
      change(value);
      return;
    }
    box.setAttribute('aria-invalid', 'true');
    box.setCustomValidity(`Give a number: ${describeRange(limits)}.`);
    box.reportValidity();
  });
  show(control.value);
  const breakable = name.split(/(?<=[._])/).flatMap((part) => [part, element('wbr')]);
  const label = element('span', {}, ...breakable, ' ', element('small', {}, ...labelNodes(unitLabel(control.unit))));
  return { node: element('div', { class: 'control', title: control.meaning }, label, box, slider), show };
}

import { DARK, LIGHT, type Palette } from '../plot/palette.js';
import { button } from './dom.js';

const system = matchMedia('(prefers-color-scheme: dark)');
const listeners: (() => void)[] = [];
let dark = system.matches;

function setDark(value: boolean): void {
  dark = value;
  document.documentElement.dataset.theme = dark ? 'dark' : 'light';
  for (const listener of listeners) listener();
}

export const palette = (): Palette => (dark ? DARK : LIGHT);

export function onThemeChange(listener: () => void): void {
  listeners.push(listener);
}

/** Follows the system's setting, and returns a button that overrides it. */
export function themeSwitch(): HTMLElement {
  setDark(system.matches);
  system.addEventListener('change', () => setDark(system.matches));
  return button('Light / dark', () => setDark(!dark));
}

import type { Color } from './figure.js';

export interface Palette {
  ink: string;
  muted: string;
  paper: string;
  series: string[];
  ramp: string[];
}

// Series colours are Okabe and Ito's, and the ramp is viridis: both hold up under colour blindness. Each palette
// leaves out the end of the ramp that would vanish into its background.
const VIRIDIS = ['#440154', '#472d7b', '#3b528b', '#2c728e', '#21918c', '#28ae80', '#5ec962', '#addc30', '#fde725'];

export const LIGHT: Palette = {
  ink: '#1a1a1a',
  muted: '#8a8a8a',
  paper: '#ffffff',
  series: ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'],
  ramp: VIRIDIS.slice(0, -1),
};

export const DARK: Palette = {
  ink: '#e6e6e6',
  muted: '#9aa0a6',
  paper: '#15171a',
  series: ['#56b4e9', '#e69f00', '#1fbf92', '#e08fbd', '#f0e442', '#f0762b'],
  ramp: VIRIDIS.slice(2),
};

export function cssColor(color: Color, palette: Palette): string {
  if (typeof color === 'string') return palette[color];
  if (typeof color === 'number') return palette.series[color % palette.series.length];
  const place = Math.min(Math.max(color.ramp, 0), 1) * (palette.ramp.length - 1);
  const below = Math.min(Math.floor(place), palette.ramp.length - 2);
  const channels = [1, 3, 5].map((at) => {
    const [from, to] = [below, below + 1].map((i) => Number.parseInt(palette.ramp[i].slice(at, at + 2), 16));
    return Math.round(from + (to - from) * (place - below));
  });
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}

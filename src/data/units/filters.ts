import { SPEED_OF_LIGHT } from '../../numerics/constants.js';

/** F_ν of magnitude 0 in the AB system, erg/cm²/s/Hz (Oke & Gunn 1983). */
export const AB_ZERO = 10 ** (-0.4 * 48.6);

export interface Filter {
  name: string;
  nu: number;
  /** F_ν of Vega magnitude 0, erg/cm²/s/Hz. */
  vegaZero?: number;
  /** The system that the filter's magnitudes are published in, where there is just one. */
  system?: 'ab' | 'vega';
}

const at = (angstrom: number) => SPEED_OF_LIGHT / (angstrom * 1e-8);
const vega = (name: string, angstrom: number, jansky: number): Filter => ({
  name,
  nu: at(angstrom),
  vegaZero: jansky * 1e-23,
  system: 'vega',
});
const ab = (name: string, angstrom: number): Filter => ({ name, nu: at(angstrom), system: 'ab' });
const uvot = (name: string, angstrom: number, abMinusVega: number): Filter => ({
  name,
  nu: at(angstrom),
  vegaZero: AB_ZERO * 10 ** (-0.4 * abMinusVega),
});

export const FILTERS: Filter[] = [
  // Johnson-Cousins: Bessell, Castelli & Plez 1998.
  vega('U', 3660, 1790),
  vega('B', 4380, 4063),
  vega('V', 5450, 3636),
  vega('R', 6410, 3064),
  vega('I', 7980, 2416),
  vega('K', 21900, 640),
  // 2MASS: Cohen, Wheaton & Megeath 2003.
  vega('J', 12350, 1594),
  vega('H', 16620, 1024),
  vega('Ks', 21590, 666.7),
  // SDSS.
  ab('u', 3551),
  ab('g', 4686),
  ab('r', 6166),
  ab('i', 7480),
  ab('z', 8932),
  // ZTF.
  ab('zg', 4723),
  ab('zr', 6340),
  ab('zi', 7886),
  // Swift UVOT: wavelengths from Poole et al. 2008, offsets from Breeveld et al. 2011.
  uvot('uvot-v', 5468, -0.01),
  uvot('uvot-b', 4392, -0.13),
  uvot('uvot-u', 3465, 1.02),
  uvot('uvw1', 2600, 1.51),
  uvot('uvm2', 2246, 1.69),
  uvot('uvw2', 1928, 1.73),
];

/** Case matters for one letter alone: R is Cousins's filter and r is Sloan's. */
export function findFilter(text: string): Filter | undefined {
  const name = text
    .trim()
    .replace(/[ _-]band$/i, '')
    .replace(/^([RI])_?c$/, '$1')
    .replace(/^([ugriz])['p]$/, '$1')
    .replace(/^(?:johnson|cousins|bessell|2mass)[ _:-](\w+)$/i, (_, band: string) => band.toUpperCase())
    .replace(/^(?:sdss|sloan)[ _:-](\w)$/i, (_, band: string) => band.toLowerCase())
    .replace(/^ztf[ _:-]?/i, 'z')
    .replace(/^uvot[ _:-](uv)?(?=[wm]\d)/i, 'uv')
    .replace(/^uvot[ _:]/i, 'uvot-');
  return FILTERS.find((filter) =>
    name.length > 1 ? filter.name.toLowerCase() === name.toLowerCase() : filter.name === name,
  );
}

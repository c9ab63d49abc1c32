import { ELECTRON_VOLT, PLANCK } from '../../numerics/constants.js';
import type { CrabSpectrum } from '../options.js';

/** Photons/cm²/s per unit of x, where x is the energy over `pivot` (eV). */
const SPECTRA: Record<CrabSpectrum, { pivot: number; photons: (x: number) => number }> = {
  // Aharonian et al. 2004, ApJ 614, 897.
  hegra: { pivot: 1e12, photons: (x) => 2.83e-11 * x ** -2.62 },
  // Aharonian et al. 2006, A&A 457, 899.
  hess: { pivot: 1e12, photons: (x) => 3.76e-11 * x ** -2.39 * Math.exp(-x / 14.3) },
  // Aleksić et al. 2015, JHEAp 5, 30.
  magic: { pivot: 1e12, photons: (x) => 3.23e-11 * x ** (-2.47 - 0.24 * Math.log10(x)) },
  // Toor & Seward 1974, AJ 79, 995.
  'toor-seward': { pivot: 1e3, photons: (x) => 9.7 * x ** -2.1 },
};

/** The Crab nebula's νF_ν, erg/cm²/s. */
export function crabSed(spectrum: CrabSpectrum, nu: number): number {
  const { pivot, photons } = SPECTRA[spectrum];
  const x = (PLANCK * nu) / (pivot * ELECTRON_VOLT);
  return PLANCK * nu * x * photons(x);
}

/** Whether a frequency is within the 2.3 decades of a spectrum's pivot where it is fair to use it. */
export function crabCovers(spectrum: CrabSpectrum, nu: number): boolean {
  return Math.abs(Math.log10((PLANCK * nu) / (SPECTRA[spectrum].pivot * ELECTRON_VOLT))) < 2.3;
}

/** Its flux over a band, by Simpson's rule in ln ν. */
export function crabFlux(
  spectrum: CrabSpectrum,
  [low, high]: [number, number],
  quantity: 'energy_flux' | 'photon_flux',
): number {
  const steps = 1000;
  const step = Math.log(high / low) / steps;
  let sum = 0;
  for (let i = 0; i <= steps; i++) {
    const nu = low * Math.exp(i * step);
    const weight = i === 0 || i === steps ? 1 : 2 + 2 * (i % 2);
    sum += (weight * crabSed(spectrum, nu)) / (quantity === 'photon_flux' ? PLANCK * nu : 1);
  }
  return (sum * step) / 3;
}

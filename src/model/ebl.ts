import { dominguez } from './ebl-dominguez.js';
import { interpolateEbl } from './ebl-table.js';
import type { ModelOptions } from './source.js';

/** The optical depth of the extragalactic background light at an observed frequency (Hz), and its exact ∂τ/∂z. */
export type EblModel = (nu: number, z: number) => { tau: number; slope: number };

export function eblModel(ebl: ModelOptions['ebl']): EblModel | undefined {
  if (ebl === 'none') return undefined;
  return ebl === 'dominguez' ? dominguez : interpolateEbl(ebl);
}

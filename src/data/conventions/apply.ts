import type { Context } from '../meaning/context.js';
import { fermipy, fermiRepository, gammapy } from './gamma-ray.js';
import { jetset } from './jetset.js';
import { ogip } from './ogip.js';
import { cdsErrors, errorsInCells, filterColumns, periodsInCells } from './papers.js';
import { aavso, asassn, atlas, uvot, wise, ztf } from './photometry.js';
import { bjet, mmdc, vizier } from './seds.js';

/** Each knows one archive's or program's habits, and restates its table in the common terms. */
const CONVENTIONS = [
  gammapy,
  fermipy,
  fermiRepository,
  ogip,
  jetset,
  bjet,
  vizier,
  mmdc,
  ztf,
  asassn,
  atlas,
  wise,
  aavso,
  uvot,
  errorsInCells,
  periodsInCells,
  cdsErrors,
  filterColumns,
];

export function applyConventions(context: Context): void {
  for (const convention of CONVENTIONS) convention(context);
}

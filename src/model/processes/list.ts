import { adiabaticCooling } from './adiabatic-cooling.js';
import { broadLineRegion } from './broad-line-region.js';
import { disk } from './disk.js';
import { electronEscape } from './escape.js';
import { externalAbsorption } from './external-absorption.js';
import { externalCompton } from './external-compton.js';
import { internalAbsorption } from './internal-absorption.js';
import type { Process } from './process.js';
import { selfCompton } from './self-compton.js';
import { synchrotron } from './synchrotron.js';
import { torus } from './torus.js';
import { uniformField } from './uniform-field.js';

/** Every process, in the order of tables and legends. */
export const PROCESSES: readonly Process[] = [
  electronEscape,
  synchrotron,
  selfCompton,
  adiabaticCooling,
  externalCompton,
  disk,
  broadLineRegion,
  torus,
  uniformField,
  externalAbsorption,
  internalAbsorption,
];

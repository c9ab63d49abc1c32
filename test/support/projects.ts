import { join } from 'node:path';
import { loadProject } from '../../src/project/load.js';
import { folderWith } from './command.js';

export const ONE_ZONE = {
  z_cosm: 0.03,
  beam_obj: 30,
  B_rad: 0.2,
  R_rad_start: 5e15,
  TStop_Inj: 5e5,
  L_inj: 1e40,
  gmin: 10,
  gmax: 1e6,
  p: 2.3,
};

/** A one-zone project's text. Its parameters end on line 11, so `more` begins on line 12. */
export const oneZoneText = (more = '', model = 'zones: 1') =>
  `model: { ${model} }\nparameters:\n${Object.entries(ONE_ZONE)
    .map(([name, value]) => `  ${name}: ${value}\n`)
    .join('')}${more}`;

export const loadText = (text: string | Uint8Array, files = {}) =>
  loadProject(join(folderWith({ 'flare.yaml': text, ...files }), 'flare.yaml'));

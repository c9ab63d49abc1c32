// Synchrotron cooling and self-absorbed light. The kernels are in ../radiation/synchrotron.ts.
import { mul } from '../../numerics/elementwise.js';
import { fieldEnergyDensity, radiativeLoss } from '../electrons/rates.js';
import { isSet, type Loss, type Process, type Switch } from './process.js';

const COOLING: Switch = {
  key: 'sync_cooling',
  flaresOnly: true,
  option: 'synchrotronCooling',
  default: true,
  label: 'synchrotron cooling',
  description: 'Synchrotron cooling',
};

const cooling: Loss = {
  label: (zone) => `${zone} synchrotron cooling`,
  kind: 'cooling',
  rate: ({ blob }, { gamma }) => mul(radiativeLoss(gamma), fieldEnergyDensity(blob.field)),
};

export const synchrotron: Process = {
  name: 'synchrotron',
  switches: [COOLING],
  losses: ({ model }) => (isSet(model, COOLING) ? [cooling] : []),
  emission: () => ({
    components: [{ name: 'synchrotron', label: 'Synchrotron', scattered: false }],
    shine: ({ emitter }) => ({
      synchrotron: { table: (lnNu) => emitter.synchrotron(lnNu), limit: emitter.optics.synchrotronLimit },
    }),
  }),
};

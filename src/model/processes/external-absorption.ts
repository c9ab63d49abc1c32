// Pair production on the external fields, along the jet from the place of emission outward.
import { add } from '../../numerics/elementwise.js';
import { transpose } from '../../numerics/linear.js';
import { placeAt } from '../external/jet.js';
import { depthOutward, pairThreshold } from '../external/look-up.js';
import { isSet, type Process, type Switch } from './process.js';

const ABSORPTION: Switch = {
  key: 'external_absorption',
  option: 'externalAbsorption',
  default: true,
  label: 'absorption on the way out',
  description: 'Pair production on the external fields',
  applies: (model) => Boolean(model.external?.length),
};

export const externalAbsorption: Process = {
  name: 'external absorption',
  switches: [ABSORPTION],
  isOn: (model) => Boolean(model.external?.length) && isSet(model, ABSORPTION),
  absorption({ model, fields }) {
    // A field that is the same everywhere has no column to end.
    const bounded = fields.filter(({ span }) => span);
    return {
      threshold: ({ scope }) => Math.min(...bounded.map((field) => pairThreshold(field, scope))),
      depth({ scope, times }, lnNu) {
        const place = placeAt(scope, model, times);
        return transpose(add(0, ...bounded.map((field) => depthOutward(field, scope, place, lnNu))));
      },
    };
  },
};

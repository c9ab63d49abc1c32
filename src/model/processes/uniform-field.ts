// An isotropic blackbody that is the same everywhere, such as the cosmic microwave background.
import { panels } from '../../numerics/polynomial.js';
import type { Process } from './process.js';

export const uniformField: Process = {
  name: 'uniform',
  parameters: {
    u_ext: { unit: 'erg/cm3', min: 0, meaning: "energy density of the uniform field, in the galaxy's frame" },
    T_ext: { unit: 'K', above: 0, max: 1e8, meaning: 'its temperature' },
  },
  field: {
    name: 'uniform',
    label: 'uniform field',
    units: (scope) => ({ density: scope.get('u_ext'), temperature: scope.get('T_ext') }),
    // Isotropic light has du = u dw / 2.
    beams: () =>
      panels(Math.LN2 - 12, Math.LN2, 0.5).map(([lnW, weight]) => {
        const w = Math.exp(lnW);
        return { density: (w * weight) / 2, w, temperature: 1 };
      }),
  },
};

// Scattering of the blob's own synchrotron light, to first order. The kernel is in ../radiation/compton.ts.
import { add, div, dot, max, mul } from '../../numerics/elementwise.js';
import { product } from '../../numerics/linear.js';
import { asRow, rowsOf, type Tensor } from '../../numerics/tensor.js';
import { radiativeLoss } from '../electrons/rates.js';
import { comptonTable, kleinNishinaWeights, type SeedGrid } from '../radiation/compton.js';
import { LN_REST_FREQUENCY, meanEnergyDensity, Optics, seedFrequencies } from '../radiation/emitter.js';
import { scatter } from '../radiation/scatterer.js';
import type { Sphere } from '../radiation/sphere.js';
import { type Check, type Feedback, isSet, type Process, type Switch } from './process.js';

const COOLING: Switch = {
  key: 'ic_cooling',
  flaresOnly: true,
  option: 'comptonCooling',
  default: false,
  label: 'Compton cooling',
  description: "Cooling on the blob's own synchrotron light",
};

/** Warn when cooling that is left out would be this share of what limits the radiating electrons' lives. */
const NOTICEABLE = 0.1;

const cooling: Feedback = {
  label: 'radiator self-Compton cooling',
  on(grid, fields, { spacing }) {
    // Cooling sums over all the seeds, so a grid that is finer for a cutoff's sake needs no more of them.
    const optics = new Optics(grid, fields, Infinity, Math.round((4 * spacing) / grid.spacing));
    const efficiency = kleinNishinaWeights(optics.seeds, grid);
    return (blob) => {
      const seeds = optics.energyDensity(optics.seedLnNu, blob);
      return (electrons) => product(efficiency, seeds(electrons));
    };
  },
};

const tableFor = ({ grid, model, resolution }: Sphere) =>
  comptonTable(grid.spacing, resolution.leastGain, model.compton);

/** What share of the electrons' losses cooling on these photons would make, weighted by their synchrotron power. */
function coolingShare(check: Check, nodes: SeedGrid, photons: Tensor): number {
  const { grid, electrons } = check.sphere;
  if (!check.escape) return 0;
  const loss = radiativeLoss(grid.gamma);
  const extra = mul(loss, asRow(product(kleinNishinaWeights(nodes, grid), photons)));
  const power = mul(asRow(electrons), loss, grid.gamma);
  return Math.min(dot(power, div(extra, add(extra, check.cooling, check.escape))).value / dot(power, 1).value, 1);
}

const ofLosses = (share: number) => `${Math.round(100 * share)}% of the radiating electrons' losses at the peak`;

function firstOrderWarnings(check: Check): string[] {
  const { optics, seeds } = check.sphere.emitter;
  const share = isSet(check.model, COOLING) ? 0 : coolingShare(check, optics.seeds, seeds);
  if (!(share > NOTICEABLE)) return [];
  return [`Compton cooling is off, but would make ${ofLosses(share)}. Set "ic_cooling: true" under "model".`];
}

/** Scatters the scattered light once more, taking it to be isotropic in the blob. */
function secondOrderWarnings(check: Check): string[] {
  const { sphere } = check;
  const { spacing, first } = sphere.emitter.optics.seeds;
  const nodes = { spacing, first, count: Math.ceil((sphere.grid.spacing * sphere.grid.size) / spacing) - first };
  const lnNu = seedFrequencies(nodes);
  // The table does not reach seeds so far into the Klein-Nishina range, which scatter next to nothing.
  const soft = lnNu.countBelow(LN_REST_FREQUENCY + 3);
  const photons = max(mul(check.light(lnNu, { scattered: true }), meanEnergyDensity(sphere.blob.radius)), 0);
  const share = coolingShare(check, nodes, photons);
  const again = scatter({ ...sphere, cache: undefined }, '', tableFor(sphere), first, rowsOf(photons, 0, soft));
  const effect = share > NOTICEABLE ? `make ${ofLosses(share)}` : check.noticed((at) => again.table(at));
  if (!effect) return [];
  return [
    `second-order scattering would ${effect}, and the model leaves it out. ` +
      'Raise B_rad, R_rad_start or gmin, or their lower bounds.',
  ];
}

export const selfCompton: Process = {
  name: 'self-Compton',
  switches: [COOLING],
  feedback: ({ model }) => (isSet(model, COOLING) ? [cooling] : []),
  emission: () => ({
    components: [{ name: 'ssc', label: 'Self-Compton', scattered: true }],
    shine(sphere) {
      const { emitter } = sphere;
      return { ssc: scatter(sphere, 'ssc', tableFor(sphere), emitter.optics.seeds.first, emitter.seeds) };
    },
  }),
  warnings: (check) => [...firstOrderWarnings(check), ...secondOrderWarnings(check)],
};

// The external fields along the jet, for plots.
import { ELECTRON_VOLT, PLANCK } from '../../numerics/constants.js';
import { add, log, sub } from '../../numerics/elementwise.js';
import { transpose } from '../../numerics/linear.js';
import { column, rowsOf, scalar, zeros } from '../../numerics/tensor.js';
import { fieldEnergyDensity } from '../electrons/rates.js';
import { placeAt } from '../external/jet.js';
import { coolingDensity, depthOutward, THOMSON_LIMIT } from '../external/look-up.js';
import { beaming } from '../observer/beaming.js';
import { physicsOf } from '../processes/physics.js';
import type { Scope } from '../resolve.js';
import type { AlongJet } from '../simulation-types.js';
import type { ModelOptions } from '../source.js';

const PLACES = 240;
/** Observed energies at which the depth is given, in GeV. */
const ENERGIES = [10, 30, 100, 300, 1000];

/** `duration` is the comoving time for which a flare travels. A steady blob has none. */
export function alongJet(scope: Scope, model: ModelOptions, duration?: number): AlongJet | undefined {
  const { fields } = physicsOf(model);
  if (fields.length === 0) return undefined;
  const path = placeAt(scope, model, duration === undefined ? undefined : () => column([0, duration])).range();
  const marks = [...path, ...fields.flatMap((field) => field.units(scope).radius?.value ?? [])].filter((r) => r > 0);
  const [from, to] = marks.length ? [Math.min(...marks) / 10, Math.max(...marks) * 10] : [1e15, 1e19];
  const r = Array.from({ length: PLACES }, (_, i) => from * (to / from) ** (i / (PLACES - 1)));
  const everywhere = zeros(PLACES, 1);
  const positive = (values: ReturnType<typeof add>) => Array.from(values.toArray(), (value) => Math.max(value, 0));

  const nu = ENERGIES.map((energy) => (energy * 1e9 * ELECTRON_VOLT) / PLANCK);
  const lnNu = sub(log(column(nu)), log(beaming(scope).shift));
  const depths = fields.filter(({ span }) => span).map((field) => depthOutward(field, scope, column(r), lnNu));
  const depth = transpose(add(zeros(PLACES, nu.length), ...depths));
  return {
    r,
    path,
    energyDensity: Object.fromEntries([
      ...fields.map((field) => [
        field.label,
        positive(add(everywhere, coolingDensity(field, scope, column(r), scalar(THOMSON_LIMIT)))),
      ]),
      ['magnetic field', positive(add(everywhere, fieldEnergyDensity(scope.get('B_rad'))))],
    ]) as AlongJet['energyDensity'],
    depth: depths.length ? nu.map((value, k) => ({ nu: value, tau: positive(rowsOf(depth, k)) })) : [],
  };
}

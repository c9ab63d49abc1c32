import { MEGAPARSEC, SPEED_OF_LIGHT } from '../../numerics/constants.js';
import { add, div, dot, exp, log, map, mul, pow, square, sub } from '../../numerics/elementwise.js';
import { InputError } from '../../numerics/input-error.js';
import { memo } from '../../numerics/memo.js';
import { gaussLegendre } from '../../numerics/polynomial.js';
import { row, scalar, type Tensor } from '../../numerics/tensor.js';
import type { Scope } from '../resolve.js';

const GAUSS = gaussLegendre(8);
/** Ω_γ H0², with H0 in km/s/Mpc, for a background at 2.7255 K. */
const PHOTONS = 0.24729753;
/** Each of three neutrinos' energy density over the photons', while relativistic: 7/8 (4/11)^(4/3) × 3.046 / 3. */
const NEUTRINO = 0.2305896;
/** Planck 2013 has one neutrino of 0.06 eV: this is its mass over today's neutrino temperature, times 0.3173. */
const MASS = 113.5655;
const SOFTNESS = 1.83;

/** The density of photons and neutrinos, over (1 + z)⁴ and Ω_γ, with the fit of Komatsu et al. (2011). */
function radiation(stretch: Tensor): Tensor {
  const heavy = (s: number) => (MASS / s) ** SOFTNESS;
  return map(
    stretch,
    (s) => 1 + NEUTRINO * (2 + (1 + heavy(s)) ** (1 / SOFTNESS)),
    (s) => (-NEUTRINO * (1 + heavy(s)) ** (1 / SOFTNESS - 1) * heavy(s)) / s,
  );
}

/** In cm, for a flat universe. */
export function luminosityDistance(scope: Scope): Tensor {
  const given = scope.optional('distance');
  if (given) return given;
  const [z, hubble, matter] = [scope.get('z_cosm'), scope.get('H0'), scope.get('Om0')];
  if (z.value === 0)
    throw new InputError('z_cosm is 0, which gives no distance', 'Give a redshift, or "distance" in cm.');
  if (z.active || hubble.active || matter.active) return integrate(z, hubble, matter);
  return scalar(knownDistance(z.value, hubble.value, matter.value));
}

const knownDistance = memo(
  (z: number, hubble: number, matter: number) => integrate(scalar(z), scalar(hubble), scalar(matter)).value,
  8,
);

function integrate(z: Tensor, hubble: Tensor, matter: Tensor): Tensor {
  const span = log(add(1, z));
  const stretch = exp(mul(span, row(GAUSS.nodes)));
  const photons = div(PHOTONS, square(hubble));
  const vacuum = sub(sub(1, matter), mul(photons, radiation(scalar(1))));
  const diluting = mul(add(matter, mul(photons, radiation(stretch), stretch)), stretch, square(stretch));
  const comoving = dot(mul(stretch, pow(add(vacuum, diluting), -0.5)), row(GAUSS.weights));
  return div(mul(comoving, span, add(1, z), (SPEED_OF_LIGHT / 1e5) * MEGAPARSEC), hubble);
}

import { BOLTZMANN, PLANCK } from '../../numerics/constants.js';
import { log, map, mul, sub } from '../../numerics/elementwise.js';
import type { Tensor } from '../../numerics/tensor.js';

/** Planck's law, as the share of the energy per unit ln x, where x = hν/kT: (15/π⁴) x⁴ / (eˣ − 1). */
export const planck = (x: number): number => (x < 700 ? ((15 / Math.PI ** 4) * x ** 4) / Math.expm1(x) : 0);

/** Below and above these ln x, a blackbody has under 1e-10 and 1e-9 of its energy. */
export const [PLANCK_LOW, PLANCK_HIGH] = [-7, 3.5];

/** ln(hν/kT). */
export const lnPhotonRatio = (lnNu: Tensor, temperature: Tensor): Tensor =>
  sub(lnNu, log(mul(temperature, BOLTZMANN / PLANCK)));

/** `planck` at these ln ν. */
export const planckShare = (lnNu: Tensor, temperature: Tensor): Tensor =>
  map(
    lnPhotonRatio(lnNu, temperature),
    (lnX) => planck(Math.exp(lnX)),
    (lnX, share) => share * (4 + Math.exp(lnX) / Math.expm1(-Math.exp(lnX))),
  );

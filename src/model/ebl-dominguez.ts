import { ELECTRON_VOLT, PLANCK } from '../numerics/constants.js';

const TEV = (1e12 * ELECTRON_VOLT) / PLANCK;

/** Where the published table ends. Beyond, τ keeps its value there. */
export const DOMINGUEZ_Z_MAX = 4;
const NU_MAX = 100 * TEV;

/** x runs from −1 to 1 as ν(1 + z) runs over this range. */
const LOWEST = 0.012 * TEV;
const X_SCALE = 2 / Math.log((500 * TEV) / LOWEST);
const U_SCALE = 2 / Math.log1p(DOMINGUEZ_Z_MAX);
const TAPER = 0.1;

/** A row for each T_j(u), a column for each T_i(x). From scripts/fit-ebl.py. */
const COEFFICIENTS = [
  [
    -29.11842, -54.94562, -59.4779, -56.51589, -49.70128, -46.72429, -36.86339, -32.87437, -24.03744, -20.3319,
    -13.21748, -10.25992, -5.61105, -4.15809, -1.6414, -1.25452, -0.23678, -0.22171,
  ],
  [
    58.98309, 119.96178, 113.43402, 107.55393, 97.24743, 86.56586, 74.001, 61.30869, 48.75559, 37.50362, 26.83384,
    19.26549, 11.66681, 7.97211, 3.61986, 2.47536, 0.62322, 0.4223,
  ],
  [
    -46.34409, -91.1596, -87.27279, -82.08127, -74.46852, -66.14708, -56.31187, -46.7437, -36.91024, -28.38237,
    -20.45523, -14.2724, -9.12544, -5.62471, -3.00406, -1.66656, -0.61062, -0.29026,
  ],
  [
    21.15314, 43.33937, 40.25631, 38.71723, 34.11549, 30.60748, 25.41568, 21.24779, 16.00119, 12.70729, 7.91959,
    6.48505, 2.6718, 2.73451, 0.32602, 0.80094, -0.14065, 0.1404,
  ],
  [
    -4.75038, -7.78275, -9.0199, -6.88571, -7.62904, -5.16741, -5.65855, -2.94534, -3.78555, -0.81108, -2.36734,
    0.57541, -1.36077, 0.90323, -0.62998, 0.51887, -0.17089, 0.14076,
  ],
];

/** Σ c_i T_i(x) and its derivative, by Clenshaw's recurrence. */
function chebyshev(c: readonly number[], x: number): { sum: number; derivative: number } {
  let b1 = 0;
  let b2 = 0;
  let d1 = 0;
  let d2 = 0;
  for (let i = c.length - 1; i > 0; i--) {
    const b = c[i] + 2 * x * b1 - b2;
    const d = 2 * b1 + 2 * x * d1 - d2;
    b2 = b1;
    b1 = b;
    d2 = d1;
    d1 = d;
  }
  return { sum: c[0] + x * b1 - b2, derivative: b1 + x * d1 - d2 };
}

/**
 * A fit to the optical depths of Domínguez et al. 2011 (MNRAS 410, 2556):
 * τ = z exp(Σ c_ji T_j(u) T_i(x) − 0.1 / (1 + x)), with x linear in ln ν(1 + z) and u linear in ln(1 + z).
 *
 * The published table ripples with a period of 0.05 in log10 E. The fit follows the mean over a period: copying
 * the ripple would make a band's flux depend on where the quadrature's nodes fall. Its worst error in exp(−τ) where τ < 5, from scripts/fit-ebl.py:
 *
 *   redshift      against that mean   against single rows
 *   0.01 to 0.1   0.8%                5.9%
 *   0.1 to 1      0.8%                2.1%
 *   1 to 4        5.4%                5.5%
 *
 * Where τ > 5, τ itself is within 8% up to z = 1.
 */
export function dominguez(nu: number, redshift: number): { tau: number; slope: number } {
  const z = Math.min(redshift, DOMINGUEZ_Z_MAX);
  const shifted = Math.min(nu, NU_MAX) * (1 + z);
  if (shifted <= LOWEST) return { tau: 0, slope: 0 };
  const fromEdge = X_SCALE * Math.log(shifted / LOWEST);
  const u = U_SCALE * Math.log1p(z) - 1;

  const rows = COEFFICIENTS.map((row) => chebyshev(row, fromEdge - 1));
  const sums = rows.map(({ sum }) => sum);
  const derivatives = rows.map(({ derivative }) => derivative);
  const { sum, derivative: alongU } = chebyshev(sums, u);
  const alongX = chebyshev(derivatives, u).sum + TAPER / fromEdge ** 2;
  const perZ = Math.exp(sum - TAPER / fromEdge);
  const slope = perZ * (1 + (z * (alongX * X_SCALE + alongU * U_SCALE)) / (1 + z));
  return { tau: z * perZ, slope: redshift > z ? 0 : slope };
}

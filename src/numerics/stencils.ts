import { total } from './lists.js';
import { memo } from './memo.js';
import { lagrangePolynomials } from './polynomial.js';

/** A band has this many diagonals: `band[k × n + j]` is row j's weight on node j + k − 4. */
export const DIAGONALS = 9;
const HALF = 4;

const polynomials = memo((left: number, right: number) =>
  lagrangePolynomials(Array.from({ length: left + right + 1 }, (_, k) => k - left)),
);

/** Weights for the first derivative at 0, on the nodes −left..right. */
const slope = (left: number, right: number) => polynomials(left, right).map((p) => p[1] ?? 0);

/** The same for the second derivative. With `flatAt`, the interpolant is also held level at that node. */
function curvature(left: number, right: number, flatAt?: number): number[] {
  const basis = polynomials(left, right);
  if (flatAt === undefined) return basis.map((p) => 2 * p[2]);
  // Adding a multiple of Π (x − node), which vanishes at every node, sets the slope at the wall to zero.
  const vanishing = polynomials(left, right + 1)[left + right + 1];
  const slopeAtWall = (p: number[]) => p.reduce((sum, c, k) => (k ? sum + k * c * flatAt ** (k - 1) : 0), 0);
  return basis.map((p) => 2 * (p[2] - (slopeAtWall(p) / slopeAtWall(vanishing)) * vanishing[2]));
}

/**
 * Weights for a first or second derivative that are exact for a constant, and for e^(tilt × x) times a polynomial of
 * one degree fewer than the nodes would allow.
 */
function tilted(order: 1 | 2, left: number, right: number, tilt: number): number[] {
  const basis = polynomials(left, right);
  const untilt = (k: number) => Math.exp(tilt * (left - k));
  const weights = basis.map(
    (p, k) => untilt(k) * (order === 1 ? p[1] + tilt * p[0] : 2 * p[2] + 2 * tilt * p[1] + tilt * tilt * p[0]),
  );
  // The highest difference is zero for all those functions but the constant.
  const highest = basis.map((p, k) => untilt(k) * p[left + right]);
  const share = total(weights) / total(highest);
  return weights.map((weight, k) => weight - share * highest[k]);
}

type Row = [left: number, weights: number[]];

function band(n: number, scale: number, inner: Row, nearWall: (below: number, above: number) => Row) {
  const values = new Float64Array(DIAGONALS * n);
  for (let j = 0; j < n; j++) {
    const nearEdge = j < HALF || j >= n - HALF;
    const [left, weights] = nearEdge ? nearWall(Math.min(j, HALF), Math.min(n - 1 - j, HALF)) : inner;
    for (let k = 0; k < weights.length; k++) values[(HALF - left + k) * n + j] = scale * weights[k];
  }
  return values;
}

/**
 * Down a cutoff, light is weighted by a steep power of γ, so two stencils are made exact for functions that rise as
 * e^(TILT × x). On a log-normal tail that is a hundred times nearer the truth than plain polynomials are.
 */
const TILT = 2.5;

/** A tilted drift amplifies waves of a few nodes, and is stable up to this many times the diffusion beside it. */
export const MOST_TILTED = 25;

/**
 * How a smooth function f of position changes for a particle on n even nodes `spacing` apart. Every row sums to
 * zero but `vanish`'s, so particles are conserved exactly.
 *
 * Drifts are of seventh order and lean toward where the particle goes. Centred ones would let grid-scale noise
 * travel against the flow, where a weight of γ² magnifies it. Flow toward a wall turns centred as it arrives.
 */
export const stencils = memo((n: number, spacing: number) => {
  const drift = (behind: number, ahead: number) => (ahead < HALF ? Math.min(behind, ahead) : Math.min(behind, 3));
  const tilt = (order: 1 | 2, left: number, right: number): Row => [left, tilted(order, left, right, TILT * spacing)];
  const rising = (below: number, above: number): Row => [drift(below, above), slope(drift(below, above), above)];
  const falling = (below: number, above: number): Row => [below, slope(below, drift(above, below))];
  return {
    /** f′ */
    rise: band(n, 1 / spacing, rising(HALF, HALF), rising),
    tiltedRise: band(n, 1 / spacing, tilt(1, 3, 4), rising),
    /** −f′ */
    fall: band(n, -1 / spacing, falling(HALF, HALF), falling),
    /** f″, between reflecting walls */
    spread: band(n, spacing ** -2, tilt(2, 4, 4), (below, above) => [
      below,
      curvature(below, above, below < HALF ? -below : above < HALF ? above : undefined),
    ]),
    /** −f */
    vanish: band(n, -1, [0, [1]], () => [0, [1]]),
  };
});

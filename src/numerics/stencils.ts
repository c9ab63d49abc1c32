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

function band(n: number, scale: number, rowAt: (below: number, above: number) => [left: number, weights: number[]]) {
  const values = new Float64Array(DIAGONALS * n);
  const inner = rowAt(HALF, HALF);
  for (let j = 0; j < n; j++) {
    const nearEdge = j < HALF || j >= n - HALF;
    const [left, weights] = nearEdge ? rowAt(Math.min(j, HALF), Math.min(n - 1 - j, HALF)) : inner;
    for (let k = 0; k < weights.length; k++) values[(HALF - left + k) * n + j] = scale * weights[k];
  }
  return values;
}

/**
 * How a smooth function f of position changes for a particle on n even nodes `spacing` apart. Every row sums to
 * zero but `vanish`'s, so particles are conserved exactly.
 *
 * Drifts are of seventh order and lean toward where the particle goes. Centred ones would let grid-scale noise
 * travel against the flow, where a weight of γ² magnifies it. Flow toward a wall turns centred as it arrives.
 */
export const stencils = memo((n: number, spacing: number) => {
  const drift = (behind: number, ahead: number) => (ahead < HALF ? Math.min(behind, ahead) : Math.min(behind, 3));
  return {
    /** f′ */
    rise: band(n, 1 / spacing, (below, above) => [drift(below, above), slope(drift(below, above), above)]),
    /** −f′ */
    fall: band(n, -1 / spacing, (below, above) => [below, slope(below, drift(above, below))]),
    /** f″, between reflecting walls */
    spread: band(n, spacing ** -2, (below, above) => [
      below,
      curvature(below, above, below < HALF ? -below : above < HALF ? above : undefined),
    ]),
    /** −f */
    vanish: band(n, -1, () => [0, [1]]),
  };
});

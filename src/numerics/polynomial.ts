/** The Lagrange polynomials of these nodes: `result[j][p]` is the coefficient of xᵖ in the one that is 1 at node j. */
export function lagrangePolynomials(nodes: readonly number[]): number[][] {
  return nodes.map((node, j) => {
    const coefficients = nodes.map((_, p): number => (p === 0 ? 1 : 0));
    for (let k = 0; k < nodes.length; k++) {
      if (k === j) continue;
      for (let p = nodes.length - 1; p >= 0; p--) {
        coefficients[p] = ((p > 0 ? coefficients[p - 1] : 0) - nodes[k] * coefficients[p]) / (node - nodes[k]);
      }
    }
    return coefficients;
  });
}

export const horner = (coefficients: readonly number[], x: number): number =>
  coefficients.reduceRight((sum, coefficient) => sum * x + coefficient, 0);

/** Gauss-Legendre nodes and weights on [0, 1]. */
export function gaussLegendre(count: number): { nodes: number[]; weights: number[] } {
  const nodes: number[] = [];
  const weights: number[] = [];
  for (let i = 0; i < count; i++) {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let iteration = 0; iteration < 8; iteration++) {
      let [value, previous] = [x, 1];
      for (let k = 2; k <= count; k++) [value, previous] = [((2 * k - 1) * x * value - (k - 1) * previous) / k, value];
      slope = (count * (x * value - previous)) / (x * x - 1);
      x -= value / slope;
    }
    nodes.push((1 + x) / 2);
    weights.push(1 / ((1 - x * x) * slope * slope));
  }
  return { nodes, weights };
}

const THREE_POINTS = gaussLegendre(3);

/** Points and weights that integrate from `from` to `to`, three to each panel of at most `width`. None if to ≤ from. */
export function panels(from: number, to: number, width: number): [x: number, weight: number][] {
  const count = Math.ceil((to - from) / width);
  const length = (to - from) / count;
  const points: [number, number][] = [];
  for (let k = 0; k < count; k++) {
    for (let g = 0; g < 3; g++)
      points.push([from + length * (k + THREE_POINTS.nodes[g]), length * THREE_POINTS.weights[g]]);
  }
  return points;
}

/** `x ** 3` calls the general power, which is too slow for an inner loop. */
export const cube = (x: number): number => x * x * x;

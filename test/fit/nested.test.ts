import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createPosterior, InputError, loadProject } from '../../src/index.js';
import { LINE, lineProject, SIGMA, X, Y } from '../cli/runs/line.js';
import { folderWith } from '../support/command.js';

async function lineWith(baseline: string) {
  return createPosterior(
    await loadProject(join(folderWith({ ...LINE, 'line.yaml': lineProject(baseline) }), 'line.yaml')),
  );
}

test('logLikelihood is the normalised Gaussian of a straight line, whatever the prior', async () => {
  const posterior = await lineWith('{ value: 1, prior: normal, mean: 1, sigma: 0.01 }');
  expect(posterior.names).toEqual(['host.scale', 'optical.baseline']);
  const terms = X.map((x, i) => ((Y[i] - 2 * x - 3) / SIGMA) ** 2 + Math.log(2 * Math.PI * (SIGMA * 1e-12) ** 2));
  expect(posterior.logLikelihood([2, 3])).toBeCloseTo(-terms.reduce((a, b) => a + b) / 2, 6);
  expect(posterior.logLikelihood([Number.NaN, 3])).toBe(-Infinity);
  expect(() => posterior.logLikelihood([2])).toThrow(InputError);
});

test("priorTransform gives each prior's quantile, is finite on the cube's faces, and refuses what is outside", async () => {
  const posterior = await lineWith('{ value: 2, prior: normal, mean: 1, sigma: 2, min: 1 }');
  // Half of a normal has 68.27% of its mass within one σ.
  const [scale, baseline] = posterior.priorTransform([0.25, 0.6826894921370859]);
  expect(scale).toBeCloseTo(2.5, 10);
  expect(baseline).toBeCloseTo(3, 10);
  for (const face of [0, 1]) expect(posterior.priorTransform([face, face]).every(Number.isFinite)).toBe(true);
  for (const outside of [-0.1, 1.1, Number.NaN])
    expect(() => posterior.priorTransform([0.5, outside])).toThrow(InputError);
});

import { expect, test } from 'vitest';
import { createRandom, normals, seedState } from '../../src/fit/random.js';
import { sample } from '../../src/fit/run.js';
import { firstGuide } from '../../src/fit/sampler/histories/first-guide.js';
import { conditionalOf } from '../../src/fit/sampler/histories/guide.js';
import { refitGuide } from '../../src/fit/sampler/histories/refit-guide.js';
import { noEvaluations, surfaceOf } from '../../src/fit/surface.js';
import { along, dot, range, total, zeros } from '../../src/numerics/lists.js';
import { HYPER, marginal, observed, wandering } from './wandering.js';

const CELLS = [40, 12, 4];

/** The exact posterior's weight in each cell of the prior, and ln Z. */
function exact(data) {
  const cells = range(CELLS[0] * CELLS[1] * CELLS[2]).map((i) => {
    const place = [i % CELLS[0], Math.floor(i / CELLS[0]) % CELLS[1], Math.floor(i / CELLS[0] / CELLS[1])];
    const hyper = HYPER.map(({ min, max }, k) => min * (max / min) ** ((place[k] + 0.5) / CELLS[k]));
    return { place, mass: Math.exp(marginal(data, hyper)) };
  });
  return { cells, whole: total(cells.map(({ mass }) => mass)) };
}

test('a guide that is fitted to one short path holds at draws that it has not seen', () => {
  const random = createRandom(seedState(5));
  const truth = [30, 3, 1];
  const posterior = wandering(observed(3, truth));
  const [surface, outer] = [surfaceOf(posterior, noEvaluations()), [0, 1, 2]];
  const mode = [
    ...posterior.fromParameters(Object.fromEntries(posterior.names.map((name, k) => [name, truth[k] ?? 1e-3]))),
  ];
  const first = { ...firstGuide(posterior, mode.with(3, 1), surface.squares.linearise(mode.with(3, 1))), outer };
  const drawAt = (guide, shift) => conditionalOf(posterior, guide, along(mode.slice(0, 3), 1, shift));
  // Slopes that are wrong by a slow ripple, as a solver's are, which a free fit would follow.
  const [across, ripple] = [normals(random, 30), normals(random, 33)];
  const path = range(200).map((i) => {
    const t = i / 200;
    const x = drawAt(first, [0.05 * t, 0.05 * Math.sin(3 * t), 0.05 * t * t]).x(across.map((w) => w * Math.cos(t)));
    return { x, gradient: along(surface.gradient(x).gradient, Math.sin(9 * t), ripple) };
  });
  const given = drawAt(refitGuide(posterior, surface.squares, first, path), [-0.1, 0.1, -0.1]);
  const centre = given.x(zeros(30));
  const { w } = given.pull(zeros(30), surface.gradient(centre).gradient);
  expect(dot(w, w)).toBeLessThan(10);
});

test.for([
  ['fix', 30],
  ['hardly see', 0.5],
])('a history that the data %s has its exact posterior and evidence', async ([, swing]) => {
  const data = observed(3, [swing, 3, 1]);
  const result = await sample(wandering(data), { starts: 1 });
  expect(result.converged).toBe(true);
  const { cells, whole } = exact(data);
  const draws = result.chains.flatMap((chain) => chain.draws);
  for (const [k, { min, max }] of HYPER.entries()) {
    for (let edge = 1; edge < CELLS[k]; edge++) {
      const share = total(cells.filter(({ place }) => place[k] < edge).map(({ mass }) => mass)) / whole;
      const found = draws.filter((draw) => draw[k] < min * (max / min) ** (edge / CELLS[k])).length / draws.length;
      expect(Math.abs(found - share)).toBeLessThan(3 * Math.sqrt((share * (1 - share)) / 400) + 0.005);
    }
  }
  expect(Math.abs(result.evidence.logZ - Math.log(whole / cells.length))).toBeLessThan(0.2);
});

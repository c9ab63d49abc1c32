import { expect, test } from 'vitest';
import { resultFigures } from '../../../src/report/figures/result.js';
import { loadText } from '../../support/projects.js';
import { posteriorOf } from '../campaign.js';
import { markOf, valueAt } from '../support.js';

test('the history is drawn at the dates when it is seen, with the spread of the draws', async () => {
  // At δ = 10 and z = 1, 43,200 comoving seconds are seen in a tenth of a day.
  const project = await loadText(
    `model: { zones: 1 }
accuracy: fast
parameters:
  { z_cosm: 1, beam_obj: 10, B_rad: 0.2, R: 1e15, TStop_Inj: 43200, gmin: 10, gmax: 1e4, p: 2.3,
    t0: { value: 60000, prior: uniform, min: 59999, max: 60001 },
    L_inj: { value: 1e40, prior: log-uniform, min: 1e38, max: 1e42 } }
data: [{ name: x, file: x.csv, at: 1e13 Hz, unit: mJy }]`,
    { 'x.csv': 'mjd,flux,flux_err\n60000.05,1,1\n60000.2,2,1' },
  );
  const share = (i: number) => (i + 0.5) / 100;
  const draws = Array.from({ length: 100 }, (_, i) => [60000 + 0.02 * share(i), 1e40 * (1 + share(i))]);
  const figure = resultFigures(project, posteriorOf(project, draws)).find(({ name }) => name === 'history');
  expect(figure.stacks[0].panels.map(({ name }) => name)).toEqual(['Injected power']);
  const [best, band] = ['Best fit', '68%'].map((name) => markOf(figure, 'Injected power', name));
  expect([-0.002, 0.002, 0.098, 0.102].map((day) => valueAt(best, 60000 + day))).toEqual([0, 1e40, 1e40, 0]);
  const edges = (day: number) => [band.low, band.high].map((y) => valueAt({ x: band.x, y }, 60000 + day) / 1e40);
  expect(edges(0.05)).toEqual([expect.closeTo(1.16, 1.5), expect.closeTo(1.84, 1.5)]);
  // By then the fainter half of the draws has stopped.
  expect(edges(0.11)).toEqual([0, expect.closeTo(1.84, 1.5)]);
});

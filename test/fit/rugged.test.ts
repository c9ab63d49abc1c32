// What a posterior's search does where there are many minima.
import { expect, test } from 'vitest';
import { advanceTask, finishRound, planned, sharedOf, startFit, startSampling } from '../../src/fit/job.js';
import { descend, startDescent } from '../../src/fit/minimizer/levenberg-marquardt.js';
import { regression } from './targets.js';

const flat = (value) => ({ prior: 'uniform', min: -10, max: 10, value });

/** Runs a job's rounds for as long as it is `going`. */
function run(posterior, from, going) {
  let job = from;
  const ended = (task) => (task.done ? task : ended(advanceTask(posterior, task, sharedOf(job))));
  while (job.tasks.length && going(job)) job = finishRound(posterior, { ...job, tasks: job.tasks.map(ended) });
  return job;
}

test.each([
  ['finds the deeper mode behind its rim', 6, true],
  ['adds none that is no deeper than the best', 25, false],
])("a minor mode's scan %s", (_, least, crossed) => {
  // Along a thin parabola, χ² has a mode of 20 at −5, a ledge of 34 at 2, and `least` at 4.
  const bump = (b, at, width) => Math.exp(-(((b - at) / width) ** 2) / 2);
  const along = (b) =>
    Math.min(
      20 + 8 * (b + 5) ** 2,
      least + 40 * (b - 4) ** 2,
      34 + 1.5 * (1 - bump(b, 2, 0.2)) + 99 * Math.max(1.5 - b, 0) ** 2,
    );
  const posterior = regression(
    [flat(0), flat(0)],
    (row, [a, b]) => (row ? (b - (a * a) / 5) / 0.02 : Math.sqrt(along(a))),
    [0, 1],
    [0, 0],
    1,
  );
  const modes = [-5, 2].map((b1) => ({
    x: [...posterior.fromParameters({ b1, b2: b1 ** 2 / 5 })],
    cost: along(b1),
    starts: 8,
  }));
  const begun = startSampling(posterior);
  const searched = planned(posterior, { ...begun, search: { ...begun.search, modes, minima: modes } });
  const { sampling } = run(posterior, searched, (job) => job.sampling.stage === 'scanning');
  const found = sampling.modes.map(({ centre }) => posterior.toParameters(Float64Array.from(centre)).b1);
  expect(found.some((b1) => Math.abs(b1 - 4) < 0.7)).toBe(crossed);
});

test("a posterior's search goes on while new minima turn up, and a fit's only warns", () => {
  const comb = regression(
    [flat(0), flat(0)],
    (row, b) => (row < 2 ? 3 * Math.sin(6 * b[row]) : 0.01 * b[row - 2]),
    [0, 1, 2, 3],
    [0, 0, 0, 0],
    1,
  );
  const smooth = regression([flat(1), flat(1)], (row, b) => b[row], [0, 1], [0, 0], 1);
  const starts = (posterior, start) => run(posterior, start(posterior), (job) => !job.sampling).search.started;
  expect([starts(comb, startFit), starts(comb, startSampling), starts(smooth, startSampling)]).toEqual([16, 96, 16]);
});

test('a descent that crawls far above the cost that it hopes for is given up, and one that can reach it is not', () => {
  const residuals = ([x]) => [30, 1 / x];
  const objective = {
    residuals,
    linearise: (x) => ({ residuals: residuals(x), columns: [[0, -1 / x[0] ** 2]], stiffness: [0], at: residuals }),
  };
  function iterations(hope) {
    let descent = { ...startDescent([0.1]), damping: 1e-6 };
    while (descent.status === 'running') descent = descend(objective, descent, 1e-4, hope);
    return descent.iterations;
  }
  expect(iterations(100)).toBeLessThan(iterations(Infinity) / 2);
  expect(iterations(901)).toBe(iterations(Infinity));
});

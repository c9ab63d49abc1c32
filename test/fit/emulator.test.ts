import { determinant, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { createRandom, normals, seedState } from '../../src/fit/random.js';
import { bending, fitBend, logTaper, straighten } from '../../src/fit/sampler/kernel/bend.js';
import { curved, fitChart, plainChart, Space } from '../../src/fit/sampler/kernel/chart.js';
import { floorOf, imitation, teachEmulator } from '../../src/fit/sampler/kernel/emulator.js';
import { basisOf, exampleOf } from '../../src/fit/sampler/kernel/examples.js';
import { createNetwork, passOf, withInputs } from '../../src/fit/sampler/kernel/network.js';
import { fitShear } from '../../src/fit/sampler/kernel/shear.js';
import { read } from '../../src/fit/sampler/tasks/probe.js';
import { noEvaluations, surfaceOf } from '../../src/fit/surface.js';
import { fetched, reserve, scoped, stored } from '../../src/numerics/arena.js';
import { dot, range, total, zeros } from '../../src/numerics/lists.js';
import { regression } from './targets.js';

/** A network is in single precision, and so needs a longer step. */
const slope = (f, x, k, h = 1e-6) => (f(x.with(k, x[k] + h)) - f(x.with(k, x[k] - h))) / (2 * h);

const bendAt = (bend, v, gradient = [3, -1]) =>
  scoped(() => {
    const [{ forward, pull }, at, y, slopes] = [bending(bend), stored(v), reserve(2), stored(gradient)];
    const logTaper = forward(y, at);
    pull(slopes, y, at);
    return { y: fetched(y, 2), logTaper, pulled: fetched(slopes, 2) };
  });
const normal = { prior: 'normal', mean: 0, sigma: 1, value: 0 };

test('an emulator learns a curved ridge from its residuals, with its slope', () => {
  const random = createRandom(seedState(1));
  const model = (i, [a, b]) => (b - 0.3 * a * a) * Math.cos(i) + 0.2 * a * Math.sin(i) + (i % 2);
  const posterior = regression([normal, normal], model, range(30), range(30).fill(0), 1);
  const [surface, space] = [surfaceOf(posterior, noEvaluations()), new Space(posterior, plainChart([0, 1]))];
  const readings = range(800).map(() => read(surface, normals(random, 2), 'residuals'));
  const basis = basisOf(readings.slice(0, 50));
  const examples = readings.map((one) => exampleOf(basis, one));
  const emulator = teachEmulator(
    null,
    examples,
    readings.map(({ x }) => x),
    floorOf(examples, []),
    1000,
    random,
  );
  const at = (x) =>
    scoped(() => {
      const field = imitation({ ...emulator, frame: space.chart }, space, noEvaluations());
      return { value: field.within(x), gradient: fetched(field.slopes, 2) };
    });
  for (let i = 0; i < 50; i++) {
    const a = 3 * random.uniform() - 1.5;
    const x = [a, 0.3 * a * a + 0.25 * random.normal()];
    expect(Math.abs(at(x).value - surface.value(x))).toBeLessThan(0.1);
    expect(at(x).gradient[1]).toBeCloseTo(
      slope((point) => at(point).value, x, 1, 3e-3),
      2,
    );
  }
});

test.each([
  [2, 3, 1],
  [13, 22, 5],
  [18, 27, 4],
  [8, 33, 2],
])(
  'a network of %i inputs, %i outputs and %i layers gives what its formula does, alone and in a batch',
  (inputs, outputs, depth) => {
    const random = createRandom(seedState(inputs));
    const made = createNetwork(
      range(inputs + 1).map(() => normals(random, outputs)),
      random,
      depth,
    );
    const network = {
      ...made,
      layers: made.layers.map((weights) => weights.map((one) => one + 0.05 * random.normal())),
    };
    const plainly = (y) =>
      network.layers.reduce((before, weights, i) => {
        const width = i < depth ? 48 : 8 * Math.ceil(outputs / 8);
        const sums = range(width).map((j) =>
          total([...before, ...y, 1].map((read, row) => read * weights[row * width + j])),
        );
        return i < depth
          ? range(24).map((j) => (sums[24 + j] * (1 + sums[j] / Math.hypot(1, sums[j]))) / 2)
          : sums.slice(0, outputs);
      }, []);
    const near = (values) => values.map((value) => expect.closeTo(value, 4));
    const points = range(5).map(() => normals(random, inputs));
    scoped(() => {
      const batch = passOf(network, 5).forward(
        Float64Array.from(points.flat()),
        Int32Array.from(range(5), (n) => n * inputs),
      );
      expect(batch.map((own) => [...own])).toEqual(points.map((y) => near(plainly(y))));
      const [{ forward, slopes }, sum, adjoints] = [passOf(network), stored(zeros(inputs)), normals(random, outputs)];
      forward(Float64Array.from(points[0]), Int32Array.of(0))[0].set(adjoints);
      slopes(sum);
      expect(fetched(sum, inputs)).toEqual(
        near(range(inputs).map((k) => slope((y) => dot(adjoints, plainly(y)), points[0], k))),
      );
    });
  },
);

test('a network is the same function after a linear change of its inputs', () => {
  const random = createRandom(seedState(3));
  const made = createNetwork(
    range(3).map(() => normals(random, 2)),
    random,
    2,
  );
  const network = { ...made, layers: made.layers.map((weights) => weights.map((one) => one + 0.1 * random.normal())) };
  const at = (net, y) => scoped(() => [...passOf(net).forward(Float64Array.from(y), Int32Array.of(0))[0]]);
  const changed = withInputs(network, [
    [2, 0.5],
    [-1, 3],
    [0.2, -0.7],
  ]);
  const [a, b] = [0.3, -0.4];
  expect(at(changed, [a, b])).toEqual(
    at(network, [2 * a - b + 0.2, 0.5 * a + 3 * b - 0.7]).map((one) => expect.closeTo(one, 5)),
  );
});

test('a bend straightens a thin banana, inverts and differentiates', () => {
  const random = createRandom(seedState(2));
  const bend = fitBend(
    range(2000).map(() => [random.normal()].flatMap((a) => [a, (a * a - 1) / Math.SQRT2 + 0.1 * random.normal()])),
  );
  expect(bend.widths[1]).toBeCloseTo(0.1, 1);
  const v = [1.5, -0.4];
  const { y, pulled } = bendAt(bend, v);
  expect(y[1]).toBeCloseTo((y[0] ** 2 - 1) / Math.SQRT2 - 0.04, 1);
  for (const k of [0, 1]) {
    expect(straighten(bend, y)[k]).toBeCloseTo(v[k], 12);
    expect(pulled[k]).toBeCloseTo(
      slope((at) => dot([3, -1], bendAt(bend, at).y), v, k),
      6,
    );
  }
});

test('a bend evens out a funnel, and its volume is in the slope', () => {
  const random = createRandom(seedState(4));
  const bend = fitBend(
    range(3000).map(() => [random.normal()].flatMap((a) => [a, Math.exp(a - 1) * random.normal()])),
    true,
  );
  expect(bend.tapers[1][0]).toBeCloseTo(1, 1);
  expect(bend.widths[1]).toBeCloseTo(Math.exp(-1), 1);
  const v = [-1.5, 0.7];
  const { y, pulled } = bendAt(bend, v);
  expect(bendAt(bend, v).logTaper).toBeCloseTo(logTaper(bend, y), 12);
  const height = (at) => [bendAt(bend, at).y].map((own) => dot([3, -1], own) + logTaper(bend, own))[0];
  for (const k of [0, 1]) {
    expect(straighten(bend, y)[k]).toBeCloseTo(v[k], 12);
    expect(pulled[k]).toBeCloseTo(slope(height, v, k), 6);
  }
});

describe('a shear', () => {
  const random = createRandom(seedState(5));
  const posterior = regression([normal, normal, normal], () => 0, [0], [0], 1);
  const sheet = (height) =>
    range(3000).map(() => [normals(random, 2)].flatMap(([a, b]) => [a, height(a, b) + 0.01 * random.normal(), b]));

  test('flattens a sheet that no polynomial does, keeps volumes, inverts and differentiates', () => {
    const height = (a, b) => Math.sin(2 * a) * Math.tanh(2 * b);
    const points = sheet(height);
    const straight = fitChart(posterior, plainChart([0, 1, 2]), points);
    const space = new Space(posterior, curved(posterior, straight, points, fitShear(points, [1], 1500, random)));
    const bentOnly = new Space(posterior, curved(posterior, straight, points));
    expect(Math.exp(bentOnly.logDeterminant - space.logDeterminant)).toBeGreaterThan(10);

    const v = [0.4, -0.8, 0.3];
    const place = space.point(v, []);
    expect(space.flatten(place.x)).toEqual(v.map((own) => expect.closeTo(own, 4)));
    const columns = v.map((_, k) => v.map((_, i) => slope((at) => space.point(at, []).x[i], v, k, 1e-2)));
    expect(Math.log(Math.abs(determinant(new Matrix(columns))))).toBeCloseTo(place.logVolume, 2);
    const gradient = [1, 3, -2];
    const lifted = (at) => [space.point(at, [])].map(({ x, logVolume }) => dot(gradient, x) + logVolume)[0];
    expect(space.slopesAt(place, gradient)).toEqual(v.map((_, k) => expect.closeTo(slope(lifted, v, k, 3e-3), 2)));
  });

  test('is left out where a plane does as well', () => {
    expect(
      fitShear(
        sheet((a, b) => a - 2 * b),
        [1],
        500,
        random,
      ),
    ).toBeUndefined();
  });
});

test.each([
  ['a product', (a, noise) => (20 / a) * Math.exp(noise), Math.log],
  ['a sum of rates', (a, noise) => 1 / (0.6 + noise - 1 / a), (a) => 1 / a],
  ['a sum', (a, noise) => 15 + noise - a, (a) => a],
])('a chart finds the axes on which %s is straight', (_, other, straight) => {
  const prior = { prior: 'log-uniform', min: 1, max: 30, value: 3 };
  const posterior = regression([prior, prior], () => 0, [0], [0], 1);
  const random = createRandom(seedState(2));
  const pointAt = (b1, b2) => [...posterior.fromParameters({ b1, b2 })];
  const points = range(300)
    .map(() => 2 * 6 ** random.uniform())
    .map((b1) => pointAt(b1, other(b1, 1e-3 * random.normal())));
  const { axes } = new Space(posterior, fitChart(posterior, plainChart([0, 1]), points));
  const midway = (scale) => (scale(5) - scale(2)) / (scale(11) - scale(2));
  for (const axis of axes) expect(midway((b) => axis.to(pointAt(b, b)[0]))).toBeCloseTo(midway(straight), 6);
});

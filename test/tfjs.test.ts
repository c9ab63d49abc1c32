import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';
import { expect, test } from 'vitest';
import { logDensityOp } from '../src/tfjs.js';
import { banana } from './fit/targets.js';

tf.enableProdMode();
// tfjs-core alone registers no gradients, not even that of a product.
const times = (factor) => tf.customGrad((x) => ({ value: tf.mul(x, factor), gradFunc: (dy) => tf.mul(dy, factor) }));
const logDensity = logDensityOp(banana.target);

test('the gradient passes through operations on either side', () => {
  const { value, grad } = tf.valueAndGrad((x) => times(3)(logDensity(times(2)(x))))(tf.tensor1d([0.25, 0.5]));
  const expected = banana.target.gradient([0.5, 1]);
  expect(value.arraySync()).toBeCloseTo(3 * expected.value, 4);
  expect(grad.arraySync()).toEqual(expected.gradient.map((slope) => expect.closeTo(6 * slope, 4)));
});

test('Adam climbs to the mode and leaks no tensor', () => {
  const x = tf.variable(tf.tensor1d([1, -1]));
  const adam = tf.train.adam(0.05);
  const step = () => adam.minimize(() => times(-1)(logDensity(x)));
  step();
  const held = tf.memory().numTensors;
  for (let i = 0; i < 300; i++) step();
  expect(x.arraySync()).toEqual([expect.closeTo(0, 2), expect.closeTo(0, 2)]);
  expect(tf.memory().numTensors).toBe(held);
});

test('refuses a tensor of another shape', () => {
  expect(() => logDensity(tf.zeros([2, 2]))).toThrow(/one vector of 2/);
});

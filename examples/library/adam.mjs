// Fits a flare with TensorFlow.js's Adam. First: npm install @tensorflow/tfjs-core @tensorflow/tfjs-backend-cpu
// usage: node examples/library/adam.mjs [STEPS]
import { fileURLToPath } from 'node:url';
import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';
import { createPosterior, loadProject } from 'flarefit';
import { logDensityOp } from 'flarefit/tfjs';

const steps = Number(process.argv[2] ?? 1500);
const project = await loadProject(fileURLToPath(new URL('../simulated-flare/flare.yaml', import.meta.url)));
const posterior = createPosterior(project);
const logDensity = logDensityOp(posterior);

tf.enableProdMode();
const x = tf.variable(tf.tensor1d([...posterior.start]));
// A negative rate climbs. The short memory lets Adam forget the huge gradients of its first steps.
const adam = tf.train.adam(-0.01, 0.9, 0.95);
for (let step = 0; step <= steps; step++) {
  adam.learningRate = -0.01 * 0.02 ** (step / steps);
  const value = tf.tidy(() => adam.minimize(() => logDensity(x), true).arraySync());
  if (step % Math.ceil(steps / 10) === 0) console.log(`step ${step}: log density ${value.toFixed(1)}`);
}
console.table(posterior.toParameters(x.dataSync()));

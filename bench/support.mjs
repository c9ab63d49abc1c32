import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function milliseconds(work, calls = 1) {
  const began = performance.now();
  for (let i = 0; i < calls; i++) work();
  return (performance.now() - began) / calls;
}

const LENGTH = 1000;
const factors = Float64Array.from({ length: LENGTH }, (_, i) => 0.5 + 0.4 * Math.sin(i));
const chain = new Float64Array(LENGTH);

function dependentSums() {
  for (let pass = 0; pass < 200; pass++) {
    for (let i = 1; i < LENGTH; i++) chain[i] = 1 + factors[i] * chain[i - 1];
    for (let i = 0; i < LENGTH; i++) chain[0] += 1e-9 * factors[i] * chain[i];
  }
}

/** Milliseconds for 400,000 dependent multiply-adds in JavaScript. Dividing by it cancels most of a machine's speed. */
export const yardstick = () => milliseconds(dependentSums, 25);

/** The median, over rounds, of each task's milliseconds. Tasks take turns, so that a slow spell touches them all. */
export function race(tasks, rounds = 9) {
  const calls = Object.values(tasks).map((task) => {
    for (const began = performance.now(); performance.now() - began < 700; ) task();
    return Math.ceil(40 / milliseconds(task, 3));
  });
  const results = Array.from({ length: rounds }, () => [
    yardstick(),
    ...Object.values(tasks).map((task, i) => milliseconds(task, calls[i])),
  ]);
  return Object.fromEntries(
    ['yardstick', ...Object.keys(tasks)].map((name, i) => [name, median(results.map((round) => round[i]))]),
  );
}

/** The simulated four-band campaign, with its ten free parameters started at their true values. */
export async function campaign() {
  const { loadProject } = await import('../dist/index.js');
  const project = await loadProject(inProject('test/fixtures/benchmark/flare.yaml'));
  const truth = JSON.parse(readFileSync(inProject('test/fixtures/benchmark/truth.json'), 'utf8')).parameters;
  return { ...project, free: project.free.map((parameter) => ({ ...parameter, value: truth[parameter.name].value })) };
}

/** Parameters a few percent from the start, and different at every call. */
export const near = ({ free }) =>
  Float64Array.from(
    free,
    ({ name, value }) => value + (name.endsWith('t0') ? 0.003 : 0.1 * value) * (Math.random() - 0.5),
  );

export const line = (name, ...cells) =>
  console.log(name.padEnd(44) + cells.map((cell) => String(cell).padStart(14)).join(''));

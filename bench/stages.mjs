// Where a likelihood's time goes, from the sampling profiler.
import { Session } from 'node:inspector/promises';
import { createLikelihood } from '../dist/fit/likelihood.js';
import { campaign, line, milliseconds, near } from './support.mjs';

/** A sample belongs to the innermost caller whose file matches. */
const STAGES = [
  ['grids, injection and rates', /electrons\/(flare|pace|schedule)\.js/],
  ['evolution', /electrons\/evolve\.js/],
  ['synchrotron', /radiation\/(emitter|zones)\.js/],
  ['self-Compton', /radiation\/scatterer\.js/],
  ['light crossing and exposures', /observer\/arrival\.js/],
  ['bands, beaming and χ²', /observer\/campaign\.js|fit\/likelihood\.js/],
];

const project = await campaign();
const likelihood = createLikelihood(project);
const evaluate = () => likelihood.value(near(project));
milliseconds(evaluate, 1000);
const session = new Session();
session.connect();
await session.post('Profiler.enable');
await session.post('Profiler.start');
const each = milliseconds(evaluate, 3000);
const { nodes } = (await session.post('Profiler.stop')).profile;

const byId = new Map(nodes.map((node) => [node.id, node]));
const samples = new Map([...STAGES.map(([name]) => [name, 0]), ['garbage collection and the rest', 0]]);
function visit(node, outer) {
  const stage = STAGES.find(([, file]) => file.test(node.callFrame.url))?.[0] ?? outer;
  samples.set(stage, samples.get(stage) + node.hitCount);
  for (const child of node.children ?? []) visit(byId.get(child), stage);
}
visit(nodes[0], 'garbage collection and the rest');
const total = [...samples.values()].reduce((a, b) => a + b);
for (const [name, count] of samples)
  line(name, `${((1000 * each * count) / total).toFixed(0)} µs`, `${((100 * count) / total).toFixed(0)}%`);

// What the Python client adds to the same work in TypeScript. PYTHON names an interpreter that has NumPy.
// usage: node bench/python.mjs [ROUNDS]
import { spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { createPosterior, loadProject } from '../dist/index.js';
import { spread } from '../dist/server/posteriors.js';
import { campaign, inProject, line, median } from './support.mjs';

const rounds = Number(process.argv[2] ?? 15);
const program = process.env.PYTHON ?? '/usr/bin/python3';
if (spawnSync(program, ['-c', 'import numpy']).status !== 0) {
  console.log(`${program} has no NumPy: set PYTHON to an interpreter that has.`);
  process.exit(0);
}

const path = inProject('test/fixtures/benchmark/flare.yaml');
const posterior = createPosterior(await loadProject(path));
const truth = createPosterior(await campaign()).start;
const point = () => Array.from(truth, (x) => x + 0.02 * (Math.random() - 0.5));

const python = spawn(program, [inProject('bench/python_client.py'), path], {
  env: { ...process.env, PYTHONPATH: inProject('python/src') },
  stdio: ['pipe', 'pipe', 'inherit'],
});
const answers = createInterface({ input: python.stdout })[Symbol.asyncIterator]();

async function inPython(task) {
  python.stdin.write(`${JSON.stringify(task)}\n`);
  const { done, value } = await answers.next();
  if (done) throw new Error('Python ended early.');
  return Number(value);
}

/** One thread is a plain loop over the library's function. Two are the server's own pool, with no client. */
async function inTypeScript({ function: spelt, batches, workers }) {
  const name = spelt.replace('_d', 'D');
  const arrays = batches.map((batch) => Float64Array.from(batch.flat()));
  const rows = batches.flatMap((batch) => (Array.isArray(batch[0]) ? batch : [batch])).map((x) => Float64Array.from(x));
  const began = performance.now();
  if (workers === 1) for (const x of rows) posterior[name](x);
  else for (const points of arrays) await spread(posterior, { name, points }, workers);
  return performance.now() - began;
}

const CASES = [
  ['log_density, one point', 'log_density', 1, 1],
  ['gradient, one point', 'gradient', 1, 1],
  ['log_density, 32 points on one thread', 'log_density', 32, 1],
  ['log_density, 32 points on two', 'log_density', 32, 2],
  ['log_density, 512 points on one thread', 'log_density', 512, 1],
  ['log_density, 512 points on two', 'log_density', 512, 2],
];
const WARM_UP = Math.min(rounds, 4);

line('a call', 'TypeScript', 'Python', 'added', 'target');
for (const [label, name, size, workers] of CASES) {
  const calls = 512 / size;
  const pairs = [];
  // The two take turns on the same points, so that a slow spell touches both.
  for (let round = 0; round < WARM_UP + rounds; round++) {
    const batches = Array.from({ length: calls }, () => (size === 1 ? point() : Array.from({ length: size }, point)));
    const task = { function: name, batches, workers };
    pairs.push([(await inTypeScript(task)) / calls, (await inPython(task)) / calls]);
  }
  const over = (measure) => median(pairs.slice(WARM_UP).map(([own, client]) => measure(own, client)));
  const times = [over((own) => own), over((_, client) => client)].map((time) => `${Number(time.toPrecision(3))} ms`);
  if (size === 1) line(label, ...times, `${over((own, client) => client - own).toFixed(3)} ms`, '0.2 ms');
  else line(label, ...times, `${(100 * over((own, client) => client / own - 1)).toFixed(1)}%`, '10%');
}
python.stdin.end();
// The pool's threads would keep this process alive.
python.on('exit', (code) => process.exit(code ?? 1));

// usage: node bench/memory.mjs [EVALUATIONS [LEVEL]]
// A thread's memory over many evaluations, every tenth a gradient; then the solver's, against the problem's size.
import { createLikelihood } from '../dist/fit/likelihood.js';
import { heap } from '../dist/numerics/arena.js';
import { campaign, line, near } from './support.mjs';

const [count = '10000', accuracy = 'default'] = process.argv.slice(2);
const megabytes = (bytes) => `${(bytes / 2 ** 20).toFixed(0)} MB`;
const project = await campaign();
const likelihood = createLikelihood(project, { accuracy });
for (let i = 1; i <= Number(count); i++) {
  likelihood[i % 10 ? 'value' : 'gradient'](near(project));
  if (i % (Number(count) / 5) === 0) line(`the process after ${i} evaluations`, megabytes(process.memoryUsage.rss()));
}
for (const times of [1, 10, 100, 1000]) {
  const crowd = (rows) =>
    rows.flatMap((row) => Array.from({ length: times }, (_, i) => ({ ...row, mjd: row.mjd + 1e-7 * i })));
  const datasets = project.datasets.map((dataset) =>
    dataset.kind === 'sed' ? dataset : { ...dataset, rows: crowd(dataset.rows) },
  );
  const crowded = createLikelihood({ ...project, datasets }, { accuracy });
  crowded.gradient(near(project));
  line(`the solver's arrays for ${crowded.points} points`, megabytes(heap.byteLength));
}

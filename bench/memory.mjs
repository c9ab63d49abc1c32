// usage: node bench/memory.mjs [EVALUATIONS [LEVEL]]
// A thread's memory over many evaluations, every tenth a gradient.
import { createLikelihood } from '../dist/fit/likelihood.js';
import { campaign, line, near } from './support.mjs';

const [count = '10000', accuracy = 'default'] = process.argv.slice(2);
const megabytes = (bytes) => `${(bytes / 2 ** 20).toFixed(0)} MB`;
const project = await campaign();
const likelihood = createLikelihood(project, { accuracy });
for (let i = 1; i <= Number(count); i++) {
  likelihood[i % 10 ? 'value' : 'gradient'](near(project));
  if (i % (Number(count) / 5) === 0) line(`the process after ${i} evaluations`, megabytes(process.memoryUsage.rss()));
}

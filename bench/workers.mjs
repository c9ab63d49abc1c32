// The same fixed amount of sampling on one worker and on two, start-up and the minimizer included.
import { createPosterior, sample } from '../dist/index.js';
import { campaign, line } from './support.mjs';

const posterior = createPosterior(await campaign());
const seconds = [];
for (const workers of [1, 2]) {
  const began = performance.now();
  await sample(posterior, { seed: 1, workers, starts: 2, ess: 1e6, maxEvaluations: 3e4 });
  seconds.push((performance.now() - began) / 1000);
  const peak = `${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MB at most`;
  line(
    `sampling on ${workers}`,
    `${seconds.at(-1).toFixed(1)} s`,
    `${(seconds[0] / seconds.at(-1)).toFixed(2)} times`,
    `  ${peak}`,
  );
}

// What the default sampler costs, and whether it is right, with some of its moves switched off.
// usage: node bench/ablations.mjs TARGET|PROJECT [WITHOUT...] [--seeds 3] [--chains 4] [--budget 1e6]
// Each WITHOUT is a pattern for the moves to drop, such as 'independence' or 'slice|plain'. Projects run at fast accuracy.
import { parseArgs } from 'node:util';
import { advanceTask, finishRound, sampleResult, startSampling } from '../dist/fit/job.js';
import { workOf } from '../dist/fit/surface.js';
import { createPosterior, loadProject } from '../dist/index.js';
import { HARD_TARGETS, judge, targetOf } from './hard-targets.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seeds: text('3'), chains: text('4'), budget: text('1e6') },
});
const [name, ...patterns] = positionals;
const known = HARD_TARGETS[name];
const target = known ? targetOf(known) : createPosterior(await loadProject(name), { accuracy: 'fast' });
const chains = Number(values.chains);

function without(pattern, task) {
  if (task.kind !== 'chain') return task;
  const kept = task.run.tuning.filter((move) => !pattern.test(move.name));
  const sum = kept.reduce((all, { share }) => all + share, 0);
  const tuning = kept.map((move) => ({ ...move, share: move.share / sum }));
  const learner = { ...task.run.learner, ...(pattern.test('delayed acceptance') && { examples: null }) };
  return { ...task, run: { ...task.run, tuning, learner } };
}

function complete(task) {
  let now = task;
  while (!now.done) now = advanceTask(target, now);
  return now;
}

for (const pattern of patterns.length ? patterns : ['nothing']) {
  const outcomes = [];
  for (let seed = 1; seed <= Number(values.seeds); seed++) {
    let job = startSampling(target, { seed, chains, ess: 100 * chains, maxEvaluations: Number(values.budget) });
    while (job.tasks.length)
      job = finishRound(target, {
        ...job,
        tasks: job.tasks.map((task) => complete(without(new RegExp(pattern), task))),
      });
    const result = sampleResult(target, job);
    const verdict = known ? judge(known, result).verdict : result.converged ? 'converged' : 'unconverged';
    const ess = Math.min(...Object.values(result.parameters).map((parameter) => parameter.ess));
    outcomes.push(
      `${verdict} after ${Math.round(workOf(result.evaluations) / 1000)}k (${Math.round(job.sampling.traceWork / ess)} a draw)`,
    );
  }
  console.log(`${name} without ${pattern}: ${outcomes.join(', ')}`);
}

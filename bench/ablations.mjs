// What the default sampler's draws cost with one mechanism switched off. It stops before the tests of the tails.
// usage: node bench/ablations.mjs TARGET|PROJECT [WITHOUT...] [--seed 1] [--chains 2] [--seconds 100]
// Each WITHOUT is 'frames', 'stiff', or a pattern for the moves to drop, such as 'independence' or 'slice|plain'.
import { parseArgs } from 'node:util';
import { advanceTask, finishRound, startSampling } from '../dist/fit/job.js';
import { mixingByCoordinate } from '../dist/fit/samplers/sampling.js';
import { workOf } from '../dist/fit/surface.js';
import { coordinatesOf } from '../dist/fit/target.js';
import { createPosterior, loadProject } from '../dist/index.js';
import { HARD_TARGETS, targetOf } from './hard-targets.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: text('1'), chains: text('2'), seconds: text('100') },
});
const [name, ...patterns] = positionals;
const [seed, chains, seconds] = [values.seed, values.chains, values.seconds].map(Number);
const known = HARD_TARGETS[name];
const project = known ? null : await loadProject(name);
const clock = () => process.cpuUsage().user / 1e6;

function targetWithout(pattern) {
  if (known) return targetOf(known);
  const posterior = createPosterior(project);
  // Every frame is then the unbounded coordinates.
  const unbounded = { low: -Infinity, high: Infinity, flat: false, toX: (y) => y, toY: (x) => x };
  if (pattern === 'frames') {
    for (const coordinate of coordinatesOf(posterior))
      Object.assign(coordinate, {
        eFolds: 0,
        scale: { ...unbounded, logDensity: (y) => -(y * y + Math.log(2 * Math.PI)) / 2 },
      });
  }
  return posterior;
}

function without(pattern, task) {
  if (task.kind !== 'chain') return task;
  const kept = task.run.tuning.filter((move) => !new RegExp(pattern).test(move.name));
  const sum = kept.reduce((all, { share }) => all + share, 0);
  const tuning = kept.map((move) => ({ ...move, share: move.share / sum }));
  // A run turns to stiff coordinates once it has three rounds behind it and they went badly.
  const { history } = task.run.learner;
  const plain = project && /stiff|delayed|frames/.test(pattern) && history.length > 2;
  const learner = {
    ...task.run.learner,
    ...(plain && { history: [history[0], history.slice(1, 4).flat().slice(0, 2100)] }),
  };
  return { ...task, run: { ...task.run, tuning, learner } };
}

for (const pattern of patterns.length ? patterns : ['nothing']) {
  const target = targetWithout(pattern);
  const began = clock();
  let job = startSampling(target, { seed, chains, ess: 100 * chains, ...(project && { starts: 4 }) });
  let last = '';
  while (job.sampling?.stage !== 'checking' && clock() - began < seconds) {
    const tasks = job.tasks.map((from) => {
      let task = without(pattern, from);
      while (!task.done) task = without(pattern, advanceTask(target, task));
      return task;
    });
    job = finishRound(target, { ...job, tasks });
    if (tasks[0].kind !== 'chain') continue;
    const kept = !tasks[0].adapting && job.sampling.traceWork;
    const traces = kept ? job.sampling.traces : tasks.map(({ trace }) => trace);
    const ess = Math.min(...mixingByCoordinate(traces).map(({ essBulk }) => essBulk));
    const work = kept || tasks.reduce((sum, { evaluations }) => sum + workOf(evaluations), 0);
    last = `${Math.round(work / ess)} a draw, ESS ${Math.round(ess)}`;
  }
  const outcome = job.sampling?.stage === 'checking' ? 'mixed' : 'not mixed';
  const spent = `${Math.round(clock() - began)} s, ${Math.round(workOf(job.evaluations) / 1000)}k work`;
  console.log(`${name} without ${pattern}: ${outcome} after ${spent}; ${last}`);
}

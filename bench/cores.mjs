// How a posterior's time would fall with more cores, from the times of its tasks in one thread.
// usage: node bench/cores.mjs [PROJECT] [SEED]
import { advanceTask, finishRound, sampleResult, sharedOf, startSampling } from '../dist/fit/job.js';
import { createPosterior, loadProject } from '../dist/index.js';

const [file = 'test/fixtures/benchmark/flare.yaml', seed = 1] = process.argv.slice(2);
const posterior = createPosterior(await loadProject(file));

function timed(work) {
  const began = performance.now();
  return { value: work(), seconds: (performance.now() - began) / 1000 };
}

const rounds = [];
let job = startSampling(posterior, { seed: Number(seed) });
while (job.tasks.length) {
  const shared = sharedOf(job);
  const finished = (task) => (task.done ? task : finished(advanceTask(posterior, task, shared)));
  const tasks = job.tasks.map((task) => timed(() => finished(task)));
  const merged = timed(() => finishRound(posterior, { ...job, tasks: tasks.map(({ value }) => value) }));
  rounds.push({
    stage: job.sampling?.stage ?? 'searching',
    tasks: tasks.map(({ seconds }) => seconds),
    merge: merged.seconds,
  });
  job = merged.value;
}

/** Each task goes to the first core to be free. */
function secondsOn(cores, { tasks, merge }) {
  const busy = Array(cores).fill(0);
  for (const seconds of tasks) busy[busy.indexOf(Math.min(...busy))] += seconds;
  return Math.max(...busy) + merge;
}

console.log(sampleResult(posterior, job).verdict);
for (const stage of [...new Set(rounds.map((round) => round.stage)), 'all']) {
  const own = rounds.filter((round) => stage === 'all' || round.stage === stage);
  const [two, many] = [2, 16].map((cores) => own.reduce((sum, round) => sum + secondsOn(cores, round), 0));
  console.log(
    `${stage.padEnd(10)} ${two.toFixed(1)} s on 2 cores, ${many.toFixed(1)} s on 16: ${(two / many).toFixed(1)} times as fast`,
  );
}

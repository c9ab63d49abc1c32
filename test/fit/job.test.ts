import { expect, test } from 'vitest';
import { advanceTask, finishRound, jobProgress, sampleResult, sharedOf, startSampling } from '../../src/fit/job.js';
import { runJob } from '../../src/fit/run.js';
import { regression, wavy } from './targets.js';
import { observed, wandering } from './wandering.js';

const prior = { prior: 'log-uniform', min: 0.1, max: 10, value: 2 };
const posterior = regression([prior, prior], (x, b) => b[0] * b[1] ** x, [1, 1.1, 1.2], [2, 2.1, 2.2], 0.02);
const stored = (value) => JSON.parse(JSON.stringify(value));

test.each([
  ...['auto', 'smc', 'ensemble'].map((sampler) => [sampler, sampler, posterior]),
  ['an emulator', 'auto', wavy.target],
  ['a history', 'auto', wandering(observed(3, [5, 3, 1]))],
])('%s gives the same result when every slice goes through JSON, in another order', async (_, sampler, posterior) => {
  const start = startSampling(posterior, { sampler, seed: 5, chains: 2, starts: 2, maxEvaluations: 9000 });
  const before = structuredClone(start);
  const unbroken = await runJob(posterior, start);
  expect(start).toEqual(before);

  let [job, emulated] = [stored(start), false];
  while (job.tasks.length) {
    emulated ||= sharedOf(job).learners.some(({ kernel }) => kernel?.emulator);
    const i = job.tasks.findLastIndex(({ done }) => !done);
    job = stored(
      i < 0
        ? finishRound(posterior, job)
        : { ...job, tasks: job.tasks.with(i, advanceTask(posterior, job.tasks[i], sharedOf(job))) },
    );
  }
  expect(job.round).toBeGreaterThan(4);
  expect(emulated).toBe(posterior === wavy.target);
  expect(sampleResult(posterior, job)).toEqual(sampleResult(posterior, unbroken));
});

test('a stopped job has a result at every stage, and carries on to the same draws', async () => {
  const start = startSampling(posterior, { seed: 6, maxEvaluations: 12000 });
  const stages = new Set();
  let job = start;
  while (job.tasks.length) {
    const stop = new AbortController();
    job = await runJob(posterior, job, { signal: stop.signal, onCheckpoint: () => stop.abort() });
    const { stage } = jobProgress(job);
    if (stage === 'warm-up') expect(sampleResult(posterior, job)).toMatchObject({ converged: false, chains: [] });
    stages.add(stage);
  }
  expect([...stages]).toEqual(['searching', 'polishing', 'warm-up', 'sampling', 'checking', 'finished']);
  expect(job).toEqual(await runJob(posterior, start));
  const other = await runJob(posterior, startSampling(posterior, { seed: 7, maxEvaluations: 12000 }));
  expect(sampleResult(posterior, other).chains[0].draws[0]).not.toEqual(
    sampleResult(posterior, job).chains[0].draws[0],
  );
});

test('a learner learns from its own chains alone, and learns nothing while their draws are kept', async () => {
  const jobs = [];
  await runJob(wavy.target, startSampling(wavy.target, { chains: 2, maxEvaluations: 30000 }), {
    onCheckpoint: (job) => jobs.push(job),
  });
  const walked = jobs.find((job) => job.sampling?.stage === 'warm-up' && job.tasks.every(({ done }) => done));
  const learnersAfter = (tasks) => finishRound(wavy.target, { ...walked, tasks }).sampling.learners;
  const [plain, changed] = [walked.tasks, walked.tasks.with(-1, walked.tasks.at(-2))].map(learnersAfter);
  expect(changed[0]).toEqual(plain[0]);
  expect(changed[1]).not.toEqual(plain[1]);

  const kept = jobs.filter((job) => job.sampling?.stage === 'sampling');
  expect(new Set(kept.map(({ round }) => round)).size).toBeGreaterThan(1);
  expect(new Set(kept.map((job) => JSON.stringify(sharedOf(job)))).size).toBe(1);
});

test('a checkpoint that fails stops the job with its error', async () => {
  const onCheckpoint = () => Promise.reject(new Error('disk full'));
  await expect(runJob(posterior, startSampling(posterior), { onCheckpoint })).rejects.toThrow('disk full');
});

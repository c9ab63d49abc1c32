import { beforeAll, expect, test } from 'vitest';
import { fitEmulator, withEmulator } from '../../src/fit/emulator/emulator.js';
import { advanceTask, finishRound, sampleResult, startSampling } from '../../src/fit/job.js';
import { createRandom, seedState } from '../../src/fit/random.js';
import { runJob } from '../../src/fit/run.js';
import { planSampling } from '../../src/fit/samplers/plan.js';
import { scout, shareMissed } from '../../src/fit/samplers/scouts.js';
import { noEvaluations, surfaceOf } from '../../src/fit/surface.js';
import { range } from '../../src/numerics/lists.js';
import { wavy } from './targets.js';

const { target } = wavy;
/** The data leave the third parameter free, so this is 40% of the posterior. */
const hidden = ({ at }) => at[2] > 0.6;

function afterRound(job) {
  const tasks = job.tasks.map((from) => {
    let task = from;
    while (!task.done) task = advanceTask(target, task);
    return task;
  });
  return finishRound(target, { ...job, tasks });
}

let warmed;
let blind;
beforeAll(() => {
  warmed = startSampling(target);
  while (warmed.sampling?.stage !== 'sampling') warmed = afterRound(warmed);
  const { soundings, geography } = warmed.sampling;
  const censored = soundings.map((sounding) => (hidden(sounding) ? { ...sounding, found: null } : sounding));
  blind = fitEmulator(censored, geography.emulator.visited, undefined, 1500, createRandom(seedState(1)));
});

/** The job with an emulator that rules out the hidden part. The atlas mixes the runs, so that they pass every other test. */
function misled(soundings) {
  const { geography, steps, tuning } = warmed.sampling;
  const sampling = {
    ...warmed.sampling,
    soundings,
    steps: 5 * steps,
    geography: { ...geography, emulator: blind },
    tuning: tuning.map((tuned) => ({ ...tuned, share: tuned.name === 'settledJump' ? 0.9 : 0.02 })),
  };
  return { ...warmed, sampling, tasks: planSampling(target, sampling, []) };
}

test('scouts spread from one point that the emulator missed, and rest when there is none', () => {
  const { geography, soundings } = warmed.sampling;
  const random = createRandom(seedState(2));
  const terrain = { ...geography, emulator: blind, surface: surfaceOf(target, noEvaluations()), random };
  const high = soundings.filter(({ found }) => found && found.logMass > blind.top - 3);
  const expected = high.filter(({ at }) => at[2] < 0.4).slice(0, 300);
  expect(shareMissed(blind, expected)).toBe(0);
  expect(scout(terrain, [], expected).soundings).toEqual([]);

  const missed = high.find(({ at }) => at[2] > 0.8);
  const found = scout(terrain, [], [...expected, missed]).soundings;
  expect(found.filter(hidden).length).toBeGreaterThan(60);
  expect(shareMissed(blind, found)).toBeGreaterThan(0.5);
});

test('draws do not count until the emulator has learnt what it missed', async () => {
  const early = afterRound(misled(warmed.sampling.soundings));
  expect(early.sampling.restart).toBe(true);
  expect(sampleResult(target, early)).toMatchObject({
    converged: false,
    verdict: expect.stringContaining('still finding new parts'),
    evidence: null,
  });

  const job = await runJob(target, early);
  const result = sampleResult(target, job);
  expect(result).toMatchObject({
    converged: true,
    warnings: expect.not.arrayContaining([expect.stringMatching(/tails/)]),
  });
  expect(withEmulator(job.sampling.geography.emulator, (logMass) => logMass([0.5, 0.5, 0.9, 0.5]))).toBeGreaterThan(-2);
  const draws = result.chains.flatMap((chain) => chain.draws);
  expect(Math.abs(draws.filter((at) => hidden({ at })).length / draws.length - 0.4)).toBeLessThan(0.06);
});

test('an emulator that can learn no more is warned of, and the run ends', async () => {
  const { soundings } = warmed.sampling;
  const job = await runJob(target, misled(range(20000).map((i) => soundings[i % soundings.length])));
  const { converged, warnings } = sampleResult(target, job);
  expect(converged).toBe(true);
  expect(warnings.join()).toContain('its tails may be short');
});

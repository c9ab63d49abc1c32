import { hasDerivedPriors } from '../../fit/derived/priors.js';
import { createLikelihood } from '../../fit/likelihood.js';
import { createPosterior } from '../../fit/posterior.js';
import { priorQuantile } from '../../fit/prior.js';
import { matchesProbe, takeProbe } from '../../fit/probe.js';
import type { Problem } from '../../fit/problem.js';
import { createRandom, seedState } from '../../fit/random.js';
import type { SampleResult } from '../../fit/results.js';
import type { Rounds } from '../../fit/scheduler.js';
import { InputError } from '../../numerics/input-error.js';
import { mock } from '../mock.js';
import { summarizeReplicates } from './coverage.js';
import { type Engine, inferenceEngine } from './engine.js';
import type { Replicate, RunSettings } from './run.js';

/** One simulated flare: not begun, part-way through its posterior, or reduced to its ranks. */
interface ReplicateTask {
  index: number;
  done: boolean;
  job?: Rounds;
  replicate?: Replicate;
}

interface Calibration extends Rounds<ReplicateTask> {
  replicates: Replicate[];
}

export const DEFAULT_REPLICATES = 100;
const MOST_DRAWS = 1000;
/** Keeps the truths' random numbers apart from those of any sampler with the same seed. */
const STREAM = 0xca11b;

/** Replicate `index`: its truth, and the problem with data simulated from it. It depends on no other replicate. */
export function simulateReplicate(problem: Problem, seed: number, index: number) {
  const random = createRandom(seedState(seed, STREAM, index));
  const likelihood = createLikelihood(problem);
  for (let attempt = 0; attempt < MOST_DRAWS; attempt++) {
    const values = problem.free.map((prior) => priorQuantile(prior, random.uniform()));
    // Where the model does not exist the posterior has no mass either, so drawing again keeps the two alike.
    if (likelihood.value(Float64Array.from(values)) === Number.NEGATIVE_INFINITY) continue;
    if (hasDerivedPriors(problem)) {
      const logWeight = likelihood.derived(Float64Array.from(values))?.logWeight ?? -Infinity;
      if (Math.log(random.uniform()) >= logWeight) continue;
    }
    const truth = Object.fromEntries(problem.free.map(({ name }, k) => [name, values[k]]));
    const datasets = mock(problem, { parameters: truth, seed: random.integer(2 ** 31) });
    // The starting values stay the project's: a fit that began at the truth would have an easier job than a real one.
    return { truth, problem: { ...problem, datasets }, seed: random.integer(2 ** 31) };
  }
  const cause = hasDerivedPriors(problem)
    ? 'the model fails, or the priors on derived quantities object,'
    : 'the model fails';
  throw new InputError(
    `${cause} at each of ${MOST_DRAWS} draws from the prior`,
    'Narrow the priors of the parameters.',
  );
}

function ranksOf(truth: Record<string, number>, { names, chains }: SampleResult): Replicate['rank'] {
  const draws = chains.flatMap((chain) => chain.draws);
  if (draws.length === 0) return null;
  return Object.fromEntries(
    names.map((name, k) => [name, draws.filter((draw) => draw[k] < truth[name]).length / draws.length]),
  );
}

/** A calibration is one round, whose tasks are whole posteriors. */
export function calibrationEngine(
  problem: Problem,
  { replicates = DEFAULT_REPLICATES, ...settings }: RunSettings,
): Engine<Calibration, ReplicateTask> {
  const sampler = (on: Problem, seed: number) => inferenceEngine(on, { ...settings, kind: 'sample', seed }) as Engine;
  const finished = (job: Calibration) => [...job.replicates, ...job.tasks.flatMap(({ replicate }) => replicate ?? [])];

  const posterior = createPosterior(problem);
  const begin = (round: number): Calibration => ({
    round,
    tasks: Array.from({ length: replicates }, (_, index) => ({ index, done: false })),
    replicates: [],
  });

  function advance({ job, ...task }: ReplicateTask): ReplicateTask {
    const { index } = task;
    const { truth, ...simulated } = simulateReplicate(problem, settings.seed, index);
    const end = (found: Omit<Replicate, 'index' | 'truth'>) => ({
      ...task,
      done: true,
      replicate: { index, truth, ...found },
    });
    try {
      const engine = sampler(simulated.problem, simulated.seed);
      let now = job ?? engine.start();
      // The whole job travels with each slice, so short ones are joined.
      for (const end = performance.now() + 1000; now.tasks.length > 0 && performance.now() < end; ) {
        const next = now.tasks.findIndex((task) => !task.done);
        now =
          next < 0
            ? engine.merge(now)
            : { ...now, tasks: now.tasks.with(next, engine.advance(now.tasks[next], engine.shared(now))) };
      }
      if (now.tasks.length > 0) return { ...task, job: now };
      const result = engine.outcome(now).result as SampleResult;
      return end({ converged: result.converged, verdict: result.verdict, rank: ranksOf(truth, result) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return end({ converged: false, verdict: error.problem, rank: null });
    }
  }

  return {
    start() {
      // Settings or a project that no replicate could use are refused now, and not a hundred times over.
      sampler(problem, settings.seed).start();
      return begin(0);
    },
    probe: () => takeProbe(posterior),
    matches: (probe) => matchesProbe(posterior, probe),
    // Even a finished replicate is a test of the other model, on that model's data.
    restart: (job) => begin(job.round + 1),
    shared: () => ({ learners: [] }),
    advance,
    merge: (job) => ({ round: job.round + 1, tasks: [], replicates: finished(job) }),
    progress(job) {
      const count = finished(job).length;
      return { stage: `${count} of ${replicates} replicates`, fraction: count / replicates };
    },
    outcome: (job) => ({ kind: 'calibrate', result: summarizeReplicates(finished(job), replicates, settings.seed) }),
  };
}

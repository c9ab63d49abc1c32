import { availableParallelism } from 'node:os';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { SAMPLERS } from '../../fit/results.js';
import { InputError } from '../../numerics/input-error.js';
import type { RunKind, RunSettings } from '../../project/run-folder/run.js';
import type { Resources } from '../../project/slurm/submission.js';
import { addSharedFlags, type SharedFlags, wholeNumber } from '../common.js';

export interface RunFlags extends SharedFlags, Partial<Resources>, Omit<RunSettings, 'kind' | 'seed'> {
  /** Seconds. */
  budget?: number;
  on?: 'slurm';
}

const SECONDS: Record<string, number> = { s: 1, m: 60, min: 60, h: 3600, d: 86400 };

/** A bare number is refused: Slurm would read it as minutes, and most people as seconds. */
export function duration(text: string): number {
  const [, count, unit] = /^(\d*\.?\d+) ?(s|m|min|h|d)$/.exec(text.trim()) ?? [];
  if (Number(count) > 0) return Number(count) * SECONDS[unit];
  throw new InvalidArgumentError('Give a time with its unit, such as 90s, 15m or 2h.');
}

/** Slurm's own spellings pass as they are, and ours are turned into minutes. */
function timeLimit(text: string): string {
  return /^(\d+-)?\d+(:\d+){0,2}$/.test(text) ? text : String(Math.ceil(duration(text) / 60));
}

const MEGABYTES: Record<string, number> = { '': 1, M: 1, G: 1024, T: 1024 ** 2 };
/** Node alone takes about half of this, so less is a slip, such as 4 for 4G. */
const LEAST_MEGABYTES = 100;

/** A bare number is megabytes, as it is to Slurm. */
function memory(text: string): number | 'none' {
  if (text === 'none') return text;
  const [, count, unit = ''] = /^(\d*\.?\d+) ?(?:([MGT])(?:I?B)?)?$/.exec(text.trim().toUpperCase()) ?? [];
  const megabytes = Math.ceil(Number(count) * MEGABYTES[unit]);
  if (megabytes >= LEAST_MEGABYTES && Number.isSafeInteger(megabytes)) return megabytes;
  throw new InvalidArgumentError(
    `Give ${LEAST_MEGABYTES}M or more, such as 800M or 2G, or none for the site's default.`,
  );
}

export function addSamplerFlags(command: Command): Command {
  return command
    .addOption(new Option('--sampler <name>', 'how to sample').choices(SAMPLERS))
    .option('--chains <n>', 'independent chains, ensembles or SMC runs (default: 4)', wholeNumber(2, 1000))
    .option('--ess <n>', 'effective samples to reach in every parameter (default: 400)', wholeNumber(1, 1e6))
    .option('--max-evaluations <n>', 'give up for good after about this many evaluations of the model', wholeNumber(1));
}

/** The arguments and flags that fit, sample and calibrate share. */
export function addRunFlags(command: Command): Command {
  command
    .argument('[project...]', 'a project file, or several for a catalogue', ['flare.yaml'])
    .option('--starts <n>', 'starting points of the minimizer (default: 16 to 96)', wholeNumber(1, 100_000))
    .option('--budget <time>', 'pause each project after this long, such as 15m; the same command goes on', duration);
  return addSharedFlags(command, 'json', 'out', 'seed', 'workers', 'accuracy', 'quiet')
    .optionsGroup('On a cluster:')
    .addOption(new Option('--on <scheduler>', 'submit the work as job arrays, and return').choices(['slurm']))
    .option('--partition <name>', "Slurm's partition")
    .option('--account <name>', 'the account to charge')
    .option('--time <limit>', "each job's time limit, such as 2h or 02:00:00", timeLimit)
    .option('--cores <n>', 'cores for each job (default: 1)', wholeNumber(1, 1024))
    .option('--mem <size>', 'memory for each job, such as 2G, or none (default: by cores, data and model)', memory)
    .option('--max-array <n>', 'the most jobs in an array; each then does more', wholeNumber(1));
}

export function checkClusterFlags(flags: RunFlags): void {
  const stray = (['partition', 'account', 'time', 'cores', 'mem', 'maxArray'] as const).find(
    (name) => flags[name] !== undefined,
  );
  if (stray && !flags.on) {
    const here =
      { time: ', or use --budget to limit a run here', cores: ', or use --workers here' }[stray as string] ?? '';
    throw new InputError(`--${stray === 'maxArray' ? 'max-array' : stray} is for a cluster`, `Add --on slurm${here}.`);
  }
}

export function settingsOf(kind: RunKind, flags: RunFlags): RunSettings {
  const { seed = 1, starts, sampler, chains, ess, maxEvaluations, replicates } = flags;
  const given = Object.entries({ starts, sampler, chains, ess, maxEvaluations, replicates });
  return { kind, seed, ...Object.fromEntries(given.filter(([, value]) => value !== undefined)) };
}

export const workersOf = (flags: RunFlags): number => flags.workers ?? availableParallelism();

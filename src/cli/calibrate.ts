import type { Command } from 'commander';
import { DEFAULT_REPLICATES } from '../project/run-folder/replicates.js';
import { addExamples, wholeNumber } from './common.js';
import { addSamplerFlags } from './runs/flags.js';
import { defineRunCommand } from './runs/run-command.js';

export function define(command: Command): void {
  command.option('--replicates <n>', 'flares to simulate and refit', wholeNumber(1, 100_000), DEFAULT_REPLICATES);
  addExamples(
    defineRunCommand(addSamplerFlags(command), 'calibrate'),
    'flarefit calibrate flare.yaml',
    'flarefit calibrate flare.yaml --replicates 1000 --on slurm',
  );
}

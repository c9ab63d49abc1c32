import type { Command } from 'commander';
import { addExamples, wholeNumber } from './common.js';
import { defineRunCommand } from './runs/run-command.js';

export function define(command: Command): void {
  command.option('--starts <n>', 'starting points of the minimizer', wholeNumber(1, 100_000));
  addExamples(
    defineRunCommand(command, 'fit'),
    'flarefit fit flare.yaml',
    'flarefit fit flares/*.yaml --on slurm --time 1h',
  );
}

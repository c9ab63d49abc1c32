import type { Command } from 'commander';
import { addExamples } from './common.js';
import { defineRunCommand } from './runs/run-command.js';

export function define(command: Command): void {
  addExamples(
    defineRunCommand(command, 'fit'),
    'flarefit fit flare.yaml',
    'flarefit fit flares/*.yaml --on slurm --time 1h',
  );
}

import type { Command } from 'commander';
import { addExamples } from './common.js';
import { addSamplerFlags } from './runs/flags.js';
import { defineRunCommand } from './runs/run-command.js';

export function define(command: Command): void {
  addExamples(
    defineRunCommand(addSamplerFlags(command), 'sample'),
    'flarefit sample flare.yaml --budget 15m',
    'flarefit sample flare.yaml --sampler smc --out two-zones',
    'flarefit sample flares/*.yaml --on slurm --partition main --time 2h',
  );
}

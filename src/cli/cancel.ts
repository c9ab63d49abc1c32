import type { Command } from 'commander';
import { readCatalogue } from '../project/run-folder/catalogue.js';
import { readInputs } from '../project/run-folder/inputs.js';
import { holders } from '../project/run-folder/lock.js';
import { cancelJobs } from '../project/slurm/submission.js';
import { addExamples, addSharedFlags, print, printJson, type SharedFlags, warn } from './common.js';

export function define(command: Command): void {
  addSharedFlags(command.argument('<run>', 'the folder of a run or a catalogue'), 'json');
  addExamples(command, 'flarefit cancel flare-sample');
  command.action(async (folder: string, flags: SharedFlags) => {
    // Refuses a mistyped folder, which would otherwise look like a run with no jobs.
    if (!readCatalogue(folder)) readInputs(folder);
    const cancelled = await cancelJobs(folder);
    if (flags.json) printJson({ folder, cancelled });
    else if (cancelled === 0) print(`${folder} has no Slurm jobs.`);
    else print(`Cancelled ${cancelled} jobs. Their work is saved, and the command that submitted them resumes it.`);
    for (const { pid, host } of holders(folder)) warn(`Process ${pid} on ${host} still holds this run.`);
  });
}

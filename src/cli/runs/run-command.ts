import type { Command } from 'commander';
import { errorCode } from '../../project/run-folder/atomic.js';
import type { RunKind } from '../../project/run-folder/run.js';
import { addRunFlags, checkClusterFlags, type RunFlags, settingsOf } from './flags.js';
import { runCatalogue } from './run-catalogue.js';
import { runProject } from './run-project.js';

const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG'];

/** What fit, sample and calibrate have in common, which is all but their own flags. */
export function defineRunCommand(command: Command, kind: RunKind): Command {
  return addRunFlags(command).action(async (paths: string[], flags: RunFlags) => {
    checkClusterFlags(flags);
    const settings = settingsOf(kind, flags);
    try {
      await (paths.length === 1 ? runProject(paths[0], settings, flags) : runCatalogue(paths, settings, flags));
    } catch (error) {
      if (error instanceof Error && NO_ROOM.includes(errorCode(error) ?? '')) {
        error.message +=
          '\n  There is no room to write. Free some, and the same command resumes from the last checkpoint.';
      }
      throw error;
    }
  });
}

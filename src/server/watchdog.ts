// Ends the server when its client has been killed. It is a thread, since the main one cannot notice its input closing
// while it is in a long calculation.
import { workerData } from 'node:worker_threads';

const POLL_MS = 500;
/** Time for a fit to save its work and leave by itself. */
const GRACE_MS = 3000;

const parent = process.ppid;

/** An orphan gets a new parent, but not on Windows nor behind a version manager's launcher: so look for the client too. */
function abandoned(): boolean {
  try {
    process.kill(workerData as number, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return true;
  }
  return process.ppid !== parent;
}

setInterval(() => {
  if (abandoned()) setTimeout(() => process.kill(process.pid, 'SIGKILL'), GRACE_MS);
}, POLL_MS);

import { isMainThread, Worker, workerData } from 'node:worker_threads';

const POLL_MS = 500;
/** Time for a fit to save its work and leave by itself. */
const GRACE_MS = 3000;

interface Watched {
  parent: number;
  client?: number;
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/**
 * Ends this process once its client has been killed. It takes a thread, since the main one cannot notice its input
 * closing while it is in a long calculation.
 */
export function watch(client: number): void {
  // A client outside this process's container cannot be seen, and must not be taken for dead.
  const watched: Watched = { parent: process.ppid, client: exists(client) ? client : undefined };
  new Worker(new URL(import.meta.url), { workerData: watched, execArgv: [] }).unref();
}

if (!isMainThread) {
  const { parent, client } = workerData as Watched;
  setInterval(() => {
    // An orphan gets a new parent, but not on Windows nor behind a version manager's launcher.
    const abandoned = process.ppid !== parent || (client !== undefined && !exists(client));
    if (abandoned) setTimeout(() => process.kill(process.pid, 'SIGKILL'), GRACE_MS);
  }, POLL_MS);
}
